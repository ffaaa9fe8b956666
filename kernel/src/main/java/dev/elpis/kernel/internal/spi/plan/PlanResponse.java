package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.spi.Curvature;
import org.jspecify.annotations.Nullable;

/**
 * How a plan P responds to small changes, per unit of its total. If the logarithms of its weights change by h and the
 * multipliers by u, the trips change by yᵢⱼ = Pᵢⱼ(hᵢⱼ + uᵢ + uⱼ). The origins' u is solved for in closed form. It is
 * not thread-safe.
 */
public interface PlanResponse {
    /** Gives an origin's h, to every destination, in the scratch or in an array that is only read. */
    interface Source {
        double[] row(int origin, double[] scratch, double[] spare);
    }

    /** Takes an origin's y, to every destination. It may spoil both arrays. */
    interface Sink {
        void accept(int origin, double[] y, double[] spare);
    }

    /** Returns P with its sums. */
    Scalings at();

    /** Returns the Hessian over the destinations, and then the mass if that is a row. */
    Curvature hessian();

    /** Returns the cost of a rough product with the Hessian. */
    double passCost();

    /**
     * Forms y in one pass. It ignores h where P is 0.
     *
     * @param wanted the change that each origin's margin asks for
     * @param u the changes of all multipliers. It reads the destinations', and fills in the origins' before them
     * @param sums gets Σᵢ yᵢⱼ
     * @param sizes gets Σᵢ |yᵢⱼ| + Pᵢⱼ|hᵢⱼ|
     */
    void respond(Source h, double[] wanted, double[] u, double[] sums, double[] sizes, @Nullable Sink sink);
}
