package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.Geometry;
import dev.elpis.kernel.internal.spi.Trips;
import dev.elpis.kernel.internal.util.Checks;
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
        team.runEach(
                (origin, worker) -> {
                    double[] row = rows[worker];
                    plan.entries(origin, row);
                    int count = 0;
                    for (int k = 0, n = pairs.length(origin); k < n; k++) {
                        if (row[k] >= least) {
                            kept[worker][count] = pairs.destination(origin, k);
                            row[count++] = row[k];
                        }
                    }
                    places[origin] = Arrays.copyOf(kept[worker], count);
                    cells[origin] = Arrays.copyOf(row, count);
                },
                places.length);
        return new SparsePlan(places, cells);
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
