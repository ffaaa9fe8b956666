package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import org.jspecify.annotations.Nullable;

/** Adds up the trips of a plan by zone, with the code that hands them out. */
public final class PlanSums {
    private PlanSums() {}

    /** Returns the trips by origin, then by destination, and last the mean of {@code costs} over the trips' magnitudes, which is NaN without costs. The rows also go to {@code out}. */
    public static double[] of(Trips trips, @Nullable Geometry costs, @Nullable DenseArray out, Resources resources) {
        Geometry pairs = trips.costs();
        int origins = pairs.origins();
        double[] everyOrigin = Vectors.filled(origins, 1);
        OriginSweep sweep = new OriginSweep(pairs, everyOrigin, everyOrigin, resources);
        double[] sums = new double[origins + sweep.destinations + 1];
        double[] magnitudes = new double[origins];
        sweep.run((origin, shard, scratch) -> {
            if (out == null && trips instanceof Plan plan && plan.quick() == null && plan.at().masses[origin] == 0) {
                return;
            }
            double[] own = scratch.e();
            trips.entries(origin, own);
            if (out != null) {
                if (!pairs.dense()) {
                    trips.row(origin, scratch.work());
                }
                out.write(origin, pairs.dense() ? own : scratch.work());
            }
            int n = pairs.length(origin);
            sums[origin] = Simd.get().sum(own, 0, n);
            pairs.addTo(origin, 1, own, sweep.sums[shard]);
            if (costs != null) {
                boolean signed = trips instanceof Trips.Stored;
                for (int k = 0; k < n && signed; k++) {
                    own[k] = Math.abs(own[k]);
                }
                magnitudes[origin] = signed ? Simd.get().sum(own, 0, n) : sums[origin];
                sweep.sums[shard][sweep.destinations] +=
                        Simd.get().dot(own, 0, costsOf(pairs, costs, origin, scratch.cost()), 0, n);
            }
        });
        sweep.merge(sweep.sums, sweep.sums[0], sweep.destinations + 1);
        System.arraycopy(sweep.sums[0], 0, sums, origins, sweep.destinations + 1);
        sums[sums.length - 1] /= Vectors.sum(magnitudes);
        return sums;
    }

    /** Writes the trips to a table, and adds up nothing. */
    public static void write(Trips trips, DenseArray out, Workers team) {
        Workers sharing = trips.costs().cells() < OriginSweep.MIN_SHARED_CELLS ? Workers.SINGLE : team;
        double[][] rows = new double[sharing.active()][out.columns()];
        sharing.runEach(out.rows(), (origin, worker) -> {
            trips.row(origin, rows[worker]);
            out.write(origin, rows[worker]);
        });
    }

    /** Returns the costs of an origin's entries among the pairs, with 0 where there is none. */
    private static double[] costsOf(Geometry pairs, Geometry costs, int origin, double[] scratch) {
        if (costs == pairs || (costs.dense() && pairs.dense())) {
            return costs.finite(origin, scratch);
        }
        for (int k = 0; k < pairs.length(origin); k++) {
            int entry = costs.entry(origin, pairs.destination(origin, k));
            double cost = entry < 0 ? 0 : costs.at(origin, entry);
            scratch[k] = cost == Double.POSITIVE_INFINITY ? 0 : cost;
        }
        return scratch;
    }
}
