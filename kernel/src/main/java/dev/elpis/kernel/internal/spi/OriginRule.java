package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Log;
import java.util.Arrays;

/**
 * How many trips leave each origin, as a share of the total, given the logarithm z of its sum of weights Σⱼ exp(μⱼ − αcᵢⱼ). That is the origin's
 * multiplier, solved for in closed form.
 *
 * @param shares positive for the origins that have trips at all
 * @param bases an origin sends exp(base + slope·z), or exactly its share if the base is +∞; empty if all do
 * @param capped whether an origin sends at most its share
 */
public record OriginRule(double[] shares, double[] bases, double slope, boolean capped) {
    public static OriginRule fixed(double[] shares) {
        return new OriginRule(shares, new double[0], 0, false);
    }

    /** An origin whose trips are NaN is free: its multiplier is 0. */
    public static OriginRule withFree(double[] trips, double total) {
        double[] shares = Arrays.stream(trips)
                .map(own -> Double.isNaN(own) ? 1 : own / total)
                .toArray();
        return Arrays.stream(trips).noneMatch(Double::isNaN)
                ? fixed(shares)
                : new OriginRule(
                        shares,
                        Arrays.stream(trips)
                                .map(own -> Double.isNaN(own) ? -Log.of(total) : Double.POSITIVE_INFINITY)
                                .toArray(),
                        1,
                        false);
    }

    public static OriginRule atMost(double[] trips, double total) {
        return new OriginRule(
                Arrays.stream(trips).map(own -> own / total).toArray(),
                Arrays.stream(trips).map(own -> -Log.of(total)).toArray(),
                1,
                true);
    }

    /** The divergence of the trips from the shares is a penalty of this weight. */
    public static OriginRule penalised(double[] shares, double weight) {
        return new OriginRule(
                shares,
                Arrays.stream(shares)
                        .map(share -> share > 0 ? Log.of(share) * weight / (1 + weight) : 0)
                        .toArray(),
                1 / (1 + weight),
                false);
    }

    public boolean isFixed() {
        return bases.length == 0;
    }

    public boolean isFixed(int origin) {
        return isFixed() || bases[origin] == Double.POSITIVE_INFINITY;
    }

    /** Returns the origin's trips, where z is reference + ln sum. */
    public double mass(int origin, double reference, double sum) {
        if (isFixed(origin)) {
            return shares[origin];
        }
        double mass = StrictMath.exp(bases[origin] + slope * (reference + Log.of(sum)));
        return capped ? Math.min(mass, shares[origin]) : mass;
    }

    /** Returns d ln(mass)/dz. */
    public double response(int origin, double mass) {
        return isFixed(origin) || (capped && mass >= shares[origin]) ? 0 : slope;
    }

    /** Returns the origin's term of ψ, whose derivative by z is its mass. */
    public double value(int origin, double z, double mass) {
        if (response(origin, mass) > 0) {
            return mass / slope;
        }
        return mass * (z - Log.of(mass) + (capped ? bases[origin] + 1 : 0));
    }
}
