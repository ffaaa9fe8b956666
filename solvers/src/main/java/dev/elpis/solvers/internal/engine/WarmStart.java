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

    /** With more than this astray, a start does not make up for the stages of a cold solve. */
    private static final double FAR = 0.5;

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
        // All rows of a plan are margins, so there the measure is a share of the trips, and can be trusted further.
        if (astray <= (dual.oracle.approximation().isPresent() ? FAR : NEAR)) {
            return true;
        }
        if (!(astray <= FAR) && Continuation.forAuto(dual).hasStages(dual)) {
            return false;
        }
        double known = Vectors.norm(origin.get()) == 0 ? -dual.oracle.valueAtZero() : Double.NaN;
        return value(dual, warm) > (Double.isNaN(known) ? value(dual, dual.preview(origin.get())) : known);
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
