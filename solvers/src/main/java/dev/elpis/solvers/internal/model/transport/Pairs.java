package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;

/**
 * Plain loops over the allowed pairs, for proofs. A direction y has the origins, the destinations and perhaps the cost.
 * A free zone has NaN trips.
 */
record Pairs(Geometry costs, double[] supply, double[] demand) {

    /**
     * Returns, for each origin and then each destination, whether it has trips but no allowed pair with another zone
     * that has.
     */
    boolean[] isolated() {
        boolean[] isolated = new boolean[supply.length + demand.length];
        for (int zone = 0; zone < isolated.length; zone++) {
            isolated[zone] = (zone < supply.length ? supply[zone] : demand[zone - supply.length]) != 0;
        }
        long unreached = Arrays.stream(demand).filter(trips -> trips != 0).count();
        for (int i = 0; i < supply.length; i++) {
            for (int k = 0; k < costs.length(i) && supply[i] != 0 && (unreached > 0 || isolated[i]); k++) {
                int j = costs.destination(i, k);
                if (demand[j] != 0
                        && (isolated[i] || isolated[supply.length + j])
                        && costs.at(i, k) < Double.POSITIVE_INFINITY) {
                    unreached -= isolated[supply.length + j] ? 1 : 0;
                    isolated[i] = false;
                    isolated[supply.length + j] = false;
                }
            }
        }
        return isolated;
    }

    /** Returns the row of an isolated zone whose trips are known, or −1. */
    int isolatedZone() {
        if (costs.complete() && Vectors.norm(supply) != 0 && Vectors.norm(demand) != 0) {
            return -1;
        }
        boolean[] isolated = isolated();
        return Indices.first(
                isolated.length,
                zone -> isolated[zone] && (zone < supply.length ? supply[zone] : demand[zone - supply.length]) > 0);
    }

    Claim.Wording lackOf(int zone) {
        boolean origin = zone < supply.length;
        String lack = " has " + Words.number(origin ? supply[zone] : demand[zone - supply.length])
                + " trips, but no allowed " + (origin ? "destination" : "origin") + " with trips";
        return (distance, name) -> name.apply(zone) + lack;
    }

    /** Returns a bound on ⟨y,Ax⟩ over all plans with the total, which holds in exact arithmetic. */
    double support(double[] y, double total) {
        double[] mu = Arrays.copyOfRange(y, supply.length, supply.length + demand.length);
        double largest = Vectors.maxMagnitude(mu);
        double[] scratch = new double[demand.length];
        double max = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < supply.length; i++) {
            double best = costs.logits(i, mu, costFactor(y), scratch);
            if (best > Double.NEGATIVE_INFINITY) {
                // Without a cost there is only one sum to round.
                double error = costFactor(y) == 0 ? 0 : 4 * Math.ulp(Math.abs(best) + largest);
                max = Math.max(max, Rounding.above(y[i] + best, error + Rounding.error(y[i], best, 1)));
            }
        }
        return max == Double.NEGATIVE_INFINITY ? 0 : total * max + (max == 0 ? 0 : 4 * Math.ulp(total * max));
    }

    /** Gives the empty zones multipliers so low that exp(λᵢ + μⱼ + factor·cᵢⱼ) is 0 in all their pairs. */
    void sinkEmptyZones(double[] duals, double factor) {
        sink(duals, factor, -Rounding.VANISHING_LOG);
    }

    /** Lowers the entries of empty zones until yᵢ + yⱼ + factor·cᵢⱼ is at most the ceiling in all their pairs. */
    void sink(double[] y, double factor, double ceiling) {
        if (Vectors.minMagnitude(supply) > 0 && Vectors.minMagnitude(demand) > 0) {
            return;
        }
        int[] empty = Indices.where(demand.length, j -> demand[j] == 0);
        if (costs.complete()
                && (costs.isComputed() || Math.abs(factor) * CostScale.magnitude(costs) <= CostScale.HARMLESS)) {
            sinkByBounds(y, Math.max(factor * costs.min(), factor * costs.max()) - ceiling, empty);
            return;
        }
        for (int i = 0; i < supply.length; i++) {
            for (int k = 0; k < costs.length(i) && (supply[i] == 0 || empty.length > 0); k++) {
                int j = costs.destination(i, k);
                if ((supply[i] == 0 || demand[j] == 0) && costs.at(i, k) < Double.POSITIVE_INFINITY) {
                    y[demand[j] == 0 ? supply.length + j : i] -=
                            Math.max(0, y[i] + y[supply.length + j] + factor * costs.at(i, k) - ceiling);
                }
            }
        }
    }

    /** Reads no cost. Computed ones may be far too many, and bounds on small ones are close enough. */
    private void sinkByBounds(double[] y, double excess, int[] emptyDestinations) {
        double ofOrigins = Arrays.stream(y, 0, supply.length).max().orElseThrow();
        double ofDestinations = Arrays.stream(y, supply.length, supply.length + demand.length)
                .max()
                .orElseThrow();
        for (int i = 0; i < supply.length; i++) {
            y[i] = supply[i] == 0 ? Math.min(y[i], -excess - ofDestinations) : y[i];
        }
        for (int j : emptyDestinations) {
            y[supply.length + j] = Math.min(y[supply.length + j], -excess - ofOrigins);
        }
    }

    private double costFactor(double[] y) {
        return y.length > supply.length + demand.length ? y[y.length - 1] : 0;
    }
}
