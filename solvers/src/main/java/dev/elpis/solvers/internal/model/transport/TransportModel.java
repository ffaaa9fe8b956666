package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.Plan;
import dev.elpis.kernel.internal.spi.PlanOracle;
import dev.elpis.kernel.internal.spi.RowProfile;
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
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Transport with exact margins, on the oracle that suits the method. One of α and the mean cost is NaN. */
final class TransportModel implements Model<TransportAnswer> {

    /** A least cost beyond this many times the range of the costs is taken out of them. */
    private static final double MAX_OFFSET = 1024;

    /** The search for α starts where α times the range of the costs is at most this. */
    private static final double FIRST_SPREAD = 200;

    private final Deterrence.Folded weights;
    private final Costs costs;
    private final double alpha;
    private final double meanCost;
    private final double[] supply;
    private final double[] demand;
    private final double[] givenDemand;
    private final double total;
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

    private double[] targets() {
        return targets(demand);
    }

    private double[] targets(double[] destinations) {
        return DoubleStream.concat(
                        DoubleStream.concat(Arrays.stream(supply), Arrays.stream(destinations)),
                        DoubleStream.of(meanCost * total))
                .limit(rows())
                .toArray();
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
                Plan.empty(costs, 0),
                new double[supply.length + demand.length],
                0,
                costRow() ? 0 : weights.statedAlpha(),
                Double.NaN);
        return Optional.of(new Lifted<>(empty, Evidence.of(goal(), claim)));
    }

    @Override
    public Lowered<TransportAnswer> lower(Monitor monitor) {
        double[] shares = Arrays.stream(supply).map(trips -> trips / total).toArray();
        Method method = monitor.settings().method();
        boolean bothMargins = method != Method.AUTO && method != Method.BALANCING;
        // As for any row, a large constant in the costs would cost the logits their digits.
        double offset = !bothMargins && Math.abs(costs.min()) > MAX_OFFSET * costs.typicalRange() ? costs.min() : 0;
        Costs centred = offset == 0 ? costs : costs.minus(offset);
        PlanOracle oracle = Kernels.transport(
                centred, shares, demand, costRow() ? 0 : alpha, costRow(), bothMargins, monitor.team());
        int skipped = rows() - oracle.rows();
        Oracle scaled = Kernels.withTotal(oracle, total, false);
        RowProfile profile = scaled.profile();
        TargetSet set = TargetSet.of(Targets.equalTo(Arrays.copyOfRange(targets(), skipped, rows())));
        RowProfile.Spread own =
                costs.spread(Arrays.copyOfRange(targets(), skipped, supply.length + demand.length), costRow());
        Dual dual = new Dual(
                scaled,
                Goal.of(set, own, Total.exactly(total), false)
                        .centred(centres(oracle.rows(), offset), profile.entries()),
                monitor,
                profile);
        double[] origin = method == Method.AUTO ? firstGuess() : new double[dual.rows()];
        double[] start = monitor.settings().warmStart() == null
                ? origin
                : Arrays.copyOfRange(warmStart(monitor.settings()), skipped, rows());
        return new Lowered<>(
                dual, dual.rows(), start.clone(), origin::clone, attempt -> lift(oracle, dual, attempt, offset));
    }

    /** Potentials lack the multiplier of the total cost. It is found as the one at which the largest origin meets its margin. */
    private double[] warmStart(Settings settings) {
        double[] given = Objects.requireNonNull(settings.warmStart());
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

    private double[] centres(int rows, double offset) {
        double[] centres = new double[rows];
        centres[rows - 1] = costRow() ? offset : 0;
        return centres;
    }

    /** Without costs, each destination's multiplier is the logarithm of its share. α is about 1 over the mean excess cost. */
    private double[] firstGuess() {
        double[] guess = new double[rows() - supply.length];
        for (int j = 0; j < demand.length; j++) {
            guess[j] = demand[j] > 0 ? Vectors.log(demand[j] / total) : 0;
        }
        if (costRow() && meanCost > costs.min()) {
            guess[demand.length] = -1 / Math.max(meanCost - costs.min(), costs.typicalRange() / FIRST_SPREAD);
        }
        return guess;
    }

    private Lifted<TransportAnswer> lift(PlanOracle oracle, Dual dual, Attempt attempt, double offset) {
        Point point = attempt.point();
        Plan plan = oracle.plan(total);
        Point whole = new Point(new double[rows()]);
        oracle.originMultipliers(whole.lambda);
        System.arraycopy(point.lambda, 0, whole.lambda, rows() - oracle.rows(), oracle.rows());
        Deterrence stated = weights.stated();
        PlanAudit audit =
                new PlanAudit(plan, stated.isPlain() ? plan.costs() : stated.costs(), oracle::meanCost, dual.monitor);
        System.arraycopy(audit.sums, 0, whole.ax, 0, audit.sums.length);
        // The origins' multipliers make Z equal to 1, unless they are the method's own.
        whole.psi = oracle.rows() == rows() ? point.psi : -total * StrictMath.log(total);
        double[] targets = targets();
        Arrays.setAll(whole.sizes, j -> Vectors.indicatorSize(targets[j] / total, Math.min(total, whole.ax[j]), total));
        whole.mass = total;
        if (costRow()) {
            whole.ax[rows() - 1] = audit.meanCost() * total;
            dual.measureSizes(point);
            whole.sizes[rows() - 1] = point.sizes[oracle.rows() - 1];
        }
        double[] duals = whole.lambda.clone();
        for (int i = 0; i < supply.length; i++) {
            duals[i] -= plan.factor() * offset;
        }
        pairs().sinkEmptyZones(duals, plan.factor());
        double[] potentials = Arrays.copyOf(duals, supply.length + demand.length);
        for (int i = 0; i < supply.length; i++) {
            potentials[i] -= whole.psi / total;
        }
        if (oracle.rows() == rows()) {
            pairs().sinkEmptyZones(potentials, plan.factor());
        }
        double[] direction = attempt.direction();
        Claim claim = direction == null ? null : withOthers(claim(oracle, direction, offset));
        Goal goal = goal().centred(centres(rows(), offset), spread(plan.costs()));
        System.arraycopy(dual.goal.leeway(), 0, goal.leeway(), rows() - oracle.rows(), oracle.rows());
        double found = costRow() ? 0 - plan.factor() : weights.statedAlpha();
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

    private Goal goal() {
        return Goal.of(TargetSet.of(Targets.equalTo(targets())), spread(costs), Total.exactly(total), false);
    }

    private RowProfile.Spread spread(Costs of) {
        return of.spread(Arrays.copyOf(targets(), supply.length + demand.length), costRow());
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
