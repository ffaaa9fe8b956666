package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.Plan;
import dev.elpis.kernel.internal.spi.PlanOracle;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Targets;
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
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Transport, on the oracle that suits the method. One of {@code alpha} and {@code meanCost} is NaN.
 *
 * @param demand the destinations, rescaled to the total of the origins
 * @param givenDemand the destinations as the user gave them, for which a proof must hold
 */
public record TransportModel(
        Costs costs,
        double[] supply,
        double[] demand,
        double[] givenDemand,
        double total,
        double alpha,
        double meanCost,
        List<String> originNames,
        List<String> destinationNames)
        implements Model<Plan> {

    public String rowName(int row) {
        Checks.index("row", row, rows());
        int destination = row - supply.length;
        if (destination < 0) {
            return "origin " + (originNames.isEmpty() ? row : originNames.get(row));
        }
        return destination == demand.length
                ? "the total cost"
                : "destination " + (destinationNames.isEmpty() ? destination : destinationNames.get(destination));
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
    public Optional<Lifted<Plan>> obviousConflict(Monitor monitor) {
        int zone = pairs().isolatedZone();
        if (zone < 0) {
            return Optional.empty();
        }
        double[] y = new double[rows()];
        y[zone] = 1;
        String lack = " has " + Words.number(targets()[zone]) + " trips, but no allowed "
                + (zone < supply.length ? "destination" : "origin") + " with trips";
        Claim claim = claim(y, (distance, name) -> name.apply(zone) + lack);
        Plan empty = new Plan(costs, new double[demand.length], costRow() ? 0 : -alpha);
        return Optional.of(new Lifted<>(empty, evidence(new Point(new double[rows()]), claim)));
    }

    @Override
    public Lowered<Plan> lower(Monitor monitor) {
        double[] shares = Arrays.stream(supply).map(trips -> trips / total).toArray();
        Method method = monitor.settings().method();
        boolean bothMargins = method != Method.AUTO && method != Method.BALANCING;
        PlanOracle oracle =
                Kernels.transport(costs, shares, demand, costRow() ? 0 : alpha, costRow(), bothMargins, monitor.team());
        int skipped = rows() - oracle.rows();
        TargetSet set = TargetSet.of(Targets.equalTo(Arrays.copyOfRange(targets(), skipped, rows())));
        Dual dual = Dual.of(Kernels.withTotal(oracle, total, false), set, Total.exactly(total), monitor);
        double[] start = Arrays.copyOfRange(monitor.settings().start(rows()), skipped, rows());
        return new Lowered<>(dual, dual.rows(), start, new double[dual.rows()], attempt -> {
            if (costRow()) {
                dual.measureSizes(attempt.point());
            }
            monitor.countPass(oracle.passCost());
            return lift(oracle, attempt.point(), attempt.direction());
        });
    }

    private Lifted<Plan> lift(PlanOracle oracle, Point point, double @Nullable [] direction) {
        Plan plan = oracle.plan(total);
        Point whole = new Point(new double[rows()]);
        oracle.originMultipliers(whole.lambda);
        System.arraycopy(point.lambda, 0, whole.lambda, rows() - oracle.rows(), oracle.rows());
        Vectors.copy(plan.sums(), whole.ax);
        whole.sizes[rows() - 1] = point.sizes[oracle.rows() - 1];
        pairs().sinkEmptyZones(whole.lambda, plan.factor());
        // The origins' multipliers make Z equal to 1, unless they are the method's own.
        whole.psi = oracle.rows() == rows() ? point.psi : -total * StrictMath.log(total);
        return new Lifted<>(plan, evidence(whole, direction == null ? null : claim(oracle, direction)));
    }

    private Evidence evidence(Point point, @Nullable Claim claim) {
        double[] targets = targets();
        int zones = supply.length + demand.length;
        for (int j = 0; j < zones; j++) {
            point.sizes[j] = Vectors.indicatorSize(targets[j] / total, Math.min(total, point.ax[j]), total);
        }
        point.mass = total;
        Goal goal = Goal.of(
                TargetSet.of(Targets.equalTo(targets)),
                costs.spread(Arrays.copyOf(targets, zones), costRow()),
                Total.exactly(total),
                false);
        return new Evidence(goal, point, point.lambda, 0, claim);
    }

    /** Restates a direction for all rows. An origin that was solved for gets the entry that offsets its best pair. */
    private Claim claim(PlanOracle oracle, double[] direction) {
        double[] y = new double[rows()];
        System.arraycopy(direction, 0, y, rows() - direction.length, direction.length);
        if (direction.length < rows()) {
            double[] steepest = oracle.steepest(direction);
            for (int i = 0; i < supply.length; i++) {
                y[i] = 0 - steepest[i];
            }
        }
        if (!costRow() || y[rows() - 1] == 0) {
            return claim(y, Claim.clash(Claim.rowsOf(y, rows())));
        }
        return claim(y, (distance, name) -> {
            double bound = meanCost - distance * Vectors.norm(y) / y[rows() - 1] / total;
            return "no plan with these margins has a mean cost of " + Words.number(meanCost) + "; it is at "
                    + (bound > meanCost ? "least " : "most ") + Words.number(bound);
        });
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
