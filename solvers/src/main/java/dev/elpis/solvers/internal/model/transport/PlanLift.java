package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.PlanOracle;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.UnbalancedPlans;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Snapshot;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Forms the plan at an oracle's point, audits it, and restates the multipliers for all of the user's rows. */
final class PlanLift implements Lowered.Lift<TransportAnswer> {
    private final Deterrence.Folded weights;
    private final MarginRows rows;
    private final Margins margins;
    private final double[] supply;
    private final PlanOracle oracle;
    private final Dual dual;
    private final int massUnit;
    private final boolean symmetric;

    private final boolean costRow;
    private final @Nullable Penalties penalties;
    private @Nullable Lifted<TransportAnswer> last;

    /** {@code supply} has 0 for the origins that no trips can reach. The dual counts trips in units of 2^massUnit. */
    PlanLift(
            Deterrence.Folded weights,
            MarginRows rows,
            Margins.Rho penalty,
            double[] supply,
            PlanOracle oracle,
            Dual dual,
            int massUnit,
            boolean symmetric) {
        this.weights = weights;
        this.rows = rows;
        this.supply = supply;
        this.oracle = oracle;
        this.dual = dual;
        this.massUnit = massUnit;
        this.symmetric = symmetric;
        margins = rows.margins();
        costRow = !Double.isNaN(rows.meanCost());
        penalties = oracle instanceof UnbalancedPlans soft ? Penalties.of(soft, penalty, supply, rows) : null;
    }

    /** Returns the plan without any trips: the answer to margins of 0, or else what goes with a claim. */
    static Lifted<TransportAnswer> empty(
            Deterrence.Folded weights, MarginRows rows, @Nullable Claim claim, Monitor monitor) {
        Plan plan = Plan.empty(weights.costs());
        double[] duals = new double[rows.count()];
        double alpha = Double.isNaN(weights.alpha()) ? 0 : weights.alpha();
        if (claim == null) {
            rows.pairs().sinkEmptyZones(duals, -alpha);
            Optional.ofNullable(monitor.settings().output).ifPresent(out -> Kernels.write(plan, out, monitor.team()));
        }
        Margins margins = rows.margins();
        Goal goal = goal(rows, margins.joined(margins.demand()), claim == null ? 0 : margins.scale());
        double stated = Double.isNaN(weights.alpha()) ? 0 : weights.statedAlpha();
        Audit audit = claim == null ? Audit.withFault(null) : Audit.ofNothing();
        return new Lifted<>(
                new TransportAnswer(plan, Arrays.copyOf(duals, rows.zones()), 0, stated, Double.NaN),
                new Evidence(goal, new Point(new double[duals.length]), duals, 0, claim, audit));
    }

    /** Returns the goal of all rows. The entries of a margin that is 0 do not count under a fixed total. */
    private static Goal goal(MarginRows rows, double[] wanted, double total) {
        boolean exact = rows.margins().isExact() && total > 0;
        boolean costRow = !Double.isNaN(rows.meanCost());
        double[] live = exact ? wanted : Vectors.filled(rows.count() - (costRow ? 1 : 0), 1);
        Total sum = exact ? Total.exactly(total) : total > 0 ? Total.atMost(total) : Total.FREE;
        return Goal.of(rows.targets(wanted, total, 0), rows.allowed().ranges(live, costRow), sum, false);
    }

    /** Returns what was lifted last. */
    Lifted<TransportAnswer> last() {
        return Objects.requireNonNull(last);
    }

