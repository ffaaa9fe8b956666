package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Lazy;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.presolve.Continuation;
import dev.elpis.solvers.internal.presolve.Start;
import java.util.function.UnaryOperator;

/** A warm start, which is dropped if it is worse than a cold one. */
final class WarmStart implements Start {
    /** A start at which no more than this share of Ax is astray is kept without a comparison. */
    private static final double NEAR = 0.05;

    /**
     * Up to this share, a comparison is made only if it takes no pass. Beyond it, a start does not make up for the
     * stages of a cold solve.
     */
    private static final double FAR = 0.5;

    /** Where the log priors span this much under a fixed total, that is so from a smaller share on. */
    private static final double SHARP = 1000;

    private static final double FAR_IF_SHARP = 0.15;

    private final Lowered<?> lowered;
    private boolean taken;

    WarmStart(Lowered<?> lowered) {
        this.lowered = lowered;
    }

    boolean wasTaken() {
        return taken;
    }

    @Override
    public At on(Dual dual, UnaryOperator<double[]> restate) {
        double[] start = restate.apply(lowered.start()).clone();
        dual.targets.admit(start);
        Lazy<double[]> origin = new Lazy<>(() -> restate.apply(lowered.origin().get()));
        taken = Double.isFinite(Vectors.norm(start)) && isUseful(dual, dual.preview(start), origin);
        return new At(taken ? start : origin.get(), !taken);
    }

    private static boolean isUseful(Dual dual, Point warm, Lazy<double[]> origin) {
        double astray = astray(dual, warm);
        if (astray <= NEAR) {
            return true;
        }
        boolean staged = Continuation.forAuto(dual).hasStages(dual);
        if (staged && !(astray <= (dual.goal.total().fixed() && dual.priorRange() > SHARP ? FAR_IF_SHARP : FAR))) {
            return false;
        }
        double known = -dual.oracle.valueAtZero();
        if (!Double.isNaN(known)) {
            return value(dual, warm) > known;
        }
        return astray <= FAR || value(dual, warm) > value(dual, dual.preview(origin.get()));
    }

    private static double value(Dual dual, Point point) {
        return dual.targets.lowest(point.lambda) - point.psi;
    }

    /** Returns the misses of the scaled rows as a share of their sums. A soft row should miss by λ over its weight. */
    private static double astray(Dual dual, Point point) {
        double[] nearest = new double[dual.rows()];
        dual.targets.project(point.ax, nearest);
        double misses = 0;
        double sums = 0;
        for (int j = 0; j < nearest.length; j++) {
            double weight = dual.targets.weight(j);
            double end = point.lambda[j] != 0 && !dual.targets.inRegion(j)
                    ? dual.targets.landmark(j, point.lambda[j] < 0)
                    : weight > 0 ? point.ax[j] - dual.targets.beyond(j, point.ax[j]) : nearest[j];
            double wanted = weight > 0 ? end - point.lambda[j] / weight : end;
            misses += Math.abs(point.ax[j] - wanted) / dual.scales[j];
            sums += Math.abs(nearest[j]) / dual.scales[j];
        }
        return misses / Math.max(sums, dual.total);
    }
}
