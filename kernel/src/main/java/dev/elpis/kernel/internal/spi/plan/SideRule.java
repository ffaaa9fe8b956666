package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/**
 * How strictly the margins of one side hold: fixed, free, penalised or upper limits. The origins' multipliers are
 * solved for in closed form, from the logarithm z of a zone's sum of weights. The destinations' are those of the dual.
 * The arrays are read-only.
 *
 * @param shares the margins as shares of the total; positive for the zones that have trips at all
 * @param bases a zone has exp(base + z/(1 + weight)) trips, or exactly its share if the base is +∞; empty if all have
 *     their share
 * @param weight that of the penalty KL(trips, shares) beside the entropy; +∞ if all zones are fixed, and 0 without a
 *     penalty
 * @param capped whether a zone has at most its share
 */
public record SideRule(double[] shares, double[] bases, double weight, boolean capped) {

    private static final double[] NONE = {};

    public static SideRule fixed(double[] shares) {
        return new SideRule(shares, NONE, Double.POSITIVE_INFINITY, false);
    }

    /** A zone whose trips are NaN is free: its multiplier is 0. */
    public static SideRule withFree(double[] trips, double total) {
        double[] shares = Vectors.map(trips, own -> Double.isNaN(own) ? 1 : own / total);
        double[] bases = Vectors.map(trips, own -> Double.isNaN(own) ? -Log.of(total) : Double.POSITIVE_INFINITY);
        return Arrays.stream(trips).noneMatch(Double::isNaN) ? fixed(shares) : new SideRule(shares, bases, 0, false);
    }

    public static SideRule limited(double[] trips, double total) {
        return new SideRule(Vectors.map(trips, own -> own / total), Vectors.map(trips, own -> -Log.of(total)), 0, true);
    }

    public static SideRule penalised(double[] trips, double total, double weight) {
        double[] shares = Vectors.map(trips, own -> own / total);
        double[] bases = Vectors.map(shares, share -> share > 0 ? Log.of(share) * weight / (1 + weight) : 0);
        return new SideRule(shares, bases, weight, false);
    }

    public boolean isFixed() {
        return bases.length == 0;
    }

    public boolean isFixed(int zone) {
        return isFixed() || bases[zone] == Double.POSITIVE_INFINITY;
    }

    /** Returns d ln(trips)/dz of a zone that is neither fixed nor full. */
    public double slope() {
        return 1 / (1 + weight);
    }

    /** Returns the zone's trips, where z is reference + ln sum. */
    public double mass(int zone, double reference, double sum) {
        if (isFixed(zone)) {
            return shares[zone];
        }
        double mass = StrictMath.exp(bases[zone] + slope() * (reference + Log.of(sum)));
        return capped ? Math.min(mass, shares[zone]) : mass;
    }

    /**
     * Returns how far a zone's trips stay the same when all its weights grow: 1 if it is fixed or full, and 0 if it is
     * free.
     */
    public double firmness(int zone, double mass) {
        return isFixed(zone) || (capped && mass >= shares[zone]) ? 1 : 1 - slope();
    }

    /** Returns the origins' part of ψ, whose derivative by a zone's z is its mass. */
    public double value(Scalings at, double[] scratch) {
        if (isFixed()) {
            // The addend keeps the ratio of a share that is 0 or negligible finite.
            for (int i = 0; i < scratch.length; i++) {
                scratch[i] = at.sums[i] / (at.masses[i] + 1e-270);
            }
            Simd.get().log(scratch, scratch.length, scratch);
        }
        double sum = 0;
        for (int i = 0; i < scratch.length; i++) {
            if (at.masses[i] > 0) {
                // The vector logarithm would hide a sum that is NaN.
                sum += isFixed()
                        ? at.masses[i] * (at.references[i] + scratch[i]) + 0 * at.sums[i]
                        : value(i, at.references[i], at.sums[i], at.masses[i]);
            }
        }
        return sum;
    }

    private double value(int zone, double reference, double sum, double mass) {
        if (!isFixed(zone) && !(capped && mass >= shares[zone])) {
            return mass / slope();
        }
        return mass
                * (reference
                        + (mass > 1e-200 ? Log.of(sum / mass) : Log.of(sum) - Log.of(mass))
                        + (capped ? bases[zone] + 1 : 0));
    }

    /**
     * Turns the ratios of the trips that n zones should have to those that they have into the changes that balancing
     * makes to their multipliers.
     */
    public void steps(double[] ratios, int n) {
        Simd.get().log(ratios, n, ratios);
        if (weight > 0 && !isFixed()) {
            Simd.get().affine(ratios, 0, n, 0, weight / (1 + weight), ratios, 0);
        }
    }

    /**
     * Returns how many of a zone's trips go astray. A zone with room counts only as far as its multiplier holds it
     * back.
     */
    public double miss(int zone, double multiplier, double reached) {
        double excess = reached - shares[zone];
        return capped
                ? Math.max(excess, Math.min(-excess, -multiplier * shares[zone]))
                : isFixed(zone) ? Math.abs(excess) : 0;
    }

    /** Returns the share that a penalised zone's multiplier calls for. */
    public double implied(int zone, double multiplier) {
        return shares[zone] == 0 ? 0 : StrictMath.exp(StrictMath.log(shares[zone]) - multiplier / weight);
    }

    /** Returns weight·KL(reached, share) for one zone. */
    public double penalty(int zone, double reached) {
        double excess = (reached - shares[zone]) / shares[zone];
        double log = Math.abs(excess) < 0.5 ? StrictMath.log1p(excess) : StrictMath.log(reached / shares[zone]);
        return weight * (reached == 0 ? shares[zone] : reached * log - shares[zone] * excess);
    }
}