    @Override
    public Lifted<TransportAnswer> apply(Attempt attempt) {
        if (attempt.isBrokenOff()) {
            last = lastWhole();
            return last;
        }
        Point inner = attempt.point();
        double tolerance = dual.monitor.settings().tolerance;
        if (symmetric && attempt.stop() == Stop.CONVERGED) {
            Symmetry.settle(oracle, dual, inner, supply);
        }
        double total = penalties == null ? margins.scale() : penalties.total();
        Plan plan = oracle.plan(total);
        Point point = multipliers(inner, plan, total);
        boolean equal = symmetric && Symmetry.equalise(plan.at(), point.lambda, tolerance);
        plan = equal ? Plan.of(plan.costs(), plan.at()) : plan;

        PlanAudit audit = new PlanAudit(plan, weights.stated().costs(), oracle::meanCost, dual.monitor);
        double[] wanted = margins.joined(margins.demand());
        String fault = measure(audit, inner, point, total);
        double[] duals = point.lambda.clone();
        double offset = penalties == null ? 0 : penalties.settle(point.ax, duals, wanted);
        double[] potentials = potentials(duals, point, plan.at().factor, total);
        if (equal) {
            Symmetry.average(duals);
            Symmetry.average(potentials);
        }

        Goal goal = goal(rows, wanted, total).withLastOffset(dual.goal.offsets()[dual.rows() - 1]);
        int skipped = rows.count() - oracle.rows();
        for (int j = 0; j < oracle.rows(); j++) {
            goal.leeway()[skipped + j] =
                    massUnit == 0 ? dual.goal.leeway()[j] : Math.scalb(dual.goal.leeway()[j], massUnit);
        }
        double[] direction = attempt.direction();
        double alpha = costRow ? 0 - plan.at().factor : weights.statedAlpha();
        double doubt =
                margins.isExact() && (hasOneZone(margins.supply()) || hasOneZone(margins.demand())) ? 0 : point.doubt();
        Claim claim = direction == null
                ? null
                : rows.claimFrom(Arrays.copyOfRange(direction, supply.length - skipped, direction.length));
        fault = fault != null ? fault : audit.fault(PlanAudit.formula(weights.stated(), alpha, potentials));
        offset += margins.fixTotal() ? weights.offset(point.mass) : 0;
        Audit found = Audit.withFault(fault).doubting(doubt);
        last = new Lifted<>(
                new TransportAnswer(plan, potentials, point.mass, alpha, audit.meanCost()),
                new Evidence(goal, point, duals, offset, claim, found));
        return last;
    }

    /** Restates a point for the listener. The origins' multipliers are those of the last pass. */
    Snapshot snapshot(Point inner) {
        Snapshot own = dual.snapshot(inner);
        double total = penalties == null ? margins.scale() : penalties.anyTotal();
        double[] duals = multipliers(inner, oracle.plan(total), total).lambda;
        if (penalties != null) {
            penalties.shift(duals);
            return new Snapshot(duals, penalties.dualValue(margins), own.gap() * (total / margins.scale()));
        }
        // The oracle counts −ln T for each trip. Only trips from fixed origins have that term, and for Σ x ln x − x
        // they have a 1 too.
        double fixed = margins.isPartial() ? 0 : Margins.size(supply);
        double offset = (fixed - total) * Vectors.log(total) - fixed + total * massUnit * StrictMath.log(2);
        return own.with(duals).plus(offset + (margins.fixTotal() ? total + weights.offset(total) : 0));
    }

    /**
     * Returns the plan of the last whole pass with that pass's own sums, since there is no time for another. It may be
     * that of a stage in α.
     */
    private Lifted<TransportAnswer> lastWhole() {
        Plan plan = oracle.lastWholePlan(margins.scale());
        Scalings at = plan.at();
        Optional.ofNullable(dual.monitor.settings().output)
                .ifPresent(out -> Kernels.write(plan, out, dual.monitor.team()));
        double[] ofOrigins = Vectors.of(supply.length, i -> Vectors.log(at.scale(i)) - at.references[i]);
        double[] potentials = Vectors.map(
                Vectors.concat(ofOrigins, at.mu), own -> Double.isFinite(own) ? own : -Rounding.VANISHING_LOG);
        Evidence evidence = Evidence.unmeasured(
                goal(rows, margins.joined(margins.demand()), margins.scale()), Arrays.copyOf(potentials, rows.count()));
        System.arraycopy(at.masses, 0, evidence.point().ax, 0, supply.length);
        System.arraycopy(at.trips, 0, evidence.point().ax, supply.length, at.mu.length);
        double alpha = weights.costs() == weights.stated().costs() ? 0 - at.factor : weights.statedAlpha();
        return new Lifted<>(new TransportAnswer(plan, potentials, Vectors.sum(at.masses), alpha, Double.NaN), evidence);
    }

