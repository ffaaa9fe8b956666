package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Loops;
import java.util.function.IntToDoubleFunction;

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

    /** The plan without any trips. */
    public Plan(Costs costs, double factor) {
        this(costs, new double[costs.destinations()], factor);
    }

    private Plan(Costs costs, double[] mu, double factor) {
        this.costs = costs;
        this.mu = mu;
        this.factor = factor;
        references = new double[costs.origins()];
        scales = new double[costs.origins()];
        sums = new double[costs.origins() + mu.length + 1];
    }

    /** Scales each origin to its trips, and sums the very entries that result, in one pass over all pairs. */
    Plan(OriginSweep sweep, double[] mu, double factor, IntToDoubleFunction trips) {
        this(sweep.costs, mu, factor);
        Loops loops = Loops.get();
        sweep.run((origin, shard, scratch) -> {
            int n = costs.row(origin).length;
            double[] e = scratch.e();
            references[origin] = costs.logits(origin, mu, factor, e);
            scales[origin] = trips.applyAsDouble(origin) / loops.exp(e, 0, n, references[origin]);
            loops.affine(e, 0, n, 0, scales[origin], e, 0);
            sums[origin] = loops.sum(e, 0, n);
            costs.spread(origin, 1, e, sweep.sums[shard]);
            sweep.sums[shard][mu.length] += loops.dot(e, 0, costs.finite(origin, scratch.cost()), 0, n);
        });
        for (double[] part : sweep.sums) {
            loops.axpy(1, part, 0, sums, costs.origins(), part.length);
        }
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
                : Loops.get().expOfScaled(mu[destination], factor, costs.row(origin)[entry], references[origin])
                        * scales[origin];
    }

    /** Fills an array of zeros with the origin's trips to every destination. */
    public void row(int origin, double[] out) {
        if (scales[origin] == 0) {
            return;
        }
        int n = costs.row(origin).length;
        double[] e = new double[n];
        costs.logits(origin, mu, factor, e);
        Loops.get().exp(e, 0, n, references[origin]);
        costs.spread(origin, scales[origin], e, out);
    }
}
