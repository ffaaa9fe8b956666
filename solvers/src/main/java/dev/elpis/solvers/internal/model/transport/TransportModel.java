package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Geometry;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.Plan;
import dev.elpis.kernel.internal.spi.PlanOracle;
import dev.elpis.kernel.internal.spi.SideRule;
import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Transport with exact margins, on the oracle that suits the method. One of α and the mean cost is NaN. */
final class TransportModel implements Model<TransportAnswer> {

    /** A least cost beyond this many times the range of the costs is taken out of them. */
    private static final double MAX_OFFSET = 1024;

    private static final double HARMLESS_LOGIT = 100;

    /** The search for α starts where α times the range of the costs is at most this. */
    private static final double FIRST_RANGE = 200;

    private final Deterrence.Folded weights;
    private final Geometry costs;
    private final double alpha;
    private final double meanCost;
    private final double[] supply;
    private final double[] demand;
    private final double[] givenDemand;
    private final double total;
    private final double[] targets;
    private final ZoneNames names;

    TransportModel(Deterrence.Folded weights, Margins margins, double meanCost, ZoneNames names) {
        this.weights = weights;
        this.meanCost = meanCost;
        this.names = names;
        costs = weights.costs();
        alpha = weights.alpha();
        supply = margins.supply();
        demand = margins.demand();
        givenDemand = margins.givenDemand();
        total = margins.scale();
        targets = targets(demand);
    }

    private String rowName(int row) {
        return names.row(row, List.of("the total cost"));
    }

    private boolean costRow() {
        return Double.isNaN(alpha);
    }

    private int rows() {
        return supply.length + demand.length + (costRow() ? 1 : 0);
    }

    private double[] targets(double[] destinations) {
        double[] all = Arena.copy(supply, 0, rows());
        System.arraycopy(destinations, 0, all, supply.length, destinations.length);
        Arrays.fill(all, supply.length + demand.length, all.length, meanCost * total);
        return all;
    }

    @Override
    public boolean canBalance() {
        return !costRow();
    }

    @Override
    public Optional<Lifted<TransportAnswer>> obviousConflict(Monitor monitor) {
        int zone = pairs().isolatedZone();
        if (zone < 0) {
            return Optional.empty();
        }
        double[] y = new double[rows()];
        y[zone] = 1;
        Claim claim = withOthers(claim(y, pairs().lackOf(zone)));
        TransportAnswer empty = new TransportAnswer(
                Plan.empty(costs),
                new double[supply.length + demand.length],
                0,
                costRow() ? 0 : weights.statedAlpha(),
                Double.NaN);
        return Optional.of(new Lifted<>(empty, Evidence.of(goal(0, costs, 0), claim)));
    }

    @Override
    public Lowered<TransportAnswer> lower(Monitor monitor) {

        Method method = monitor.settings().method;
        boolean bothMargins = method != Method.AUTO && method != Method.BALANCING;
        // As for any row, a large constant in the costs would cost the logits their digits.
        boolean matters = costRow()
                || (Math.abs(alpha * costs.min()) > HARMLESS_LOGIT
                        && weights.stated().gibbs() == null);
        double offset =
                !bothMargins && matters && Math.abs(costs.min()) > MAX_OFFSET * costs.typicalRange() ? costs.min() : 0;
        Geometry centred = offset == 0 ? costs : costs.minus(offset);
        boolean symmetric = method == Method.AUTO
                && !costRow()
                && weights.stated().gibbs() == null
                && Symmetry.holds(centred, alpha, supply, demand, monitor.settings().tolerance);
        PlanOracle oracle = symmetric
                ? Kernels.symmetric(centred, SideRule.fixed(shares(supply)), alpha, monitor.team())
                : bothMargins
                        ? Kernels.bothMargins(
                                centred, shares(supply), demand, costRow() ? 0 : alpha, costRow(), monitor.team())
                        : Kernels.transport(
                                centred,
                                SideRule.fixed(shares(supply)),
                                SideRule.fixed(shares(demand)),
                                costRow() ? 0 : alpha,
                                costRow(),
                                monitor.team());
        oracle.tolerate(PlanAudit.precision(monitor));
        int skipped = rows() - oracle.rows();
        Oracle scaled = Kernels.withTotal(oracle, total, false);
        Dual dual = new Dual(scaled, goal(skipped, centred, offset), monitor, scaled.profile());
        Supplier<double[]> origin =
                () -> method == Method.AUTO ? firstGuess(symmetric ? 0.5 : 1) : new double[dual.rows()];
        double[] start = monitor.settings().warmStart == null
                ? origin.get()
                : Arena.copy(warmStart(monitor.settings()), skipped, rows());
        return new Lowered<>(
                dual, dual.rows(), start, origin, attempt -> lift(oracle, dual, attempt, offset, symmetric));
    }

