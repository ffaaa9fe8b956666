package dev.elpis.solvers.internal.dual;

import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Checks directions for a proof of infeasibility, each in one pass. */
public final class Prover {
    /** A bound on the relative rounding of both sides, but for a term that grows with the number of rows. */
    private static final double ROUNDING = 1e-13;

    private final Dual dual;
    private final double[] y;
    private @Nullable Proof marginal;

    public Prover(Dual dual) {
        this.dual = dual;
        y = new double[dual.rows()];
    }

    /** A proof of a miss so small that a certificate might hold as well; it serves if none is found. */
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
        double size = 0;
        int terms = 0;
        for (int j = 0; j < y.length; j++) {
            size += Math.abs(y[j]) * dual.scales[j] * dual.total;
            terms += y[j] == 0 ? 0 : 1;
        }
        double needed = targets.lowest(y);
        double excess = needed - dual.support(y);
        if (!(excess > (ROUNDING + terms * Math.ulp(1.0)) * (size + Math.abs(needed)))) {
            return null;
        }
        double tolerance = Math.min(Settings.DEFAULT_TOLERANCE, dual.run.settings.tolerance());
        if (excess > tolerance * dual.total * dual.dualNorm(y)) {
            return new Proof(y.clone(), excess);
        }
        if (marginal == null) {
            marginal = new Proof(y.clone(), excess);
        }
        return null;
    }

    /** Tries the direction from Ax to the targets, in the metric of the scaled rows. */
    public @Nullable Proof checkMiss(double[] miss) {
        for (int j = 0; j < y.length; j++) {
            y[j] = -miss[j] / dual.scales[j] / dual.scales[j];
        }
        return check(y);
    }

    /** Tries the row whose target lies farthest outside the range of its entries, if there is one. */
    public @Nullable Proof checkRanges() {
        int worst = -1;
        double farthest = 0;
        for (int j = 0; j < y.length; j++) {
            double above = dual.targets.lower(j) - dual.total * dual.profile.highest()[j];
            double below = dual.total * dual.profile.lowest()[j] - dual.targets.upper(j);
            double outside = Math.max(above, below) / dual.scales[j];
            if (dual.targets.isRange(j) && outside > Math.abs(farthest)) {
                worst = j;
                farthest = above > below ? outside : -outside;
            }
        }
        if (worst < 0) {
            return null;
        }
        Arrays.fill(y, 0);
        y[worst] = farthest;
        return check(y);
    }
}
