package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.PlanResponse;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Lazy;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.derivative.Hessian;
import dev.elpis.solvers.internal.derivative.Linearisation;
import dev.elpis.solvers.internal.derivative.Response;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The derivatives of a plan. As in the solve, the origins are eliminated, so the Hessian has a row for each
 * destination, and one for a partial plan's mass. It works per unit of the total. Vectors over the zones have the
 * destinations after the origins.
 */
public final class PlanDerivatives extends Linearisation {
    private final TransportProblem problem;
    private final Margins margins;
    private final Plan plan;
    private final double[] duals;
    private final double total;
    private final int origins;
    private final int destinations;
    private final int rows;
    private final Margins.Rho penalty;
    private final EmptyZones empty;
    private final Lazy<PlanResponse> response = new Lazy<>(this::settlePlan);

    public PlanDerivatives(TransportProblem problem, TransportAnswer answer, double[] duals, Monitor monitor) {
        super(monitor);
        this.problem = problem;
        this.duals = duals;
        margins = problem.margins();
        plan = (Plan) answer.trips();
        total = Vectors.sum(plan.at().masses);
        origins = margins.supply().length;
        destinations = margins.demand().length;
        rows = destinations + (margins.isPartial() ? 1 : 0);
        penalty = margins.rho().times(problem.alpha());
        empty = new EmptyZones(problem, answer.potentials());
    }

    /** Returns the part of a problem that has no derivatives, or null. */
    public static @Nullable String uncovered(TransportProblem problem) {
        Geometry costs = problem.deterrence().costs();
        if (costs != null && (costs.isComputed() || costs.clouds().isPresent())) {
            return "costs from points or from a grid; give them as a table";
        }
        if (!Double.isNaN(problem.meanCost())) {
            return "a mean cost; give the alpha that was found";
        }
        if (problem.deterrence().isSigned()) {
            return "a seed with negative cells";
        }
        return problem.margins().isEmpty() ? "a plan without any trips" : null;
    }

    /**
     * Returns whether a zone's margin holds its trips, which are a share of the total. A limit does if its multiplier
     * moves them by more than its slack.
     */
    private boolean holds(int zone, double share) {
        double margin = margins.trips(zone);
        return margin > 0
                && (!margins.isPartial() || (duals[zone] < 0 && -duals[zone] * share >= margin / total - share));
    }

    /** Returns the weight αρ of a zone's margin as a penalty, or +∞. */
    private double weight(int zone) {
        return !margins.isUnbalanced() || margins.fixes(zone)
                ? Double.POSITIVE_INFINITY
                : zone < origins ? penalty.origins() : penalty.destinations();
    }

    private double firmness(int origin) {
        return holds(origin, plan.at().masses[origin] / total) ? 1 / (1 + 1 / weight(origin)) : 0;
    }

    /** Returns db/da for a zone's margin a: 1, or s/a under a penalty, where s are its trips. */
    private double gain(int zone) {
        Scalings at = response.get().at();
        double share = zone < origins ? at.masses[zone] : at.trips[zone - origins];
        return weight(zone) == Double.POSITIVE_INFINITY ? 1 : share == 0 ? 0 : share * total / margins.trips(zone);
    }

    private PlanResponse settlePlan() {
        return Kernels.response(plan, Vectors.of(origins, this::firmness), margins.isPartial(), resources);
    }

    @Override
    protected Hessian linearise() {
        Scalings at = response.get().at();
        double[] diagonal = Arrays.copyOf(at.trips, rows);
        double[] softness = new double[rows];
        boolean[] binds = new boolean[rows];
        for (int j = 0; j < destinations; j++) {
            binds[j] = holds(origins + j, at.trips[j]);
            softness[j] = at.trips[j] / weight(origins + j);
        }
        if (margins.isPartial()) {
            diagonal[destinations] = Vectors.dot(at.masses, Vectors.of(origins, i -> 1 - firmness(i)));
            binds[destinations] = true;
        }
        return new Hessian(
                response.get().hessian(),
                diagonal,
                softness,
                binds,
                response.get().passCost(),
                resources);
    }

    @Override
    protected void restateTargets(double[] db) {
        Vectors.scale(1 / total, db, db);
    }

    @Override
    protected void stateMultipliers(double[] u) {
        // They have no unit.
    }

    /**
     * Writes the gradients of ⟨g, plan⟩ by the costs and the log seed where they are asked for, and returns those by
     * the margins.
     */
    public double[] reverse(DenseArray g, @Nullable DenseArray ofCost, @Nullable DenseArray ofLogSeed) {
        checkCosts(ofCost);
        PlanResponse.Sink sink = (origin, y, spare) -> {
            if (ofLogSeed != null) {
                ofLogSeed.write(origin, y);
            }
            if (ofCost != null) {
                problem.deterrence().timesSlope(origin, problem.alpha(), y);
                ofCost.write(origin, y);
            }
        };
        return call(() -> {
            Change change = new Change((origin, scratch, spare) -> g.row(origin, scratch), new double[origins], sink);
            double[] u = solve(change, new double[rows], origins);
            double[] v = Vectors.of(
                    origins + destinations, zone -> 0 - (zone < origins ? change.u[zone] : u[zone - origins]));
            if (margins.isExact()) {
                centre(v);
            }
            double ofMass = margins.isPartial() ? -u[destinations] : 0;
            double[] out = Vectors.of(v.length, zone -> v[zone] * gain(zone));
            resources
                    .team()
                    .runEach(
                            empty.zones.length,
                            (k, worker) -> out[empty.zones[k]] = empty.gradient(empty.zones[k], g, v, ofMass));
            return out;
        });
    }

