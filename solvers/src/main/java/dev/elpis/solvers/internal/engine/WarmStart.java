package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.presolve.Continuation;

/** Drops a warm start that is worse than a cold one. */
final class WarmStart {
    /** A start at which no more than this share of Ax is astray is kept without a comparison. */
    private static final double NEAR = 0.05;

    /** With more than this astray, a start does not make up for the stages of a cold solve. */
    private static final double FAR = 0.5;

    private WarmStart() {}

    static boolean isUseful(Lowered<?> lowered) {
        Dual dual = lowered.dual();
        double[] start = lowered.start().clone();
        dual.targets.admit(start);
        if (!Double.isFinite(Vectors.norm(start))) {
            return false;
        }
        Point warm = dual.preview(start);
        double astray = astray(dual, warm);
        if (astray <= NEAR) {
            return true;
        }
        if (!(astray <= FAR) && Continuation.forAuto(dual).hasStages(dual)) {
            return false;
        }
        return value(dual, warm) > value(dual, dual.preview(lowered.origin().get()));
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
