package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;

/**
 * A plan as the rule xᵢⱼ = scaleᵢ·exp(μⱼ + factor·cᵢⱼ − referenceᵢ), which needs no array of the cost's size.
 * Thread-safe.
 */
public final class Plan {
    private final Costs costs;
    private final double[] mu;
    private final double factor;
    private final double[] references;
    private final double[] scales;
    private final double[] sums;

    /** Makes the plan without any trips. */
    public Plan(Costs costs, double[] mu, double factor) {
        this.costs = costs;
        this.mu = mu;
        this.factor = factor;
        references = new double[costs.origins()];
        scales = new double[costs.origins()];
        sums = new double[costs.origins() + mu.length + 1];
    }

    /**
     * Scales an origin to its trips while the plan is being made. The very entries that result are summed by origin
     * here, and by destination and cost in {@code totals}. The arrays {@code e} and {@code room} are scratch space.
     */
    public void scale(int origin, double trips, double[] e, double[] room, double[] totals) {
        Loops loops = Simd.get();
        int n = costs.row(origin).length;
        references[origin] = costs.logits(origin, mu, factor, e);
        scales[origin] = trips / loops.exp(e, 0, n, references[origin]);
        loops.affine(e, 0, n, 0, scales[origin], e, 0);
        sums[origin] = loops.sum(e, 0, n);
        costs.spread(origin, 1, e, totals);
        totals[mu.length] += loops.dot(e, 0, costs.finite(origin, room), 0, n);
    }

    public Costs costs() {
        return costs;
    }

    public double factor() {
        return factor;
    }

    /** The trips by origin, then by destination, and last weighted by cost. Read-only. */
    public double[] sums() {
        return sums;
    }

    public double trips(int origin, int destination) {
        int entry = costs.entry(origin, destination);
        return entry < 0 || scales[origin] == 0
                ? 0
                : Simd.get().expOfScaled(mu[destination], factor, costs.row(origin)[entry], references[origin])
                        * scales[origin];
    }

    /** Returns the average cost of a trip, or NaN if there are no trips. */
    public double meanCost() {
        return sums[sums.length - 1] / Arrays.stream(sums, 0, costs.origins()).sum();
    }

    /** Sets {@code out} to the origin's trips to every destination. */
    public void row(int origin, double[] out) {
        Arrays.fill(out, 0);
        if (scales[origin] == 0) {
            return;
        }
        int n = costs.row(origin).length;
        double[] e = new double[n];
        costs.logits(origin, mu, factor, e);
        Simd.get().exp(e, 0, n, references[origin]);
        costs.spread(origin, scales[origin], e, out);
    }

    public Plan withOwnCosts() {
        Plan copy = new Plan(costs.copy(), mu, factor);
        Vectors.copy(references, copy.references);
        Vectors.copy(scales, copy.scales);
        Vectors.copy(sums, copy.sums);
        return copy;
    }
}
