package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.PlanOracle;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.dual.Units;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Transport at one α, or with the mean cost as a row. Each side has a {@link SideRule}: its margins are fixed, free,
 * upper limits or penalties. The origins are solved for in closed form, so the method sees only the rows after them;
 * {@link PlanLift} restores the user's rows.
 */
final class TransportModel implements Model<TransportAnswer> {
    /** The search for α starts where α times the range of the costs is at most this. */
    private static final double FIRST_RANGE = 200;

    private final TransportProblem problem;
    private final Deterrence.Folded weights;
    private final Geometry costs;
    private final Margins margins;
    private final MarginRows rows;
    private final boolean costRow;
    private final double alpha;
    private final double total;

    /** The weights of the penalties beside the entropy, which are αρ. */
    private final Margins.Rho penalty;

    /** The margins, with 0 for the zones that no trips can reach. */
    private final double[] supply;

    private final double[] demand;

    /** {@code statedAlpha} is NaN if the mean cost is one of the rows, or if there are no costs. */
    TransportModel(TransportProblem problem, double statedAlpha, Resources resources) {
        this.problem = problem;
        weights = problem.deterrence().at(statedAlpha, resources);
        costs = weights.costs();
        margins = problem.margins();
        costRow = Double.isNaN(weights.alpha());
        alpha = costRow ? 0 : weights.alpha();
        total = margins.scale();
        penalty = margins.rho().times(statedAlpha);
        rows = new MarginRows(costs, margins, costRow ? problem.meanCost() : Double.NaN, problem.names());
        // Under exact margins, a zone that cannot be reached is an obvious conflict.
        boolean[] isolated = margins.isExact() ? null : rows.pairs().isolated();
        supply = reachable(margins.supply(), isolated, 0);
        demand = reachable(margins.demand(), isolated, supply.length);
    }

    private static double[] reachable(double[] trips, boolean @Nullable [] isolated, int first) {
        return isolated == null ? trips : Vectors.of(trips.length, k -> isolated[first + k] ? 0 : trips[k]);
    }

    @Override
    public boolean canBalance() {
        return problem.isClassical() && !costRow;
    }

    @Override
    public Optional<Lifted<TransportAnswer>> obviousEnd(Monitor monitor) {
        Claim claim = margins.isEmpty() ? null : rows.obviousClaim();
        if (claim == null && margins.isPartial() && Margins.size(supply) == 0) {
            double[] direction = new double[demand.length + 1];
            direction[demand.length] = 1;
            claim = rows.claimFrom(direction);
        }
        return claim == null && !margins.isEmpty()
                ? Optional.empty()
                : Optional.of(PlanLift.empty(weights, rows, claim, monitor));
    }

    @Override
    public Lowered<TransportAnswer> lower(Monitor monitor) {
        Checks.that(!(Vectors.norm(supply) == 0), "no allowed pair joins two zones that have trips");
        Settings settings = monitor.settings();
        boolean auto = settings.method == Method.AUTO;
        boolean symmetric = auto
                && canBalance()
                && weights.stated().gibbs() == null
                && Symmetry.holds(costs, alpha, supply, demand, settings.tolerance);
        PlanOracle oracle = oracle(symmetric, monitor);
        oracle.tolerate(PlanAudit.precision(monitor), settings.warmStart == null);
        int mass = auto && !settings.hasAbsoluteBounds() ? Units.exponent(total) : 0;
        Oracle scaled = Kernels.withTotal(oracle, Math.scalb(total, -mass), false);
        RowProfile profile = scaled.profile();
        Goal goal = goal(rows.count() - oracle.rows(), profile);
        Units units = mass == 0 ? null : new Units(new int[oracle.rows()], mass, mass);
        Dual dual = new Dual(scaled, units == null ? goal : units.apply(goal), monitor, profile).in(units);

        Supplier<double[]> origin = () -> auto ? firstGuess(symmetric ? 0.5 : 1) : new double[dual.rows()];
        PlanLift lift = new PlanLift(weights, rows, penalty, supply, oracle, dual, mass, symmetric);
        double[] first = settings.warmStart == null ? origin.get() : start(settings.warmStart, dual.rows());
        Lowered<TransportAnswer> lowered = new Lowered<>(
                        dual, dual.rows() - (margins.isPartial() ? 1 : 0), first, origin, lift)
                .seenAs(lift::snapshot);
        // Pairs that the margins force to 0 can stall a mean cost, so then it is tried again with those pairs emptied.
        return !costRow
                ? lowered
                : lowered.orElse(attempt -> new ForcedCells(
                                problem, lift.last().answer().trips())
                        .emptied(lift.last().evidence().duals())
                        .map(duals -> lowered.startingAt(start(duals, dual.rows()))));
    }

