package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.util.Lazy;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Preconditions conjugate gradients, by the diagonal with a {@link CoarseSpace} if there is one, or by an incomplete
 * factor. The factor is tried once a solve has cost several times as much as it does. It is kept while the solves with
 * it cost less than the last one without.
 */
final class Preconditioner {
    private static final double TRIAL = 3;

    /** A coarse space may cost this many passes, or as much as a solve without it has. */
    private static final double SHORT_SOLVE = 20;

    private final SmoothDual function;
    private final Factor incomplete;
    private final double[] added;
    private final Lazy<Optional<CoarseSpace>> candidate;
    private @Nullable CoarseSpace coarse;
    private boolean factored;
    private double began;
    /** The cost of the last solve on the diagonal, and the cost of one that makes the factor worth a trial. */
    private double plainCost;

    private double dearestPlainCost;
    private double threshold;

    Preconditioner(SmoothDual function, Factor incomplete) {
        this.function = function;
        this.incomplete = incomplete;
        added = new double[function.dual.rows()];
        candidate = new Lazy<>(() -> CoarseSpace.of(function.dual));
        threshold = TRIAL * incomplete.cost();
    }

    /** Starts a solve with this damping. */
    void begin(Iterate at, double[] damping) {
        began = function.dual.monitor.work();
        Vectors.copy(damping, added);
        if (factored) {
            Vectors.add(1, function.added, added);
            function.regions.jacobian.addDiagonalTo(added);
            function.dual.monitor.countPass(incomplete.cost());
            incomplete.refresh(added);
            factored = incomplete.cost() < Double.POSITIVE_INFINITY;
        }
        if (!factored) {
            Vectors.copy(damping, added);
            Vectors.add(1, function.diagonal, added);
            coarse = affordableCoarseSpace();
            if (coarse != null) {
                coarse.refresh(at.curvature, added, function.positions);
            }
        }
    }

    private @Nullable CoarseSpace affordableCoarseSpace() {
        double allowed = Math.max(SHORT_SOLVE * function.dual.passCost(), dearestPlainCost);
        CoarseSpace space = candidate.get().orElse(null);
        return space != null && space.cost() <= allowed ? space : null;
    }

    void apply(double[] residual, double[] out) {
        if (factored) {
            Vectors.copy(residual, out);
            function.dual.monitor.countWork(incomplete.solveCost());
            incomplete.solve(out);
            return;
        }
        for (int j = 0; j < out.length; j++) {
            out[j] = residual[j] / added[j];
        }
        if (coarse != null) {
            coarse.addCorrection(residual, out);
        }
    }

    /** Ends a solve, and picks the way for the next. After a factor that did not pay, the next trial comes later. */
    void end() {
        double cost = function.dual.monitor.work() - began;

        if (!factored) {
            plainCost = cost;
            dearestPlainCost = Math.max(dearestPlainCost, cost);
            factored = cost > threshold && incomplete.cost() < Double.POSITIVE_INFINITY;
        } else if (cost > plainCost) {
            factored = false;
            threshold = cost;
        }
    }
}
