package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds up the trips of a plan by zone, with the code that hands them out. */
public final class PlanSums {
    private PlanSums() {}

    /**
     * Returns the trips by origin, then by destination, and last the mean of {@code costs} over the trips' magnitudes,
     * which is NaN without costs. The rows also go to {@code out}.
     */
    public static double[] of(Trips trips, @Nullable Geometry costs, @Nullable DenseArray out, Resources resources) {
        Geometry pairs = trips.costs();
        int origins = pairs.origins();
        double[] everyOrigin = Vectors.filled(origins, 1);
        OriginSweep sweep = new OriginSweep(pairs, everyOrigin, everyOrigin, resources);
        double[] sums = new double[origins + sweep.destinations + 1];
        DenseArray narrow = costs == null || costs == pairs ? inPanels(trips) : null;
        double magnitude = narrow == null
                ? addRows(trips, costs, out, sweep, sums)
                : addPanels(narrow, ((Plan) trips).at(), out, sweep, sums);
        sweep.merge(sweep.sums, sweep.sums[0], sweep.destinations + 1);
        System.arraycopy(sweep.sums[0], 0, sums, origins, sweep.destinations + 1);
        sums[sums.length - 1] = costs == null ? Double.NaN : sums[sums.length - 1] / magnitude;
        return sums;
    }

    private static @Nullable DenseArray inPanels(Trips trips) {
        return trips instanceof Plan plan && plan.costs() instanceof Table table ? table.inPanels() : null;
    }

    /**
     * Leaves the origins' trips in {@code sums} and the rest with the shards. Returns the sum of the magnitudes, if
     * there are costs.
     */
    private static double addRows(
            Trips trips, @Nullable Geometry costs, @Nullable DenseArray out, OriginSweep sweep, double[] sums) {
        Geometry pairs = trips.costs();
        double[] magnitudes = new double[pairs.origins()];
        sweep.run((origin, shard, scratch) -> {
            if (out == null && trips instanceof Plan plan && plan.quick() == null && plan.at().masses[origin] == 0) {
                return;
            }
            double[] own = scratch.e();
            double[] cost = costs == null ? null : costsOf(pairs, costs, origin, scratch.cost());
            if (cost != null
                    && costs == pairs
                    && pairs.complete()
                    && trips instanceof Plan plan
                    && plan.quick() == null) {
                plan.entries(origin, cost, own);
            } else {
                trips.entries(origin, own);
            }
            if (out != null) {
                if (!pairs.dense()) {
                    trips.row(origin, scratch.work());
                }
                out.write(origin, pairs.dense() ? own : scratch.work());
            }
            int n = pairs.length(origin);
            sums[origin] = Simd.get().sum(own, 0, n);
            pairs.addTo(origin, 1, own, sweep.sums[shard]);
            if (cost != null) {
                boolean signed = trips instanceof Trips.Stored;
                for (int k = 0; k < n && signed; k++) {
                    own[k] = Math.abs(own[k]);
                }
                magnitudes[origin] = signed ? Simd.get().sum(own, 0, n) : sums[origin];
                sweep.sums[shard][sweep.destinations] += Simd.get().dot(own, 0, cost, 0, n);
            }
        });
        return Vectors.sum(magnitudes);
    }

    private static double addPanels(
            DenseArray costs, Scalings at, @Nullable DenseArray out, OriginSweep sweep, double[] sums) {
        Panel[] panels = newPanels(costs, sweep.workers());
        sweep.team.run(sweep.shards, (shard, worker) -> {
            sweep.checkTime();
            Panel panel = panels[worker];
            double[] byDestination = sweep.sums[shard];
            Arrays.fill(byDestination, 0);
            for (int first = sweep.start(shard), count; first < sweep.start(shard + 1); first += count) {
                count = panel.read(first, sweep.start(shard + 1));
                panel.findTrips(at);
                for (int j = 0; j < sweep.destinations; j++) {
                    Simd.get().axpy(1, panel.trips[j], 0, sums, first, count);
                    byDestination[j] += Simd.get().sum(panel.trips[j], 0, count);
                    byDestination[sweep.destinations] += Simd.get().dot(panel.trips[j], 0, panel.costs[j], 0, count);
                }
                if (out != null) {
                    panel.writeTrips(out);
                }
            }
        });
        return Simd.get().sum(sums, 0, costs.rows());
    }

    private static Panel[] newPanels(DenseArray costs, int workers) {
        return Stream.generate(() -> new Panel(costs)).limit(workers).toArray(Panel[]::new);
    }

    /** Writes the trips to a table, and adds up nothing. */
    public static void write(Trips trips, DenseArray out, Workers team) {
        Workers sharing = trips.costs().cells() < OriginSweep.MIN_SHARED_CELLS ? Workers.SINGLE : team;
        DenseArray narrow = inPanels(trips);
        if (narrow != null) {
            Panel[] panels = newPanels(narrow, sharing.active());
            sharing.runEach((out.rows() - 1) / Panel.ORIGINS + 1, (index, worker) -> {
                panels[worker].read(index * Panel.ORIGINS, out.rows());
                panels[worker].findTrips(((Plan) trips).at());
                panels[worker].writeTrips(out);
            });
            return;
        }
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
