package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.text.Refusal;
import dev.elpis.solvers.internal.text.Words;

/**
 * The trips of the zones, and how strictly they hold.
 *
 * @param supply the origins' trips, with NaN for a free one
 * @param demand the same for the destinations. If all margins are exact, they are rescaled to the total of the origins.
 * @param givenDemand the destinations as the user gave them, for which a proof must hold
 * @param rho the weights of the two sides' margins as penalties, or NaN; +∞ fixes a side
 * @param mass the total under margins that are upper limits, or NaN
 * @param hasFree whether any zone is free
 * @param scale the total if it is fixed, and otherwise its order of magnitude
 */
public record Margins(
        double[] supply, double[] demand, double[] givenDemand, Rho rho, double mass, boolean hasFree, double scale) {
    /** A number for the origins and one for the destinations. */
    public record Rho(double origins, double destinations) {
        public static final Rho NONE = new Rho(Double.NaN, Double.NaN);

        /** Beside a penalty of this weight, all else is lost in rounding, so it stands for a fixed side. */
        static final double FIXED = 1e150;

        /** Returns the weights beside the entropy. */
        Rho times(double alpha) {
            return new Rho(Math.min(FIXED, alpha * origins), Math.min(FIXED, alpha * destinations));
        }
    }

    private static final double LEAST_SHARE = 1e-250;

    Margins(double[] supply, double[] demand, double[] givenDemand, Rho rho, double mass) {
        this(supply, demand, givenDemand, rho, mass, hasFree(supply) || hasFree(demand), scale(supply, demand, mass));
    }

    /** Checks the margins against each other. */
    public static Margins of(double[] origins, double[] destinations, Rho rho, double mass) {
        double[] supply = withoutUnderflow(origins);
        double[] demand = withoutUnderflow(destinations);
        Margins given = new Margins(supply, demand, demand, rho, mass);
        Checks.that(
                !given.isUnbalanced() || !given.isPartial(),
                "the margins can be penalties (unbalanced) or upper limits (partial), but not both");
        Checks.that(
                !given.hasFree() || !(given.isUnbalanced() || given.isPartial()),
                "unbalanced and partial transport need every margin; none can be free");
        double size = size(supply);
        if (given.hasFree()) {
            Checks.finite("the total of the margins that are given", new double[] {size + size(demand)});
            return given;
        }
        if (size != 0 || !given.isExact()) {
            Checks.positive("the total of the origins", size);
        }
        if (!given.isExact()) {
            Checks.positive("the total of the destinations", size(demand));
            return given;
        }
        double sent = sum(supply, false);
        double received = sum(demand, false);
        if (!(Math.abs(sent - received) <= Allowances.SAME_TOTAL * Math.max(size, size(demand)))) {
            throw Refusal.of(
                            "the origins total %s but the destinations total %s; rescale one to the other",
                            Words.number(sent, 12), Words.number(received, 12))
                    .with(" with {rescale origins} or {rescale destinations}, or see {unbalanced} and {partial}");
        }
        double stretch = sent == received ? 0 : (sent - received) / size(demand);
        double[] stretched = demand.clone();
        for (int j = 0; j < stretched.length; j++) {
            stretched[j] += stretch * Math.abs(stretched[j]);
        }
        return new Margins(supply, stretched, demand, rho, mass, false, size);
    }

    /** Returns the trips with 0 for those whose share is so small that their pairs would underflow. */
    public static double[] withoutUnderflow(double[] trips) {
        double least = LEAST_SHARE * size(trips);
        double[] kept = trips.clone();
        for (int zone = 0; zone < kept.length && least < Double.POSITIVE_INFINITY; zone++) {
            kept[zone] = Math.abs(kept[zone]) < least ? 0 : kept[zone];
        }
        return kept;
    }

    /** Returns the sum of the magnitudes of the trips that are known. */
    static double size(double[] trips) {
        return sum(trips, true);
    }

    /** A compensated sum, since the two totals are compared to the last digits. */
    private static double sum(double[] trips, boolean magnitudes) {
        double sum = 0;
        double lost = 0;
        for (int zone = 0; zone < trips.length; zone++) {
            double term = Double.isNaN(trips[zone]) ? 0 : magnitudes ? Math.abs(trips[zone]) : trips[zone];
            lost += Rounding.ofSum(sum, term);
            sum += term;
        }
        return Double.isFinite(lost) ? sum + lost : sum;
    }

    static boolean hasFree(double[] trips) {
        return Double.isNaN(Vectors.dot(trips, trips));
    }

    boolean isUnbalanced() {
        return Double.isFinite(rho.origins) || Double.isFinite(rho.destinations);
    }

    boolean isPartial() {
        return !Double.isNaN(mass);
    }

    boolean isExact() {
        return !hasFree() && !isUnbalanced() && !isPartial();
    }

    boolean fixTotal() {
        return !isUnbalanced() && !(hasFree && hasFree(supply) && hasFree(demand));
    }

    private static double scale(double[] supply, double[] demand, double mass) {
        if (!Double.isNaN(mass) || !hasFree(supply) || !hasFree(demand)) {
            return Double.isNaN(mass) ? size(hasFree(supply) ? demand : supply) : mass;
        }
        double known = Math.max(size(supply), size(demand));
        return known > 0 ? known : 1;
    }

    /** Returns whether the margins leave no trips at all, if no cell is negative. */
    boolean isEmpty() {
        return scale() == 0 && (!hasFree() || size(supply) + size(demand) == 0);
    }

    /** Returns exact margins in place of upper limits that the mass fills on both sides, and otherwise these. */
    Margins tightened() {
        double sent = isPartial() ? size(supply) : 0;
        boolean full = isPartial()
                && Math.max(Math.abs(sent - mass), Math.abs(size(demand) - mass))
                        <= Allowances.rounding(supply.length + demand.length) * mass;
        return full ? of(supply, demand, Rho.NONE, Double.NaN) : this;
    }

    /** Returns whether the trips of a zone are given exactly. The destinations are numbered after the origins. */
    boolean fixes(int zone) {
        boolean origin = zone < supply.length;
        return !isPartial() && !Double.isNaN(trips(zone)) && !Double.isFinite(origin ? rho.origins : rho.destinations);
    }

    double trips(int zone) {
        return zone < supply.length ? supply[zone] : demand[zone - supply.length];
    }

    /**
     * Returns how strictly some trips of one side hold. {@code penalty} is their weight beside the entropy, if they are
     * penalties.
     */
    SideRule rule(double[] trips, double penalty) {
        if (isExact()) {
            double[] shares = new double[trips.length];
            for (int zone = 0; zone < shares.length; zone++) {
                shares[zone] = trips[zone] / scale;
            }
            return SideRule.fixed(shares);
        }
        return isUnbalanced()
                ? SideRule.penalised(trips, size(trips), penalty)
                : isPartial() ? SideRule.limited(trips, mass) : SideRule.withFree(trips, scale());
    }

    /** Returns the trips of the origins and then those of the destinations. */
    double[] joined(double[] destinations) {
        return Vectors.concat(supply, destinations);
    }
}
