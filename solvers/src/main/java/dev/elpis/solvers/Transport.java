package dev.elpis.solvers;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.derivative.Retained;
import dev.elpis.solvers.internal.engine.Engine;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.engine.TransportSolver;
import dev.elpis.solvers.internal.model.transport.CostSources;
import dev.elpis.solvers.internal.model.transport.Deterrence;
import dev.elpis.solvers.internal.model.transport.ForcedCells;
import dev.elpis.solvers.internal.model.transport.Margins;
import dev.elpis.solvers.internal.model.transport.PairList;
import dev.elpis.solvers.internal.model.transport.PlanDerivatives;
import dev.elpis.solvers.internal.model.transport.TransportAnswer;
import dev.elpis.solvers.internal.model.transport.TransportProblem;
import dev.elpis.solvers.internal.model.transport.ZoneNames;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Trip distribution: minimise Σ xᵢⱼ ln xᵢⱼ + α Σ cᵢⱼxᵢⱼ with given trips from each origin and to each destination. An
 * infinite cost forbids a pair, and a zone without trips gets exact zeros. Immutable, as long as the costs are left
 * alone.
 *
 * <p>The costs may also come from points or from a grid, a seed matrix may weigh the pairs, and the margins may be
 * free, penalties or upper limits.
 *
 * <p>Its rows, as in {@link Result#duals()} and {@link Infeasibility}, are the origins, then the destinations, and last
 * the total cost if a mean cost is given.
 */
public final class Transport {
    /** The cost between two points. */
    public enum Metric {
        /** The squared Euclidean distance. */
        SQEUCLIDEAN,
        /** The Euclidean distance. */
        EUCLIDEAN,
        /** The sum of the distances along each axis. */
        CITYBLOCK,
        /** Kilometres over a sphere of radius 6,371 km, between points given as latitude and longitude in degrees. */
        HAVERSINE,
        /** One less the cosine of the angle between the points, none of which may be 0. */
        COSINE
    }

    private final TransportProblem problem;

    private Transport(TransportProblem problem) {
        this.problem = problem;
    }

    /**
     * Starts from a cost for every pair, with a row for each origin. A cost of +∞ forbids its pair. The rows are not
     * copied, and the plan reads them too, so they must not change while either is in use; see
     * {@link TransportPlan#detached}.
     *
     * @throws IllegalArgumentException if the rows differ in length, there are none, or a cost is NaN or −∞
     */
    public static Builder builder(double[][] cost) {
        return new Builder(CostSources.table("cost", cost), null);
    }

    /**
     * As {@link #builder(double[][])}, from a flat array or a buffer of doubles or floats.
     *
     * @throws IllegalArgumentException if a cost is NaN or −∞
     */
    public static Builder fromCosts(DenseArray cost) {
        return new Builder(Kernels.table(cost), null);
    }

    /**
     * Starts from the costs of the allowed pairs, in any order; zones count from 0. The arrays are copied.
     *
     * @throws IllegalArgumentException if the arrays differ in length, a zone does not exist, a pair is given twice, or
     *     a cost is NaN or −∞
     */
    public static Builder builder(int origins, int destinations, int[] origin, int[] destination, double[] cost) {
        PairList pairs = new PairList(origin, destination, cost);
        return new Builder(CostSources.pairs("cost", origins, destinations, pairs, Double.POSITIVE_INFINITY), null);
    }

    /**
     * Starts from a seed matrix without costs, which is scaled to the margins (Furness, RAS). See
     * {@link Builder#seed(double[][])}.
     *
     * @throws IllegalArgumentException if the rows differ in length, there are none, or a cell is not finite
     */
    public static Builder fromSeed(double[][] seed) {
        return new Builder(null, CostSources.seed(seed));
    }

    /**
     * Starts from the cells of a seed that are not 0, in any order. The arrays are copied.
     *
     * @throws IllegalArgumentException if the arrays differ in length, a zone does not exist, a pair is given twice, or
     *     a cell is not finite
     */
    public static Builder fromSeed(int origins, int destinations, int[] origin, int[] destination, double[] cells) {
        Checks.finite("seed", cells);
        return new Builder(
                null, CostSources.pairs("seed", origins, destinations, new PairList(origin, destination, cells), 0));
    }

    /**
     * Starts from two clouds of points, a point a row. They are copied. Memory need not grow with the pairs: only from
     * eight dimensions on are the costs stored, if they fit, and then they are computed here, on the team of
     * {@link dev.elpis.kernel.Team#enter} if there is one.
     *
     * @throws IllegalArgumentException if the points differ in their number of coordinates, or one does not suit the
     *     metric
     */
    public static Builder fromPoints(double[][] origins, double[][] destinations, Metric metric) {
        Distance form = switch (metric) {
            case SQEUCLIDEAN, COSINE -> Distance.SQUARES;
            case EUCLIDEAN -> Distance.ROOT;
            case CITYBLOCK -> Distance.MAGNITUDES;
            case HAVERSINE -> Distance.ARC;
        };
        double[][] from = metric == Metric.COSINE ? CostSources.directions("origin", origins) : origins;
        double[][] to = metric == Metric.COSINE ? CostSources.directions("destination", destinations) : destinations;
        return new Builder(CostSources.points(from, to, form), null);
    }

    /**
     * Starts from a grid, whose cells, row by row, are both the origins and the destinations. The cost is the squared
     * distance in cells.
     *
     * @throws IllegalArgumentException if the grid has no cells
     */
    public static Builder onGrid(int rows, int columns) {
        return new Builder(CostSources.grid(rows, columns, 1), null);
    }

    /**
     * Returns the name of a row, such as "origin North". Zones without names are numbered from 0.
     *
     * @throws IllegalArgumentException if there is no such row
     */
    public String rowName(int row) {
        return problem.rowName(row);
    }

    TransportProblem problem() {
        return problem;
    }

    static TransportPlan solve(TransportProblem problem, Run run) {
        run.settings()
                .checkStart(() ->
                        Shapes.ofPlan(problem.names().origins(), problem.names().destinations()));
        Engine.Solved<TransportAnswer> solved = TransportSolver.solve(problem, run);
        Retained<PlanDerivatives> retained = Retained.of(
                solved.outcome().isOptimal(),
                run,
                () -> PlanDerivatives.uncovered(problem),
                () -> new PlanDerivatives(
                        problem, solved.answer(), solved.outcome().duals(), run));
        Supplier<List<String>> notes = () -> solved.outcome().status() == Status.OPTIMAL
                ? new ForcedCells(problem, solved.answer().trips())
                        .describe().stream().toList()
                : List.of();
        return new TransportPlan(
                solved.outcome(),
                new TransportPlan.Content(solved.answer(), problem.deterrence().costs(), notes, retained));
    }

    /** Collects a transport problem: both margins, and either α or a mean cost. */
    public static final class Builder {
        private final @Nullable Geometry costs;
        private final int origins;
        private final int destinations;
        private @Nullable Geometry seed;
        private boolean power;
        private double beta;
        private boolean freeBlanks;
        private Margins.Rho rho = Margins.Rho.NONE;
        private double mass = Double.NaN;
        private double @Nullable [] supply;
        private double @Nullable [] demand;
        private double alpha = Double.NaN;
        private double meanCost = Double.NaN;
        private List<String> originNames = List.of();
        private List<String> destinationNames = List.of();

        private Builder(@Nullable Geometry costs, @Nullable Geometry seed) {
            this.costs = costs;
            this.seed = seed;
            Geometry table = Objects.requireNonNull(costs == null ? seed : costs);
            origins = table.origins();
            destinations = table.destinations();
        }

        /**
         * Returns a builder with the same settings, and the very same costs: they are not checked again, and a
         * {@link Batch} can share them.
         */
        public Builder copy() {
            Builder copy = new Builder(costs, seed);
            copy.power = power;
            copy.beta = beta;
            copy.freeBlanks = freeBlanks;
            copy.rho = rho;
            copy.mass = mass;
            copy.supply = supply;
            copy.demand = demand;
            copy.alpha = alpha;
            copy.meanCost = meanCost;
            copy.originNames = originNames;
            copy.destinationNames = destinationNames;
            return copy;
        }

        /**
         * Weighs each pair by a cell s of a seed, so that the objective has x ln(x/s) − x. A cell of 0 gets no trips,
         * and a negative one keeps its sign (GRAS). Margins that are set after such a seed may be negative too. The
         * rows are not copied, as those of a cost are not.
         *
         * @throws IllegalArgumentException if the seed has another shape, or a cell is not finite
         */
        public Builder seed(double[][] cells) {
            Geometry table = CostSources.seed(cells);
            Checks.length("the seed", table.origins(), origins);
            Checks.length("each row of the seed", table.destinations(), destinations);
            seed = table;
            return this;
        }

        /**
         * The same with the cells that are not 0, in any order. The arrays are copied.
         *
         * @throws IllegalArgumentException if the arrays differ in length, a zone does not exist, a pair is given
         *     twice, or a cell is not finite
         */
        public Builder seed(int[] origin, int[] destination, double[] cells) {
            seed = fromSeed(origins, destinations, origin, destination, cells).seed;
            return this;
        }

        /** Lets trips fall off as c^−α, in place of exp(−αc). The costs must be positive. */
        public Builder powerDeterrence() {
            power = true;
            beta = 0;
            return this;
        }

        /**
         * Lets trips fall off as c^β·exp(−αc). Unless β is 0, the costs must be positive.
         *
         * @throws IllegalArgumentException if β is not finite
         */
        public Builder gammaDeterrence(double exponent) {
            Checks.that(Math.abs(exponent) < 1e100, "beta must be finite");
            power = false;
            beta = exponent;
            return this;
        }

        /**
         * Lets one margin be left out, and lets NaN in a margin that is set from now on stand for a zone whose trips
         * are free. Its multiplier is 0.
         */
        public Builder freeBlanks() {
            freeBlanks = true;
            return this;
        }

        /**
         * Makes the margins penalties. The objective becomes Σ x ln x − x + α(⟨c,x⟩ + ρ KL(row sums, origins) + ρ
         * KL(column sums, destinations)).
         *
         * @throws IllegalArgumentException if ρ is not positive and finite
         */
        public Builder unbalanced(double weight) {
            return unbalanced(Checks.positive("rho", weight), weight);
        }

        /**
         * The same with a ρ for each side. Under +∞ that side's margins are fixed.
         *
         * @throws IllegalArgumentException if a ρ is not positive
         */
        public Builder unbalanced(double ofOrigins, double ofDestinations) {
            Checks.that(ofOrigins > 0 && ofDestinations > 0, "each rho must be positive");
            rho = new Margins.Rho(ofOrigins, ofDestinations);
            return this;
        }

        /**
         * Makes the margins upper limits, and moves this many trips in all.
         *
         * @throws IllegalArgumentException if the mass is not positive and finite
         */
        public Builder partial(double total) {
            mass = Checks.positive("the mass", total);
            return this;
        }

        /**
         * Sets the trips from each origin.
         *
         * @throws IllegalArgumentException if there is not one number for each origin, or a number is negative or not
         *     finite
         */
        public Builder origins(double... trips) {
            supply = margin("origins", trips, origins);
            return this;
        }

        /**
         * Sets the trips to each destination. The two totals must agree within a relative 1e-9; the destinations are
         * then rescaled to the total of the origins.
         *
         * @throws IllegalArgumentException if there is not one number for each destination, or a number is negative or
         *     not finite
         */
        public Builder destinations(double... trips) {
            demand = margin("destinations", trips, destinations);
            return this;
        }

        private double[] margin(String name, double[] trips, int zones) {
            Checks.length(name, trips.length, zones);
            boolean signed = seed != null && seed.min() < 0;
            DoubleUnaryOperator size = own -> freeBlanks && Double.isNaN(own) ? 0 : signed ? Math.abs(own) : own;
            Checks.nonNegative(name, freeBlanks || signed ? Vectors.map(trips, size) : trips);
            return trips.clone();
        }

        /**
         * Sets α, in place of a mean cost.
         *
         * @throws IllegalArgumentException if α, or α times a finite cost, is not finite
         */
        public Builder alpha(double value) {
            CostSources.checkAlpha(value, Objects.requireNonNull(costs == null ? seed : costs));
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
            Checks.length("the origins' names", origins.size(), this.origins);
            Checks.length("the destinations' names", destinations.size(), this.destinations);
            originNames = List.copyOf(origins);
            destinationNames = List.copyOf(destinations);
            return this;
        }

        /**
         * Returns the problem.
         *
         * @throws IllegalArgumentException if a margin is missing, the two totals differ, there are costs but neither
         *     an α nor a mean cost, or two settings cannot go together
         */
        public Transport build() {
            Checks.that(
                    freeBlanks ? supply != null || demand != null : supply != null && demand != null,
                    freeBlanks
                            ? "at least one margin is needed"
                            : "both margins are needed; call origins and destinations");
            Checks.that(
                    costs == null || !Double.isNaN(alpha) || !Double.isNaN(meanCost),
                    "either alpha or meanCost is needed");
            Margins margins = Margins.of(orFree(supply, origins), orFree(demand, destinations), rho, mass);
            ZoneNames names = new ZoneNames(origins, destinations, originNames, destinationNames);
            return new Transport(
                    new TransportProblem(new Deterrence(costs, seed, power, beta), margins, alpha, meanCost, names));
        }

        private static double[] orFree(double @Nullable [] trips, int zones) {
            return trips != null ? trips : Vectors.filled(zones, Double.NaN);
        }
    }
}
