package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Geometry;
import dev.elpis.kernel.internal.spi.Trips;

/** How a plan's trips are spread over the user's costs. It takes a pass over the pairs. */
public final class TripLengths {
    private TripLengths() {}

    /** Returns the trips that cost less than each of some ascending limits and no less than the one before, and last all others. */
    public static double[] byCost(Trips plan, Geometry costs, double[] limits) {
        double[] bands = new double[limits.length + 1];
        double[] trips = new double[costs.destinations()];
        double[] scratch = new double[costs.destinations()];
        for (int i = 0; i < costs.origins(); i++) {
            plan.row(i, trips);
            double[] row = costs.row(i, scratch);
            for (int k = 0; k < costs.length(i); k++) {
                int band = 0;
                for (double limit : limits) {
                    band += row[k] >= limit ? 1 : 0;
                }
                bands[band] += Math.abs(trips[costs.destination(i, k)]);
            }
        }
        return bands;
    }
}
