package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Rounding;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Plain loops over the allowed pairs, for proofs. A direction y has the origins, the destinations and perhaps the cost. */
record Pairs(Costs costs, double[] supply, double[] demand) {
    /** exp of minus this is 0. */
    private static final double UNDERFLOW = 800;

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

    /** Returns a bound on ⟨y,Ax⟩ over all plans with the total, which holds in exact arithmetic. */
    double support(double[] y, double total) {
        double[] mu = Arrays.copyOfRange(y, supply.length, supply.length + demand.length);
        double largest = Arrays.stream(mu).map(Math::abs).max().orElseThrow();
        double[] room = new double[demand.length];
        double max = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < supply.length; i++) {
            double best = costs.logits(i, mu, costFactor(y), room);
            if (best > Double.NEGATIVE_INFINITY) {
                // Without a cost there is only one sum to round.
                double error = costFactor(y) == 0 ? 0 : 4 * Math.ulp(Math.abs(best) + largest);
                max = Math.max(max, Rounding.above(y[i] + best, error + Rounding.error(y[i], best, 1)));
            }
        }
        return max == Double.NEGATIVE_INFINITY ? 0 : total * max + (max == 0 ? 0 : 4 * Math.ulp(total * max));
    }

    /** Lowers the entries of empty zones until their pairs are no higher than the rest. That leaves ⟨y,b⟩ as it is. */
    void coverEmptyZones(double[] y) {
        double[] mu = new double[demand.length];
        Arrays.setAll(mu, j -> demand[j] > 0 ? y[supply.length + j] : Double.NEGATIVE_INFINITY);
        double[] room = new double[demand.length];
        double ceiling = IntStream.range(0, supply.length)
                .filter(i -> supply[i] > 0)
                .mapToDouble(i -> y[i] + costs.logits(i, mu, costFactor(y), room))
                .max()
                .orElseThrow();
        sink(y, costFactor(y), ceiling == Double.NEGATIVE_INFINITY ? 0 : ceiling);
    }

    /** Gives the empty zones multipliers so low that exp(λᵢ + μⱼ + factor·cᵢⱼ) is 0 in all their pairs. */
    void sinkEmptyZones(double[] duals, double factor) {
        sink(duals, factor, -UNDERFLOW);
    }

    private void sink(double[] y, double factor, double ceiling) {
        boolean anyEmptyDestination = Arrays.stream(demand).anyMatch(trips -> trips == 0);
        for (int i = 0; i < supply.length; i++) {
            double[] row = costs.row(i);
            for (int k = 0; k < row.length && (supply[i] == 0 || anyEmptyDestination); k++) {
                int j = costs.destination(i, k);
                if ((supply[i] == 0 || demand[j] == 0) && row[k] < Double.POSITIVE_INFINITY) {
                    y[demand[j] == 0 ? supply.length + j : i] -=
                            Math.max(0, y[i] + y[supply.length + j] + factor * row[k] - ceiling);
                }
            }
        }
    }

    private double costFactor(double[] y) {
        return y.length > supply.length + demand.length ? y[y.length - 1] : 0;
    }
}