    private PlanOracle oracle(boolean symmetric, Monitor monitor) {
        Method method = monitor.settings().method;
        SideRule origins = margins.rule(supply, penalty.origins());
        if (symmetric) {
            return Kernels.symmetric(costs, origins, alpha, monitor.resources());
        }
        SideRule destinations = margins.rule(demand, penalty.destinations());
        return method == Method.AUTO || method == Method.BALANCING
                ? Kernels.transport(costs, origins, destinations, alpha, costRow, monitor.resources())
                : Kernels.bothMargins(costs, origins.shares(), demand, alpha, costRow, monitor.resources());
    }

    /**
     * Returns the goal of the rows from {@code first} on. The oracle states a penalised margin as a difference, whose
     * target is 0.
     */
    private Goal goal(int first, RowProfile profile) {
        if (margins.isExact()) {
            double[] all = Arrays.copyOfRange(margins.joined(demand), first, rows.count());
            Arrays.fill(all, rows.zones() - first, all.length, problem.meanCost() * total);
            return Goal.of(TargetSet.equalities(all), profile.entries(), Total.exactly(total), false)
                    .withLastOffset(costRow ? problem.costOffset() : 0);
        }
        Targets.Builder targets = Targets.builder(rows.count() - first);
        for (int j = 0; j < demand.length; j++) {
            if (margins.isPartial()) {
                targets.atMost(j, demand[j]);
            } else if (!Double.isNaN(demand[j])) {
                targets.equalTo(j, margins.isUnbalanced() ? 0 : demand[j]);
            }
        }
        if (margins.isPartial()) {
            targets.equalTo(demand.length, total);
        }
        return Goal.of(TargetSet.of(targets.build()), profile.entries(), Total.atMost(total), false);
    }

    /**
     * Without costs, each destination's multiplier is the logarithm of its share, or its part of that. α is about 1
     * over the mean excess cost.
     */
    private double[] firstGuess(double part) {
        double[] guess = new double[rows.count() - supply.length];
        double firmness = margins.isUnbalanced()
                ? penalty.destinations() / (1 + penalty.destinations())
                : margins.isExact() ? part : 0;
        for (int j = 0; j < demand.length; j++) {
            guess[j] = demand[j] > 0 && firmness > 0 ? firmness * Vectors.log(demand[j] / total) : 0;
        }
        if (margins.isPartial()) {
            guess[demand.length] = Vectors.log(total / costs.cells());
        } else if (costRow && problem.meanCost() > costs.min()) {
            guess[demand.length] = -1 / Math.max(problem.meanCost() - costs.min(), costs.typicalRange() / FIRST_RANGE);
        }
        return guess;
    }

    /**
     * Returns the multipliers of the last {@code count} rows, from duals or from potentials. The latter lack those of
     * the mass and of the cost.
     */
    private double[] start(double[] given, int count) {
        boolean potentials = given.length == rows.zones();
        Checks.length("warmStart", given.length, potentials ? given.length : rows.count());
        double[] start = new double[count];
        System.arraycopy(given, rows.count() - count, start, 0, given.length - (rows.count() - count));
        if (potentials && costRow) {
            start[count - 1] = costFactor(given);
        } else if (potentials && margins.isPartial()) {
            // The multiplier of the mass is that of the origins with trips to spare.
            start[count - 1] = Arrays.stream(given, 0, supply.length).max().orElseThrow();
        } else if (margins.isUnbalanced()) {
            double top = IntStream.range(0, count)
                    .filter(j -> demand[j] > 0)
                    .mapToDouble(j -> start[j])
                    .max()
                    .orElseThrow();
            Arrays.setAll(start, j -> start[j] - top);
        }
        return start;
    }

    /** Returns the multiplier of the total cost at which potentials meet the margin of the largest origin. */
    private double costFactor(double[] potentials) {
        int origin = IntStream.range(0, supply.length)
                .reduce((a, b) -> supply[b] > supply[a] ? b : a)
                .orElseThrow();
        double[] mu = Arrays.copyOfRange(potentials, supply.length, potentials.length);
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
            factor -= (potentials[origin] + top + Vectors.log(sum / supply[origin])) * sum / cost;
        }
        return Math.abs(factor) * costs.typicalRange() < 1e6 ? factor : 0;
    }
}
