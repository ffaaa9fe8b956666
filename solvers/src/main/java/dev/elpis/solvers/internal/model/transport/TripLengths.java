package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Trips;

/** How a plan's trips are spread over the user's costs. Each figure takes a pass over the pairs. */
public final class TripLengths {
    private interface Visitor {
        void visit(double cost, double trips);
    }

    private TripLengths() {}

    private static void visit(Trips plan, Costs costs, Visitor visitor) {
        double[] trips = new double[costs.destinations()];
        double[] room = new double[costs.destinations()];
        for (int i = 0; i < costs.origins(); i++) {
            plan.row(i, trips);
            double[] row = costs.row(i, room);
            for (int k = 0; k < costs.length(i); k++) {
                double own = Math.abs(trips[costs.destination(i, k)]);
                if (own > 0) {
                    visitor.visit(row[k], own);
                }
            }
        }
    }

    static double mean(Trips plan, Costs costs) {
        double[] sums = new double[2];
        visit(plan, costs, (cost, trips) -> {
            sums[0] += cost * trips;
            sums[1] += trips;
        });
        return sums[0] / sums[1];
    }

    /** Returns the trips that cost less than each of some ascending limits and no less than the one before, and last all others. */
    public static double[] byCost(Trips plan, Costs costs, double[] limits) {
        double[] bands = new double[limits.length + 1];
        visit(plan, costs, (cost, trips) -> {
            int band = 0;
            for (double limit : limits) {
                band += cost >= limit ? 1 : 0;
            }
            bands[band] += trips;
        });
        return bands;
    }
}
