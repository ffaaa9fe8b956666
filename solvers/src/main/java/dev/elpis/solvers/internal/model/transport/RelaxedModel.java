package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Geometry;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.Plan;
import dev.elpis.kernel.internal.spi.PlanOracle;
import dev.elpis.kernel.internal.spi.SideRule;
import dev.elpis.kernel.internal.spi.UnbalancedPlans;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Transport at one α whose margins may be free, upper limits or penalties. The method sees the destinations; the certificate is on all of the user's rows. */
final class RelaxedModel implements Model<TransportAnswer> {
    private final Deterrence.Folded weights;
    private final Geometry costs;
    private final double alpha;

    /** The weights of the penalties beside the entropy, which are αρ. */
    private final Margins.Rho penalty;

    private final Margins margins;
    private final MarginRows rows;
    private final int origins;

    /** The margins, with 0 for the zones that no trips can reach. */
    private final double[] supply;

    private final double[] demand;

    RelaxedModel(Deterrence.Folded weights, Margins.Rho penalty, Margins margins, ZoneNames names) {
        this.weights = weights;
        this.penalty = penalty;
        costs = weights.costs();
        alpha = weights.alpha();
        this.margins = margins;
        rows = new MarginRows(costs, margins, Double.NaN, names);
        origins = names.origins();
        boolean[] isolated = rows.pairs().isolated();
        supply = IntStream.range(0, origins)
                .mapToDouble(i -> isolated[i] ? 0 : margins.supply()[i])
                .toArray();
        demand = IntStream.range(0, names.destinations())
                .mapToDouble(j -> isolated[origins + j] ? 0 : margins.demand()[j])
                .toArray();
    }

    @Override
    public Optional<Lifted<TransportAnswer>> obviousConflict(Monitor monitor) {
        Claim claim = rows.obviousClaim();
        if (claim == null && margins.isPartial() && Margins.size(supply) == 0) {
            double[] direction = new double[demand.length + 1];
            direction[demand.length] = 1;
            claim = rows.claimFrom(direction);
        }
        return claim == null
                ? Optional.empty()
                : Optional.of(new Lifted<>(
                        new TransportAnswer(
                                Plan.empty(costs), new double[rows.zones()], 0, weights.statedAlpha(), Double.NaN),
                        Evidence.of(goal(margins.joined(margins.demand()), margins.scale()), claim)));
    }

    @Override
    public Lowered<TransportAnswer> lower(Monitor monitor) {
        Checks.that(
                Arrays.stream(supply).anyMatch(trips -> trips != 0), "no allowed pair joins two zones that have trips");
        double total = margins.scale();
        PlanOracle oracle = Kernels.transport(
                costs,
                rule(supply, penalty.origins()),
                rule(demand, penalty.destinations()),
                alpha,
                false,
                monitor.team());
        oracle.tolerate(PlanAudit.precision(monitor));
        Targets.Builder targets = Targets.builder(oracle.rows());
        double[] origin = new double[oracle.rows()];
        for (int j = 0; j < demand.length; j++) {
            if (margins.isPartial()) {
                targets.atMost(j, demand[j]);
            } else if (!Double.isNaN(demand[j])) {
                targets.equalTo(j, margins.isUnbalanced() ? 0 : demand[j]);
            }
            boolean scaled = demand[j] > 0 && !margins.isPartial() && !margins.hasFree();
            origin[j] = !scaled
                    ? 0
                    : Vectors.log(demand[j] / total)
                            * (margins.isUnbalanced() ? penalty.destinations() / (1 + penalty.destinations()) : 1);
        }
        if (margins.isPartial()) {
            targets.equalTo(demand.length, total);
        }
        Dual dual = Dual.of(
                Kernels.withTotal(oracle, total, false), TargetSet.of(targets.build()), Total.atMost(total), monitor);
        double[] given = monitor.settings().warmStart;
        return new Lowered<>(
                dual,
                demand.length,
                given == null ? origin.clone() : start(given),
                origin::clone,
                attempt -> lift(oracle, dual, attempt));
    }

    private SideRule rule(double[] trips, double weight) {
        return margins.isUnbalanced()
                ? SideRule.penalised(trips, Margins.size(trips), weight)
                : margins.isPartial()
                        ? SideRule.limited(trips, margins.scale())
                        : SideRule.withFree(trips, margins.scale());
    }

    /** Takes duals or potentials. In the latter, the multiplier of the mass is that of the origins with trips to spare. */
    private double[] start(double[] given) {
        Checks.length("warmStart", given.length, given.length == rows.zones() ? given.length : rows.count());
        double[] start = Arrays.copyOfRange(given, origins, rows.count());
        if (given.length < rows.count()) {
            start[demand.length] = Arrays.stream(given, 0, origins).max().orElseThrow();
        }
        double shift = margins.isUnbalanced()
                ? IntStream.range(0, demand.length)
                        .filter(j -> demand[j] > 0)
                        .mapToDouble(j -> start[j])
                        .max()
                        .orElseThrow()
                : 0;
        for (int j = 0; j < demand.length; j++) {
            start[j] -= shift;
        }
        return start;
    }

