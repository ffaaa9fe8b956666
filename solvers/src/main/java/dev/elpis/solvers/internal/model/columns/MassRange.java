package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.solvers.internal.targets.TargetSet;

/**
 * What the targets say of Σx where no total fixes it. It gives methods their scale, which must be the answer's: the
 * prior's mass may be anything.
 *
 * @param need the targets or the bounds on x cannot be met with less
 * @param limit the columns that the targets touch cannot hold much more; it may be +∞
 */
record MassRange(double need, double limit) {
    static MassRange of(TargetSet targets, RowProfile profile, double lowerBounds) {
        double need = Math.max(0, lowerBounds);
        double limit = 0;
        for (int j = 0; j < targets.rows(); j++) {
            double least = profile.entries().least()[j];
            if (targets.isFree(j) || least == 0) {
                continue;
            }
            double distance = targets.inRegion(j) ? 0 : Math.abs(targets.beyond(j, 0));
            double magnitude = profile.entries().magnitude(j);
            double weight = targets.weight(j);
            // A soft row pulls only as hard as its multiplier, which is at most its weight times the miss.
            need = Math.max(need, weight == 0 || weight * distance * magnitude > 1 ? distance / magnitude : 0);
            double end = profile.lowest()[j] == 0
                    ? targets.upper(j)
                    : profile.highest()[j] == 0 ? -targets.lower(j) : Double.POSITIVE_INFINITY;
            limit = Math.max(limit, (end + (weight > 0 ? 1 / (weight * least) : 0)) / least);
        }
        return new MassRange(need, limit);
    }

    /**
     * Returns the prior's mass if that lies within this range, and else its nearer end. Targets that are all 0 leave
     * the prior's.
     */
    double nearest(double logMass) {
        double mass = StrictMath.exp(logMass);
        double clamped = Math.max(need, limit > 0 ? Math.min(limit, mass) : mass);
        return Math.max(Double.MIN_NORMAL, Math.min(Double.MAX_VALUE, clamped));
    }
}