    /** If all trips of a side belong to one zone, the margins are the plan, whatever the logits. */
    private static boolean hasOneZone(double[] trips) {
        int live = 0;
        for (int zone = 0; zone < trips.length && live < 2; zone++) {
            live += trips[zone] != 0 ? 1 : 0;
        }
        return live == 1;
    }

    /**
     * Returns the multipliers of all rows. Under exact margins the origins' are per unit of the total, and ψ has the
     * rest.
     */
    private Point multipliers(Point inner, Plan plan, double total) {
        Point point = new Point(new double[rows.count()]);
        oracle.originMultipliers(point.lambda);
        System.arraycopy(inner.lambda, 0, point.lambda, rows.count() - oracle.rows(), oracle.rows());
        for (int i = 0; i < supply.length && !margins.isExact(); i++) {
            boolean slack = Double.isNaN(supply[i])
                    || supply[i] == 0
                    || (margins.isPartial() && plan.at().masses[i] < supply[i] * (1 - 1e-14));
            double own = point.lambda[i] + StrictMath.log(total);
            point.lambda[i] = slack ? 0 : margins.isPartial() ? Math.min(own, 0) : own;
        }
        return point;
    }

    /** Fills in the audit's sums, their sizes and ψ. Returns a fault or null. */
    private @Nullable String measure(PlanAudit audit, Point inner, Point point, double total) {
        System.arraycopy(audit.sums, 0, point.ax, 0, rows.zones());
        if (!margins.isExact()) {
            point.mass = Arrays.stream(point.ax, 0, supply.length).sum();
            Arrays.fill(point.ax, rows.zones(), rows.count(), point.mass);
            Vectors.copy(point.ax, point.sizes);
            point.psi = margins.fixTotal() ? 0 : point.mass;
            return null;
        }
        double off = Math.max(
                Vectors.meetTotal(point.ax, 0, supply.length, total),
                Vectors.meetTotal(point.ax, supply.length, rows.zones(), total));
        for (int zone = 0; zone < rows.zones(); zone++) {
            point.sizes[zone] = Vectors.indicatorSize(
                    margins.trips(zone) / total, point.ax[zone] > total ? total : point.ax[zone], total);
        }
        point.mass = total;
        // The origins' multipliers make Z equal to 1, unless they are the method's own.
        point.psi = oracle.rows() == rows.count() ? inner.psi : -total * Vectors.log(total);
        if (costRow) {
            point.ax[rows.zones()] = audit.meanCost() * total;
            dual.measureSizes(inner);
            point.sizes[rows.zones()] = Math.scalb(inner.sizes[oracle.rows() - 1], massUnit);
        }
        return off <= Allowances.total(dual.monitor.settings().tolerance)
                ? null
                : "the plan's trips miss their total by a share of " + Words.number(off, 2);
    }

    /**
     * Returns the duals with the multiplier of the total or of the mass added to the origins'. Both are lowered for the
     * empty zones.
     */
    private double[] potentials(double[] duals, Point point, double factor, double total) {
        double ofTotal = margins.isExact() ? -point.psi / total : margins.isPartial() ? duals[rows.zones()] : 0;
        double[] potentials = Arrays.copyOf(duals, rows.zones());
        for (int i = 0; i < supply.length; i++) {
            potentials[i] += ofTotal;
        }
        rows.pairs().sinkEmptyZones(potentials, factor);
        for (int zone = 0; zone < potentials.length; zone++) {
            duals[zone] =
                    margins.trips(zone) == 0 ? potentials[zone] - (zone < supply.length ? ofTotal : 0) : duals[zone];
        }
        return potentials;
    }
}
