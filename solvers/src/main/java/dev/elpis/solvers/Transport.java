package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Plan;
import dev.elpis.solvers.internal.engine.Engine;
import dev.elpis.solvers.internal.model.transport.PairList;
import dev.elpis.solvers.internal.model.transport.TransportModel;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Trip distribution: minimise Σ xᵢⱼ ln xᵢⱼ + α Σ cᵢⱼxᵢⱼ with given trips from each origin and to each destination. An
 * infinite cost forbids a pair, and a zone without trips gets exact zeros. Immutable, as long as the costs are left alone.
 *
 * <p>Its rows, as in {@link Result#duals()} and {@link Infeasibility}, are the origins, then the destinations, and last
 * the total cost if a mean cost is given.
 */
public final class Transport {
    private final TransportModel model;

    private Transport(TransportModel model) {
        this.model = model;
    }

    /**
     * Starts from a cost for every pair, with a row for each origin. A cost of +∞ forbids its pair. The rows are not copied,
     * and the plan reads them too, so they must not change while either is in use; see {@link TransportPlan#detached}.
     *
     * @throws IllegalArgumentException if the rows differ in length, there are none, or a cost is NaN or −∞
     */
    public static Builder builder(double[][] cost) {
        Checks.that(cost.length > 0 && cost[0].length > 0, "the cost needs at least one origin and one destination");
        for (int i = 0; i < cost.length; i++) {
            Checks.length("row " + i + " of the cost", cost[i].length, cost[0].length);
        }
        return new Builder(new Costs(cost[0].length, null, cost.clone()));
    }

    /**
     * Starts from the costs of the allowed pairs, in any order; zones count from 0. The arrays are copied.
     *
     * @throws IllegalArgumentException if the arrays differ in length, a zone does not exist, a pair is given twice, or a cost is NaN or −∞
     */
    public static Builder builder(int origins, int destinations, int[] origin, int[] destination, double[] cost) {
        Checks.that(origins > 0 && destinations > 0, "the cost needs at least one origin and one destination");
        Checks.size(
                "the number of origins and destinations together",
                (long) origins + destinations,
                Checks.MAX_LENGTH - 1);
        Checks.length("origin", origin.length, cost.length);
        Checks.length("destination", destination.length, cost.length);
        return new Builder(new PairList(origin, destination, cost).toCosts(origins, destinations));
    }

    /**
     * Returns the name of a row, such as "origin North". Zones without names are numbered from 0.
     *
     * @throws IllegalArgumentException if there is no such row
     */
    public String rowName(int row) {
        return model.rowName(row);
    }

    TransportPlan solve(Options options) {
        Engine.Solved<Plan> solved = Engine.solve(model, options);
        return new TransportPlan(solved.outcome(), solved.answer());
    }

    /** Collects a transport problem: both margins, and either α or a mean cost. */
    public static final class Builder {
        /** Totals that differ by this much, relatively, differ by rounding. */
        private static final double ROUNDING = 1e-9;

        private final Costs costs;
        private double @Nullable [] supply;
        private double @Nullable [] demand;
        private double alpha = Double.NaN;
        private double meanCost = Double.NaN;
        private List<String> originNames = List.of();
        private List<String> destinationNames = List.of();

        private Builder(Costs costs) {
            this.costs = costs;
        }

        /**
         * Sets the trips from each origin.
         *
         * @throws IllegalArgumentException if there is not one number for each origin, or a number is negative or not finite
         */
        public Builder origins(double... trips) {
            supply = margin("origins", trips, costs.origins());
            return this;
        }

        /**
         * Sets the trips to each destination. The two totals must agree within a relative 1e-9; the destinations are then
         * rescaled to the total of the origins.
         *
         * @throws IllegalArgumentException if there is not one number for each destination, or a number is negative or not finite
         */
        public Builder destinations(double... trips) {
            demand = margin("destinations", trips, costs.destinations());
            return this;
        }

        private static double[] margin(String name, double[] trips, int zones) {
            Checks.length(name, trips.length, zones);
            Checks.nonNegative(name, trips);
            return trips.clone();
        }

        /**
         * Sets α, in place of a mean cost.
         *
         * @throws IllegalArgumentException if α, or α times a finite cost, is not finite
         */
        public Builder alpha(double value) {
            Checks.that(
                    Math.abs(value) * Math.max(1, Math.max(costs.max(), -costs.min())) <= 1e300,
                    "alpha, and alpha times every cost, must be finite");
            alpha = value;
            meanCost = Double.NaN;
            return this;
        }

        /**
         * Asks for the α at which a trip costs this much on average. The objective is then Σ xᵢⱼ ln xᵢⱼ.
         *
         * @throws IllegalArgumentException if the value is not finite
         */
        public Builder meanCost(double value) {
            Checks.that(Double.isFinite(value), "meanCost must be finite");
            meanCost = value;
            alpha = Double.NaN;
            return this;
        }

        /**
         * Names the zones in messages.
         *
         * @throws IllegalArgumentException if there is not one name for each zone
         */
        public Builder names(List<String> origins, List<String> destinations) {
            Checks.length("the origins' names", origins.size(), costs.origins());
            Checks.length("the destinations' names", destinations.size(), costs.destinations());
            originNames = List.copyOf(origins);
            destinationNames = List.copyOf(destinations);
            return this;
        }

        /**
         * Returns the problem.
         *
         * @throws IllegalArgumentException if a margin is missing, the two totals differ, or there is neither an α nor a mean cost
         */
        public Transport build() {
            if (supply == null || demand == null) {
                throw new IllegalArgumentException("both margins are needed; call origins and destinations");
            }
            Checks.that(!Double.isNaN(alpha) || !Double.isNaN(meanCost), "either alpha or meanCost is needed");
            double sent = Checks.positive(
                    "the total of the origins", Arrays.stream(supply).sum());
            double received = Arrays.stream(demand).sum();
            if (!(Math.abs(sent - received) <= ROUNDING * Math.max(sent, received))) {
                throw new IllegalArgumentException("the origins total " + Words.number(sent, 12)
                        + " but the destinations total " + Words.number(received, 12) + "; rescale one to the other");
            }
            double[] rescaled = Arrays.stream(demand)
                    .map(trips -> trips * (sent / received))
                    .toArray();
            return new Transport(new TransportModel(
                    costs, supply, rescaled, demand, sent, alpha, meanCost, originNames, destinationNames));
        }
    }
}
