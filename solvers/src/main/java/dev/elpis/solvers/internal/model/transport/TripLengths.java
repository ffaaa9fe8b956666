package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;

/** How a plan's trips are spread over the user's costs. It takes a pass over the pairs. */
public final class TripLengths {
    private static final int PARTS = 16;

    private TripLengths() {}

    /**
     * Returns the trips that cost less than each of some ascending limits and no less than the one before, and last all
     * others.
     */
    public static double[] byCost(Trips plan, Geometry costs, double[] limits) {
        double[][] bands = new double[PARTS][];
        Workers.forEntries(costs.cells()).run(PARTS, (part, worker) -> bands[part] = ofPart(plan, costs, limits, part));
        for (int part = 1; part < PARTS; part++) {
            Vectors.add(1, bands[part], bands[0]);
        }
        return bands[0];
    }

    private static double[] ofPart(Trips plan, Geometry costs, double[] limits, int part) {
        double[] bands = new double[limits.length + 1];
        double[][] scratch = new double[3][costs.destinations()];
        for (int i = part; i < costs.origins(); i += PARTS) {
            plan.row(i, scratch[0]);
            add(costs.row(i, scratch[1]), costs.pick(i, scratch[0], scratch[2]), costs.length(i), limits, bands);
        }
        return bands;
    }

    private static void add(double[] costs, double[] trips, int n, double[] limits, double[] bands) {
        for (int k = 0; k < n; k++) {
            // Most pairs cost more than the last limit.
            int band = limits.length;
            while (band > 0 && !(costs[k] >= limits[band - 1])) {
                band--;
            }
            bands[band] += Math.abs(trips[k]);
        }
    }
}