    private double[] shares(double[] trips) {
        double[] shares = Arena.doubles(trips.length);
        for (int zone = 0; zone < shares.length; zone++) {
            shares[zone] = trips[zone] / total;
        }
        return shares;
    }

    /** Potentials lack the multiplier of the total cost. It is found as the one at which the largest origin meets its margin. */
    private double[] warmStart(Settings settings) {
        double[] given = Objects.requireNonNull(settings.warmStart);
        if (!costRow() || given.length != rows() - 1) {
            return settings.start(rows());
        }
        double[] start = Arrays.copyOf(given, rows());
        int origin = IntStream.range(0, supply.length)
                .reduce((a, b) -> supply[b] > supply[a] ? b : a)
                .orElseThrow();
        double[] mu = Arrays.copyOfRange(given, supply.length, given.length);
        double[] z = new double[demand.length];
        double factor = 0;
        for (int step = 0; step < 30; step++) {
            double top = costs.logits(origin, mu, factor, z);
            double sum = 0;
            double cost = 0;
            for (int k = 0; k < costs.length(origin); k++) {
                double weight = Vectors.rebase(z[k], top);
                sum += weight;
                cost += weight > 0 ? weight * costs.at(origin, k) : 0;
            }
            factor -= (given[origin] + top + Vectors.log(sum / supply[origin])) * sum / cost;
        }
        start[given.length] = Math.abs(factor) * costs.typicalRange() < 1e6 ? factor : 0;
        return start;
    }

    /** Without costs, each destination's multiplier is the logarithm of its share, or its part of that. α is about 1 over the mean excess cost. */
    private double[] firstGuess(double part) {
        double[] guess = Arena.doubles(rows() - supply.length);
        for (int j = 0; j < demand.length; j++) {
            guess[j] = demand[j] > 0 ? part * Vectors.log(demand[j] / total) : 0;
        }
        if (costRow() && meanCost > costs.min()) {
            guess[demand.length] = -1 / Math.max(meanCost - costs.min(), costs.typicalRange() / FIRST_RANGE);
        }
        return guess;
    }

