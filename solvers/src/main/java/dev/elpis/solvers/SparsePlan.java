package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/** Some cells of a plan, as compressed sparse rows. The arrays are the caller's own. */
public final class SparsePlan {
    private final int[] starts;
    private final int[] destinations;
    private final double[] trips;

    private SparsePlan(int[][] places, double[][] cells) {
        Checks.size(
                "the number of cells",
                Arrays.stream(places).mapToLong(row -> row.length).sum(),
                Checks.MAX_LENGTH);
        starts = new int[places.length + 1];
        for (int i = 0; i < places.length; i++) {
            starts[i + 1] = starts[i] + places[i].length;
        }
        destinations = new int[starts[places.length]];
        trips = new double[destinations.length];
        for (int i = 0; i < places.length; i++) {
            System.arraycopy(places[i], 0, destinations, starts[i], places[i].length);
            System.arraycopy(cells[i], 0, trips, starts[i], cells[i].length);
        }
    }

    static SparsePlan of(Trips plan, double minTrips, Workers team) {
        Geometry pairs = plan.costs();
        int[][] places = new int[pairs.origins()][];
        double[][] cells = new double[places.length][];
        double[][] rows = new double[team.active()][pairs.destinations()];
        int[][] kept = new int[team.active()][pairs.destinations()];
        double least = Math.max(minTrips, Double.MIN_VALUE);
        Scalings at = plan instanceof Plan scaled ? scaled.at() : null;
        Geometry.Search search = at == null ? null : pairs.search(at);
        team.runEach(places.length, (origin, worker) -> {
            double[] row = rows[worker];
            int near = at == null || search == null
                    ? -1
                    : search.find(origin, level(at, origin, least), kept[worker], row);
            if (near < 0) {
                plan.entries(origin, row);
            }
            int count = 0;
            for (int k = 0, n = near < 0 ? pairs.length(origin) : near; k < n; k++) {
                int destination = pairs.destination(origin, near < 0 ? k : kept[worker][k]);
                double cell = near < 0 ? row[k] : plan.trips(origin, destination);
                if (cell >= least) {
                    kept[worker][count] = destination;
                    row[count++] = cell;
                }
            }
            places[origin] = Arrays.copyOf(kept[worker], count);
            cells[origin] = Arrays.copyOf(row, count);
        });
        return new SparsePlan(places, cells);
    }

    /** Returns the logit at which a pair of this origin has some trips, less far more than its rounding. */
    private static double level(Scalings at, int origin, double trips) {
        double reference = at.references[origin];
        return at.masses[origin] == 0
                ? Double.POSITIVE_INFINITY
                : reference + Vectors.log(trips) - Vectors.log(at.scale(origin)) - 1e-6 * (1e3 + Math.abs(reference));
    }

    /** Returns where each origin's cells start, and last their number. */
    public int[] starts() {
        return starts;
    }

    /** Returns each cell's destination. They ascend within an origin. */
    public int[] destinations() {
        return destinations;
    }

    /** Returns each cell's trips. */
    public double[] trips() {
        return trips;
    }
}
