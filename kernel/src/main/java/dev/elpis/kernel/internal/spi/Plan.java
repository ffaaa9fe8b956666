package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;

/**
 * A plan as the rule xᵢⱼ = scaleᵢ·exp(μⱼ + factor·cᵢⱼ − referenceᵢ), which needs no array of the cost's size. It is
 * thread-safe, and its arrays are read-only.
 *
 * @param sums the trips by origin and then by destination, as the oracle found them
 * @param sumsError a bound on their relative error if the oracle's pass did not visit the pairs one by one; otherwise 0
 */
public record Plan(
        Costs costs, double[] mu, double factor, double[] references, double[] scales, double[] sums, double sumsError)
        implements Trips {
    /** Returns the plan without any trips. */
    public static Plan empty(Costs costs, double factor) {
        double[] none = new double[costs.origins()];
        return new Plan(costs, new double[costs.destinations()], factor, none, none, new double[0], 0);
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
                ? new Plan(costs.minus(0), mu, factor, references, scales, sums, sumsError)
                : this;
    }

    @Override
    public void row(int origin, double[] out) {
        if (costs.dense()) {
            entries(origin, out);
            return;
        }
        double[] own = new double[costs.length(origin)];
        entries(origin, own);
        Arrays.fill(out, 0);
        costs.spread(origin, 1, own, out);
    }

    @Override
    public void entries(int origin, double[] out) {
        int n = costs.length(origin);
        if (scales[origin] == 0) {
            Arrays.fill(out, 0, n, 0);
            return;
        }
        costs.logits(origin, mu, factor, out);
        Simd.get().exp(out, 0, n, references[origin]);
        Simd.get().affine(out, 0, n, 0, scales[origin], out, 0);
    }
}
