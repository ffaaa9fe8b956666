package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.Workers;
import dev.elpis.kernel.internal.simd.Loops;
import java.util.Arrays;

/** Each origin's trips, shared out in proportion to exp(μⱼ + factor·cᵢⱼ) and computed an origin at a time. Thread-safe. */
public record Plan(Costs costs, double[] mu, double factor, double[] scales) {

    /** Sets {@code out} to the trips on the origin's entries. */
    public void entries(int origin, double[] out) {
        int n = costs.row(origin).length;
        if (scales[origin] == 0) {
            Arrays.fill(out, 0, n, 0);
            return;
        }
        double sum = Loops.get().exp(out, 0, n, costs.logits(origin, mu, factor, out));
        Loops.get().affine(out, 0, n, 0, scales[origin] / sum, out, 0);
    }

    /** Sets {@code out} to the origin's trips to every destination. */
    public void row(int origin, double[] out) {
        entries(origin, out);
        if (costs.dense()) {
            return;
        }
        int cleared = out.length;
        for (int k = costs.row(origin).length - 1; k >= 0; k--) {
            double trips = out[k];
            int destination = costs.destination(origin, k);
            Arrays.fill(out, destination, cleared, 0);
            out[destination] = trips;
            cleared = destination;
        }
        Arrays.fill(out, 0, cleared, 0);
    }

    /** Sums the very entries that {@link #row} gives: by origin, then by destination, and last weighted by cost. */
    public double[] sums(Workers team) {
        int origins = costs.origins();
        double[] out = new double[origins + mu.length + 1];
        OriginSweep sweep = new OriginSweep(costs, scales, mu, team);
        sweep.run((origin, shard, scratch) -> {
            int n = costs.row(origin).length;
            entries(origin, scratch.e());
            out[origin] = Loops.get().sum(scratch.e(), 0, n);
            costs.spread(origin, 1, scratch.e(), sweep.sums[shard]);
            sweep.sums[shard][mu.length] += Loops.get().dot(scratch.e(), 0, costs.finite(origin, scratch.cost()), 0, n);
        });
        for (double[] part : sweep.sums) {
            Loops.get().axpy(1, part, 0, out, origins, part.length);
        }
        return out;
    }
}
