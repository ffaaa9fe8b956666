package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Costs;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Plain loops over the allowed pairs, for proofs. A direction y has the origins, the destinations and perhaps the cost. */
record Pairs(Costs costs, double[] supply, double[] demand) {
    /** Returns the row of a zone with trips that no allowed pair joins to another with trips, or −1. */
    int isolatedZone() {
        boolean[] joined = new boolean[supply.length + demand.length];
        long unreached = Arrays.stream(demand).filter(trips -> trips > 0).count();
        for (int i = 0; i < supply.length; i++) {
            double[] row = costs.row(i);
            for (int k = 0; k < row.length && supply[i] > 0 && (unreached > 0 || !joined[i]); k++) {
                int j = costs.destination(i, k);
                if (row[k] < Double.POSITIVE_INFINITY && demand[j] > 0) {
                    unreached -= joined[supply.length + j] ? 0 : 1;
                    joined[i] = true;
                    joined[supply.length + j] = true;
                }
            }
        }
        return IntStream.range(0, joined.length)
                .filter(zone ->
                        !joined[zone] && (zone < supply.length ? supply[zone] : demand[zone - supply.length]) > 0)
                .findFirst()
                .orElse(-1);
    }

    /** Returns the largest [Aᵀy] of an allowed pair, with or without the pairs of empty zones; 0 if there is none. */
    double highest(double[] y, boolean withEmptyZones) {
        double max = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < supply.length; i++) {
            for (int k = 0; k < costs.row(i).length; k++) {
                if (withEmptyZones || (supply[i] > 0 && demand[costs.destination(i, k)] > 0)) {
                    max = Math.max(max, height(y, i, k));
                }
            }
        }
        return max == Double.NEGATIVE_INFINITY ? 0 : max;
    }

    /** Lowers the entries of empty zones until their pairs are no higher than the rest. That leaves ⟨y,b⟩ as it is. */
    void coverEmptyZones(double[] y) {
        double ceiling = highest(y, false);
        for (int i = 0; i < supply.length; i++) {
            for (int k = 0; k < costs.row(i).length; k++) {
                int j = costs.destination(i, k);
                if (supply[i] == 0 || demand[j] == 0) {
                    y[demand[j] == 0 ? supply.length + j : i] -= Math.max(0, height(y, i, k) - ceiling);
                }
            }
        }
    }

    private double height(double[] y, int origin, int entry) {
        double cost = costs.row(origin)[entry];
        double factor = y.length > supply.length + demand.length ? y[y.length - 1] : 0;
        return cost == Double.POSITIVE_INFINITY
                ? Double.NEGATIVE_INFINITY
                : y[origin] + y[supply.length + costs.destination(origin, entry)] + factor * cost;
    }
}