    private Lifted<TransportAnswer> lift(PlanOracle oracle, Dual dual, Attempt attempt) {
        Point inner = attempt.point();
        Point point = new Point(new double[rows.count()]);
        double[] wanted = margins.joined(margins.demand());
        double total = oracle instanceof UnbalancedPlans soft ? massOf(soft) : margins.scale();
        Checks.that(
                total > 1e-290 && total < 1e290,
                "the plan's total is beyond what doubles can hold; rescale the costs or rho");
        Plan plan = oracle.plan(total);
        PlanAudit audit = new PlanAudit(plan, weights.stated().costs(), oracle::meanCost, dual.monitor);
        System.arraycopy(audit.sums, 0, point.ax, 0, rows.zones());
        point.mass = Arrays.stream(point.ax, 0, origins).sum();
        oracle.originMultipliers(point.lambda);
        for (int i = 0; i < origins; i++) {
            boolean slack = Double.isNaN(supply[i])
                    || supply[i] == 0
                    || (margins.isPartial() && plan.at().masses[i] < supply[i] * (1 - 1e-14));
            point.lambda[i] = slack
                    ? 0
                    : Math.min(
                            point.lambda[i] + StrictMath.log(total),
                            margins.isPartial() ? 0 : Double.POSITIVE_INFINITY);
        }
        System.arraycopy(inner.lambda, 0, point.lambda, origins, inner.lambda.length);
        Arrays.fill(point.ax, rows.zones(), rows.count(), point.mass);
        Vectors.copy(point.ax, point.sizes);
        double[] duals = point.lambda.clone();
        double objective = Vectors.dot(point.lambda, point.ax) - (margins.fixTotal() ? 0 : point.mass);
        if (oracle instanceof UnbalancedPlans soft) {
            objective += penalise(soft, total, point.ax, duals, wanted);
        }
        // The certificate scales its bound on the gap by this figure, so it must be the one that the method stopped by.
        double scale = (Vectors.dot(inner.lambda, inner.ax) - inner.psi) * (total / margins.scale());
        point.psi = Vectors.dot(point.lambda, point.ax) - scale;
        double[] direction = attempt.direction();
        double[] potentials = potentials(duals);
        Goal goal = goal(wanted, total);
        System.arraycopy(dual.goal.leeway(), 0, goal.leeway(), origins, dual.rows());
        return new Lifted<>(
                new TransportAnswer(plan, potentials, point.mass, weights.statedAlpha(), audit.meanCost()),
                new Evidence(
                        goal,
                        point,
                        duals,
                        objective - scale + (margins.fixTotal() ? weights.offset(point.mass) : 0),
                        direction == null ? null : rows.claimFrom(direction),
                        Audit.withFault(
                                audit.fault(PlanAudit.formula(weights.stated(), weights.statedAlpha(), potentials)))));
    }

    private double massOf(UnbalancedPlans soft) {
        return Margins.size(demand) * StrictMath.exp(-shortfall(soft));
    }

    /** Returns ln(the destinations' total over the mass), in a form that keeps its digits under a huge penalty. */
    private double shortfall(UnbalancedPlans soft) {
        double received = Margins.size(demand);
        return (penalty.origins() * StrictMath.log(received / Margins.size(supply))
                        + StrictMath.log(received)
                        - soft.value())
                / (1 + penalty.origins() + penalty.destinations());
    }

    /** Shifts the duals to where each zone's trips are its margin times exp(−multiplier/r), makes those the targets, and returns the penalties. */
    private double penalise(UnbalancedPlans soft, double total, double[] sums, double[] duals, double[] wanted) {
        double shift = soft.destinationTerm() + penalty.destinations() * shortfall(soft);
        SideRule[] sides = {
            SideRule.penalised(wanted, 1, penalty.origins()), SideRule.penalised(wanted, 1, penalty.destinations())
        };
        double sum = 0;
        for (int zone = 0; zone < rows.zones(); zone++) {
            SideRule stated = sides[zone < origins ? 0 : 1];
            sum += stated.weight() < Margins.Rho.FIXED ? stated.penalty(zone, sums[zone]) : 0;
            duals[zone] += zone < origins ? -shift : shift;
            wanted[zone] = zone >= origins
                    ? total * soft.impliedMargins()[zone - origins]
                    : supply[zone] == 0 ? 0 : stated.implied(zone, duals[zone]);
        }
        return sum;
    }

    /** Sinks the duals of the empty zones, and returns all with the multiplier of the mass added to the origins'. */
    private double[] potentials(double[] duals) {
        double ofMass = margins.isPartial() ? duals[rows.zones()] : 0;
        double[] potentials = Arrays.copyOf(duals, rows.zones());
        for (int i = 0; i < origins; i++) {
            potentials[i] += ofMass;
        }
        rows.pairs().sinkEmptyZones(potentials, -alpha);
        double[] trips = margins.joined(margins.demand());
        for (int zone = 0; zone < potentials.length; zone++) {
            duals[zone] = trips[zone] == 0 ? potentials[zone] - (zone < origins ? ofMass : 0) : duals[zone];
        }
        return potentials;
    }

    private Goal goal(double[] wanted, double total) {
        double[] ones = new double[rows.count()];
        Arrays.fill(ones, 1);
        return Goal.of(rows.targets(wanted, total, 0), costs.ranges(ones, false), Total.atMost(total), false);
    }
}