    /** A constant can move from one side's gradient to the other's. This gives both the same mean. */
    private void centre(double[] v) {
        double excess = 0;
        for (int zone = 0; zone < v.length; zone++) {
            excess += (zone < origins ? v[zone] : -v[zone]) * (margins.trips(zone) / total) / 2;
        }
        for (int zone = 0; zone < v.length; zone++) {
            v[zone] -= zone < origins ? excess : -excess;
        }
    }

    /** Writes the change of the plan. A table that is null does not change. */
    public void forward(@Nullable DenseArray dCost, @Nullable DenseArray dLogSeed, double[] dMargins, DenseArray out) {
        checkCosts(dCost);
        if (margins.isExact()) {
            matchTotals(dMargins);
        }
        PlanResponse.Source h = (origin, scratch, spare) -> {
            Arrays.fill(scratch, 0);
            if (dCost != null) {
                dCost.read(origin, 0, destinations, scratch, 0);
                problem.deterrence().timesSlope(origin, problem.alpha(), scratch);
            }
            if (dLogSeed != null) {
                Vectors.add(1, dLogSeed.row(origin, spare), scratch);
            }
            return scratch;
        };
        call(() -> {
            double[] db = Vectors.of(origins + rows, zone -> zone < dMargins.length ? dMargins[zone] * gain(zone) : 0);
            int[] opened = Indices.where(dMargins.length, zone -> margins.trips(zone) == 0 && dMargins[zone] != 0);
            double[][] firstTrips = Vectors.rows(opened.length, k -> open(opened[k], dMargins[opened[k]], db));
            Change change =
                    new Change(h, Vectors.of(origins, i -> db[i] / total), (origin, y, spare) -> out.write(origin, y));
            solve(change, Arrays.copyOfRange(db, origins, db.length), origins);
            addFirstTrips(opened, firstTrips, out);
            return out;
        });
    }

    /** Returns the first trips of an empty zone, and takes them off what the other margins still ask for. */
    private double[] open(int zone, double amount, double[] db) {
        double[] trips = empty.shares(zone);
        Checks.that(
                Arrays.binarySearch(empty.zones, zone) >= 0 && Vectors.sum(trips) > 0,
                "the plan has no derivative by the margin of " + problem.rowName(zone) + ", which is 0");
        Vectors.scale(amount, trips, trips);
        for (int k = 0; k < trips.length; k++) {
            db[empty.firstOther(zone) + k] -= trips[k];
        }
        if (margins.isPartial()) {
            db[db.length - 1] -= amount;
        }
        return trips;
    }

    private void addFirstTrips(int[] opened, double[][] trips, DenseArray out) {
        double[] row = new double[destinations];
        for (int origin = 0; origin < origins && opened.length > 0; origin++) {
            out.read(origin, 0, destinations, row, 0);
            for (int k = 0; k < opened.length; k++) {
                if (opened[k] == origin) {
                    Vectors.add(1, trips[k], row);
                } else if (opened[k] >= origins) {
                    row[opened[k] - origins] += trips[k][origin];
                }
            }
            out.write(origin, row);
        }
    }

    private void checkCosts(@Nullable DenseArray table) {
        Checks.that(table == null || problem.deterrence().costs() != null, "a plan from a seed alone has no costs");
    }

    /** Makes the changes of exact margins agree in their totals, as the margins themselves were made to. */
    private void matchTotals(double[] dMargins) {
        double sent = Arrays.stream(dMargins, 0, origins).sum();
        double received = Arrays.stream(dMargins, origins, dMargins.length).sum();
        if (Math.abs(sent - received) > Allowances.SAME_TOTAL * Margins.size(dMargins)) {
            throw new IllegalArgumentException("the origins change by " + Words.number(sent, 12)
                    + " in all but the destinations by " + Words.number(received, 12) + "; the totals must stay equal");
        }
        for (int j = 0; j < destinations; j++) {
            dMargins[origins + j] += (sent - received) * (margins.demand()[j] / total);
        }
    }

    /** The response to one change. */
    private final class Change implements Response {
        /** The changes of the zones' multipliers. The destinations' include that of the mass. */
        final double[] u = new double[origins + destinations];

        private final double[] sizes = new double[rows];
        private final PlanResponse.Source h;
        private final double[] wanted;
        private final PlanResponse.Sink sink;
        private double level = Double.NaN;

        /** The sink gets the rows in the user's units. */
        Change(PlanResponse.Source h, double[] wanted, PlanResponse.Sink sink) {
            this.h = h;
            this.wanted = wanted;
            this.sink = sink;
            for (int origin : Indices.where(origins, i -> !(response.get().at().masses[i] > 0))) {
                sink.accept(origin, new double[destinations], new double[destinations]);
            }
        }

        @Override
        public void evaluate(double[] ofRows, double[] ay) {
            for (int j = 0; j < destinations; j++) {
                u[origins + j] = ofRows[j] + (margins.isPartial() ? ofRows[destinations] : 0);
            }
            PlanResponse.Sink scaled = (origin, y, spare) -> {
                Vectors.scale(total, y, y);
                sink.accept(origin, y, spare);
            };
            response.get().respond(h, wanted, u, ay, sizes, Double.isNaN(level) ? null : scaled);
            level = Arrays.stream(sizes, 0, destinations).sum();
            if (margins.isPartial()) {
                ay[destinations] = Arrays.stream(ay, 0, destinations).sum();
                sizes[destinations] = level;
            }
        }

        @Override
        public double level() {
            return level;
        }

        @Override
        public double weight(int row) {
            return row < destinations ? response.get().at().trips[row] : 1;
        }

        @Override
        public double[] sizes() {
            return sizes;
        }

        @Override
        public String rowName(int row) {
            return problem.rowName(origins + row);
        }
    }
}
