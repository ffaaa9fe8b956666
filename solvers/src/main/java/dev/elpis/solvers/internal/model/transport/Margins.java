package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The trips of the zones, and how strictly they hold.
 *
 * @param supply the origins' trips, with NaN for a free one
 * @param demand the same for the destinations. If all margins are exact, they are rescaled to the total of the origins.
 * @param givenDemand the destinations as the user gave them, for which a proof must hold
 * @param rho the weight of the margins as penalties, or NaN
 * @param mass the total under margins that are upper limits, or NaN
 */
public record Margins(double[] supply, double[] demand, double[] givenDemand, double rho, double mass) {
    /** Totals that differ by this much, relatively, differ by rounding. */
    static final double ROUNDING = 1e-9;

    private static final double DUST = 1e-250;

    /** Checks the margins against each other. */
    public static Margins of(double[] origins, double[] destinations, double rho, double mass) {
        double[] supply = withoutDust(origins);
        double[] demand = withoutDust(destinations);
        Margins given = new Margins(supply, demand, demand, rho, mass);
        Checks.that(
                !given.isUnbalanced() || !given.isPartial(),
                "the margins can be penalties (unbalanced) or upper limits (partial), but not both");
        Checks.that(
                !given.hasFree() || !(given.isUnbalanced() || given.isPartial()),
                "unbalanced and partial transport need every margin; none can be free");
        double size = size(supply);
        if (given.hasFree()) {
            Checks.positive("the total of the margins that are given", size + size(demand));
            return given;
        }
        Checks.positive("the total of the origins", size);
        if (!given.isExact()) {
            Checks.positive("the total of the destinations", size(demand));
            return given;
        }
        double sent = Arrays.stream(supply).sum();
        double received = Arrays.stream(demand).sum();
        if (!(Math.abs(sent - received) <= ROUNDING * Math.max(size, size(demand)))) {
            throw new IllegalArgumentException("the origins total " + Words.number(sent, 12)
                    + " but the destinations total " + Words.number(received, 12) + "; rescale one to the other");
        }
        double stretch = sent == received ? 0 : (sent - received) / size(demand);
        return new Margins(
                supply,
                Arrays.stream(demand)
                        .map(trips -> trips + stretch * Math.abs(trips))
                        .toArray(),
                demand,
                rho,
                mass);
    }

    /** Returns the trips with 0 for those whose share is so small that their pairs would underflow. */
    public static double[] withoutDust(double[] trips) {
        double least = DUST * size(trips);
        double[] kept = trips.clone();
        for (int zone = 0; zone < kept.length && least < Double.POSITIVE_INFINITY; zone++) {
            kept[zone] = Math.abs(kept[zone]) < least ? 0 : kept[zone];
        }
        return kept;
    }

    /** Returns the sum of the magnitudes of the trips that are known. */
    static double size(double[] trips) {
        return Arrays.stream(trips)
                .filter(own -> !Double.isNaN(own))
                .map(Math::abs)
                .sum();
    }

    static boolean hasFree(double[] trips) {
        return Arrays.stream(trips).anyMatch(Double::isNaN);
    }

    boolean hasFree() {
        return hasFree(supply) || hasFree(demand);
    }

    boolean isUnbalanced() {
        return !Double.isNaN(rho);
    }

    boolean isPartial() {
        return !Double.isNaN(mass);
    }

    boolean isExact() {
        return !hasFree() && !isUnbalanced() && !isPartial();
    }

    boolean fixTotal() {
        return !isUnbalanced() && !(hasFree(supply) && hasFree(demand));
    }

    /** Returns the total if it is fixed, and otherwise its order of magnitude. */
    double scale() {
        return isPartial()
                ? mass
                : !hasFree(supply)
                        ? size(supply)
                        : !hasFree(demand) ? size(demand) : Math.max(size(supply), size(demand));
    }

    /** Returns the trips of the origins and then those of the destinations. */
    double[] joined(double[] destinations) {
        return DoubleStream.concat(Arrays.stream(supply), Arrays.stream(destinations))
                .toArray();
    }
}
