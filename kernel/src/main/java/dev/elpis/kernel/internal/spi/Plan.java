package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;

/**
 * A plan as the rule xᵢⱼ = scaleᵢ·exp(μⱼ + factor·cᵢⱼ − referenceᵢ), which needs no array of the cost's size. It is
 * thread-safe, and its arrays are read-only.
 *
 * @param sums the trips by origin, then by destination, and last weighted by cost
 * @param meanCost the average cost of a trip in the user's units, or NaN if there are no trips
 */
public record Plan(
        Costs costs, double[] mu, double factor, double[] references, double[] scales, double[] sums, double meanCost)
        implements Trips {
    /** Returns the plan without any trips. */
    public static Plan empty(Costs costs, double factor) {
        double[] none = new double[costs.origins()];
        return new Plan(costs, new double[costs.destinations()], factor, none, none, new double[0], Double.NaN);
    }

    @Override
    public double trips(int origin, int destination) {
        int entry = costs.entry(origin, destination);
        return entry < 0 || scales[origin] == 0
                ? 0
                : Simd.get().expOfScaled(mu[destination], factor, costs.at(origin, entry), references[origin])
                        * scales[origin];
    }

    @Override
    public Trips detached() {
        return costs.rule() == null || costs.rule() instanceof CostRule.Seed
                ? new Plan(costs.minus(0), mu, factor, references, scales, sums, meanCost)
                : this;
    }

    @Override
    public void row(int origin, double[] out) {
        if (costs.dense() && scales[origin] != 0) {
            costs.logits(origin, mu, factor, out);
            Simd.get().exp(out, 0, mu.length, references[origin]);
            Simd.get().affine(out, 0, mu.length, 0, scales[origin], out, 0);
            return;
        }
        Arrays.fill(out, 0);
        if (scales[origin] == 0) {
            return;
        }
        int n = costs.length(origin);
        double[] e = new double[n];
        costs.logits(origin, mu, factor, e);
        Simd.get().exp(e, 0, n, references[origin]);
        costs.spread(origin, scales[origin], e, out);
    }
}
