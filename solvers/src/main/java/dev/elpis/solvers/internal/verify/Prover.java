package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Checks directions for a proof of infeasibility, each in one pass. */
public final class Prover {

    /** A generous bound on relative rounding. An excess beyond it spares the slower check in exact arithmetic. */
    private static final double ROUNDING = 1e-13;

    /** Rounding a direction to multiples of 1/GRID keeps the order of its entries, and makes nearly equal ones equal. */
    private static final double GRID = 256;

    private final Dual dual;
    private final double[] y;
    private @Nullable Proof marginal;

    public Prover(Dual dual) {
        this.dual = dual;

        y = new double[dual.rows()];
    }

    /**
     * Returns a proof of a miss so small that a certificate might hold too. It serves only if no certificate is found.
     */
    public @Nullable Proof marginal() {
        return marginal;
    }

    /** Returns the proof that a direction gives, if it shows a miss beyond the tolerance. */
    public @Nullable Proof check(double[] direction) {
        TargetSet targets = dual.targets;
        double largest = 0;
        for (int j = 0; j < y.length; j++) {
            y[j] = targets.weight(j) > 0 || targets.isFree(j) ? 0 : direction[j];
            largest = Math.max(largest, Math.abs(y[j]));
        }
        if (!(largest > 0 && largest < Double.POSITIVE_INFINITY)) {
            return null;
        }
        for (int j = 0; j < y.length; j++) {
            y[j] /= largest;
        }
        targets.admit(y);
        double needed = targets.lowest(y);
        double excess = needed - dual.support(y);
        if (excess == Double.NEGATIVE_INFINITY && Double.isFinite(needed)) {
            // Where x has no limit, entries that should cancel must do so exactly.
            Vectors.copy(rounded(y), y);
            targets.admit(y);
            needed = targets.lowest(y);
            excess = needed - dual.support(y);
        }
        if (!(excess > 0)) {
            return null;
        }
        double size = Math.abs(needed);
        double uncertainty = 0;
        for (int j = 0; j < y.length; j++) {
            size += Math.abs(y[j]) * dual.goal.scales()[j] * dual.total;
            uncertainty += Math.abs(y[j] * dual.goal.offsets()[j]) * dual.total;
        }
        boolean clear = excess > (ROUNDING + y.length * Math.ulp(1.0)) * size;
        Proof proof = clear ? new Proof(y.clone(), excess) : Proof.exactly(y, targets, dual::exactSupport);
        double tolerance = dual.monitor.settings().tolerance;
        // A row that centring or presolve has left constant has no scale of its own, but its target may still be
        // rounded.
        double[] rooms = new double[y.length];
        Arrays.setAll(
                rooms,
                j -> y[j] == 0
                        ? 0
                        : Math.max(tolerance * dual.total * dual.scales[j], dual.goal.maxLeeway(j, tolerance)));
        if (proof == null || proof.excess() > Goal.dualNorm(y, rooms) + ROUNDING * (uncertainty + Math.abs(needed))) {
            return proof;
        }
        marginal = marginal == null || proof.distance() > marginal.distance() ? proof : marginal;
        return null;
    }

    /** Returns a direction whose largest entry is 1, and whose nearly equal entries are equal. */
    public static double[] rounded(double[] direction) {
        double largest = Arrays.stream(direction).map(Math::abs).max().orElse(1);
        return Arrays.stream(direction)
                .map(entry -> Math.rint(entry / largest * GRID) / GRID)
                .toArray();
    }

    /** Tries the direction from Ax to the targets, in the metric of the scaled rows. */
    public @Nullable Proof checkMiss(double[] miss) {
        for (int j = 0; j < y.length; j++) {
            y[j] = -miss[j] / dual.scales[j] / dual.scales[j];
        }
        return check(y);
    }
}
