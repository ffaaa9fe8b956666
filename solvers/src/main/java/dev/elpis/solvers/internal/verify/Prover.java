package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Checks directions for a proof of infeasibility, each in one pass. */
public final class Prover {

    /**
     * Rounding a direction to multiples of 1/GRID keeps the order of its entries, and makes nearly equal ones equal.
     */
    private static final double GRID = 256;

    /**
     * The shares of a proof's excess that are spent on bounding it. The first covers rounding, and the second a
     * direction that is only near a proof.
     */
    private static final double[] TILTS = {1e-6, 0.5};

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
        double support = support();
        if (support == Double.POSITIVE_INFINITY && Double.isFinite(targets.lowest(y))) {
            support = makeBounded();
        }
        double needed = targets.lowest(y);
        double excess = needed - support;
        if (!(excess > 0)) {
            return null;
        }
        double size = Math.abs(needed);
        double uncertainty = 0;
        for (int j = 0; j < y.length; j++) {
            size += Math.abs(y[j]) * dual.goal.scales()[j] * dual.total;
            uncertainty += Math.abs(y[j] * dual.goal.offsets()[j]) * dual.total;
        }
        boolean clear = excess > (Allowances.CLEAR_PROOF + y.length * Math.ulp(1.0)) * size;
        Proof proof = clear ? new Proof(y.clone(), excess) : Proof.exactly(y, targets, dual::exactSupport);
        double tolerance = dual.monitor.settings().tolerance;
        // A row that centring or presolve has left constant has no scale of its own, but its target may still be
        // rounded.
        double[] allowed = Vectors.of(
                y.length,
                j -> y[j] == 0
                        ? 0
                        : Math.max(tolerance * dual.total * dual.scales[j], dual.goal.maxLeeway(j, tolerance)));
        if (proof == null
                || proof.excess()
                        > Goal.dualNorm(y, allowed) + Allowances.CLEAR_PROOF * (uncertainty + Math.abs(needed))) {
            return proof;
        }
        marginal = marginal == null || proof.distance() > marginal.distance() ? proof : marginal;
        return null;
    }

    /**
     * Where x has no limit, the least rounding in Aᵀy can make the support infinite. So a y that looks like a proof is
     * then checked exactly.
     */
    private double support() {
        double support = dual.support(y);
        return dual.goal.total().isFree() && dual.targets.lowest(y) > support ? dual.exactSupport(y) : support;
    }

    /**
     * Moves y so that Aᵀy ≤ 0, if it misses that by only a little, and returns its support. It first rounds y, so that
     * entries cancel. Failing that, it adds more and more of a direction w with Aᵀw < 0.
     */
    private double makeBounded() {
        double[] given = y.clone();
        Vectors.copy(rounded(given), y);
        dual.targets.admit(y);
        double support = support();
        double[] w = downhill(given);
        // Adding this much of w would use up all that y proves.
        double most = dual.targets.lowest(given) / -dual.targets.lowest(w);
        for (int k = 0;
                k < TILTS.length && most > 0 && Double.isFinite(most) && !(dual.targets.lowest(y) > support);
                k++) {
            Vectors.copy(given, y);
            Vectors.add(TILTS[k] * most, w, y);
            support = support();
        }
        return support;
    }

    /**
     * Returns a w that uses only rows of a direction. Each has entries of one sign and a target that limits it, so it
     * makes Aᵀw negative in its columns.
     */
    private double[] downhill(double[] direction) {
        double[] w = new double[y.length];
        for (int j = 0; j < w.length; j++) {
            double sign = dual.profile.lowest()[j] == 0 ? -1 : dual.profile.highest()[j] == 0 ? 1 : 0;
            w[j] = direction[j] != 0 && dual.targets.isRange(j)
                    ? sign / dual.goal.scales()[j]
                    : 0;
        }
        dual.targets.admit(w);
        return w;
    }

    /** Returns a direction whose largest entry is 1, and whose nearly equal entries are equal. */
    public static double[] rounded(double[] direction) {
        double largest = Arrays.stream(direction).map(Math::abs).max().orElse(1);
        return Vectors.map(direction, entry -> Math.rint(entry / largest * GRID) / GRID);
    }

    /** Tries the direction from Ax to the targets, in the metric of the scaled rows. */
    public @Nullable Proof checkMiss(double[] miss) {
        for (int j = 0; j < y.length; j++) {
            y[j] = -miss[j] / dual.scales[j] / dual.scales[j];
        }
        return check(y);
    }
}