    private Lifted<TransportAnswer> lift(
            PlanOracle oracle, Dual dual, Attempt attempt, double offset, boolean symmetric) {
        Point point = attempt.point();
        if (symmetric && attempt.stop() == Stop.CONVERGED) {
            Symmetry.settle(oracle, dual, point, supply);
        }
        Plan plan = oracle.plan(total);
        Point whole = new Point(Arena.doubles(rows()));
        oracle.originMultipliers(whole.lambda);
        System.arraycopy(point.lambda, 0, whole.lambda, rows() - oracle.rows(), oracle.rows());
        boolean equal = symmetric && Symmetry.equalise(plan.at(), whole.lambda, dual.monitor.settings().tolerance);
        plan = equal ? Plan.of(plan.costs(), plan.at()) : plan;
        Deterrence stated = weights.stated();
        PlanAudit audit = new PlanAudit(
                plan, stated.isPlain() && offset != 0 ? plan.costs() : stated.costs(), oracle::meanCost, dual.monitor);
        System.arraycopy(audit.sums, 0, whole.ax, 0, audit.sums.length);
        // The origins' multipliers make Z equal to 1, unless they are the method's own.
        whole.psi = oracle.rows() == rows() ? point.psi : -total * Vectors.log(total);
        for (int j = 0; j < targets.length; j++) {
            whole.sizes[j] =
                    Vectors.indicatorSize(targets[j] / total, whole.ax[j] > total ? total : whole.ax[j], total);
        }
        whole.mass = total;
        if (costRow()) {
            whole.ax[rows() - 1] = audit.meanCost() * total;
            dual.measureSizes(point);
            whole.sizes[rows() - 1] = point.sizes[oracle.rows() - 1];
        }
        double[] duals = Arena.copy(whole.lambda);
        for (int i = 0; i < supply.length; i++) {
            duals[i] -= plan.at().factor * offset;
        }
        pairs().sinkEmptyZones(duals, plan.at().factor);
        double[] potentials = Arena.copy(duals, 0, supply.length + demand.length);
        for (int i = 0; i < supply.length; i++) {
            potentials[i] -= whole.psi / total;
        }
        if (oracle.rows() == rows()) {
            pairs().sinkEmptyZones(potentials, plan.at().factor);
        }
        if (equal) {
            Symmetry.average(duals);
            Symmetry.average(potentials);
        }
        double[] direction = attempt.direction();
        Claim claim = direction == null ? null : withOthers(claim(oracle, direction, offset));
        Goal goal = goal(0, plan.costs(), offset);
        System.arraycopy(dual.goal.leeway(), 0, goal.leeway(), rows() - oracle.rows(), oracle.rows());
        double found = costRow() ? 0 - plan.at().factor : weights.statedAlpha();
        return new Lifted<>(
                new TransportAnswer(plan, potentials, total, found, audit.meanCost() + (stated.isPlain() ? offset : 0)),
                new Evidence(
                        goal,
                        whole,
                        duals,
                        (costRow() ? 0 : alpha * offset * total) + weights.offset(total),
                        claim,
                        Audit.withFault(audit.fault(PlanAudit.formula(stated, found, potentials)))));
    }

    /** Names all clashes that are cheap to find, if there are several, so that the user need not solve once for each. */
    private Claim withOthers(Claim first) {
        SeparateClashes all = new SeparateClashes(costs, supply, givenDemand);
        return !all.areSeveral() ? first : claim(Arrays.copyOf(all.direction, rows()), all::describe);
    }

    /** Returns the goal of the rows from {@code first} on, for costs from which an offset was taken. */
    private Goal goal(int first, Geometry centred, double offset) {
        double[] margins = Arena.copy(targets, first, supply.length + demand.length);
        TargetSet set = TargetSet.equalities(costRow() ? Arena.copy(targets, first, rows()) : margins);
        Goal goal = Goal.of(set, costs.ranges(margins, costRow()), Total.exactly(total), false);
        if (offset == 0 || !costRow()) {
            return goal;
        }
        double[] centres = new double[goal.rows()];
        centres[goal.rows() - 1] = offset;
        return goal.centred(centres, centred.ranges(margins, true));
    }

    /** Restates a direction for all rows. An origin that was solved for gets the entry that offsets its best pair. */
    private Claim claim(PlanOracle oracle, double[] direction, double offset) {
        double[] y = new double[rows()];
        System.arraycopy(direction, 0, y, rows() - direction.length, direction.length);
        if (direction.length < rows()) {
            double[] steepest = oracle.steepest(direction);
            for (int i = 0; i < supply.length; i++) {
                y[i] = supply[i] == 0 ? 0 : 0 - steepest[i] - (costRow() ? y[rows() - 1] * offset : 0);
            }
        }
        if (!costRow() || y[rows() - 1] == 0) {
            Claim.Wording clash = Claim.clash(Claim.rowsOf(y, rows()));
            return claim(y, (distance, name) -> clash.describe(distance, name) + Claim.remedy(distance / total));
        }
        return claim(y, MarginRows.outOfReach(y, meanCost, total));
    }

    private Claim claim(double[] y, Claim.Wording wording) {
        pairs().coverEmptyZones(y);
        double[] low = targets(givenDemand);
        double[] high = low.clone();
        if (costRow()) {
            // The total cost is a rounded product, of a total that is a rounded sum.
            low[rows() - 1] -= 4 * Math.ulp(low[rows() - 1]);
            high[rows() - 1] += 4 * Math.ulp(high[rows() - 1]);
        }
        return new Claim(
                y,
                TargetSet.of(Targets.between(low, high)),
                direction -> pairs().support(direction, total),
                this::rowName,
                wording);
    }

    private Pairs pairs() {
        return new Pairs(costs, supply, demand);
    }
}
