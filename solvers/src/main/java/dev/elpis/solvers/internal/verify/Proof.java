package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.internal.dual.Goal;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A direction y whose h(y) exceeds the maximum of ⟨y,Ax⟩ by {@code excess}, so that no x meets the targets. */
public record Proof(double[] direction, double excess) {
    /** A bound on the relative rounding of both sides, apart from a term that grows with the number of rows. */
    private static final double ROUNDING = 1e-13;

    /** Returns the proof that y gives, or null if rounding could explain the excess or if y uses a soft target. */
    static @Nullable Proof of(Goal goal, double[] y, ToDoubleFunction<double[]> support) {
        double size = 0;
        int terms = 0;
        for (int j = 0; j < y.length; j++) {
            if (y[j] != 0 && goal.targets().weight(j) > 0) {
                return null;
            }
            size += Math.abs(y[j]) * goal.scales()[j] * goal.total();
            terms += y[j] == 0 ? 0 : 1;
        }
        double needed = goal.targets().lowest(y);
        double excess = needed - support.applyAsDouble(y);
        return excess > (ROUNDING + terms * Math.ulp(1.0)) * (size + Math.abs(needed))
                ? new Proof(y.clone(), excess)
                : null;
    }

    /** Returns how far the targets must move at least. */
    double distance() {
        return excess / Vectors.norm(direction);
    }
}
