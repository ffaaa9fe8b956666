package dev.elpis.solvers.internal;

import dev.elpis.kernel.internal.Checks;
import dev.elpis.kernel.internal.transport.BothMarginsOracle;
import dev.elpis.kernel.internal.transport.Costs;
import dev.elpis.kernel.internal.transport.DestinationOracle;
import dev.elpis.kernel.internal.transport.Plan;
import dev.elpis.kernel.internal.transport.TransportOracle;
import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Run;
import dev.elpis.solvers.internal.dual.TotalOracle;
import dev.elpis.solvers.internal.dual.Vectors;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Transport on the oracle that suits the method. One of {@code alpha} and {@code meanCost} is NaN. */
public record TransportModel(
        Costs costs,
        double[] supply,
        double[] demand,
        double total,
        double alpha,
        double meanCost,
        List<String> originNames,
        List<String> destinationNames) {
    /** The figures, the plan, and the mean cost of that plan. */
    public record Solved(Outcome outcome, Plan plan, double meanCost) {}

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
        return DoubleStream.concat(
                        DoubleStream.concat(Arrays.stream(supply), Arrays.stream(demand)),
                        DoubleStream.of(meanCost * total))
                .limit(rows())
                .toArray();
    }

    public Solved solve(Run run) {
        if (costRow()) {
            Engine.refuseBalancing(run);
        }
        double[] targets = targets();
        double[] start = run.settings.start(rows());
        Conflict isolated = isolatedZone(targets);
        if (isolated != null) {
            Outcome outcome =
                    Outcome.of(run, Status.INFEASIBLE, new double[rows()], 0, Vectors.norm(targets), 0, -1, isolated);
            return new Solved(outcome, new Plan(costs, costRow() ? 0 : -alpha), Double.NaN);
        }
        TransportOracle oracle = oracle(run);
        int skipped = supply.length - oracle.firstDestination();
        TargetSet set = TargetSet.of(Targets.equalTo(Arrays.copyOfRange(targets, skipped, rows())));
        Dual dual = Dual.of(new TotalOracle(oracle, total, false), set, total, run);
        AtomicReference<Plan> formed = new AtomicReference<>();
        Outcome outcome = Engine.solve(
                dual, dual.rows(), new double[dual.rows()], Arrays.copyOfRange(start, skipped, rows()), ax -> {
                    run.countPass(oracle.passCost());
                    Plan plan = oracle.plan(total);
                    System.arraycopy(plan.sums(), skipped, ax, 0, ax.length);
                    formed.set(plan);
                });
        Plan plan = Objects.requireNonNull(formed.get());
        double[] sums = plan.sums();
        double[] lambda = new double[rows()];
        oracle.originMultipliers(lambda);
        System.arraycopy(outcome.lambda(), 0, lambda, skipped, dual.rows());
        double[] miss = new double[rows()];
        Vectors.subtract(sums, targets, miss);
        Infeasibility proof = outcome.proof();
        Outcome restated = outcome.restated(
                lambda, outcome.objective(), Vectors.norm(miss), proof == null ? null : named(proof, oracle, targets));
        return new Solved(restated, plan, sums[sums.length - 1] / total);
    }

    private TransportOracle oracle(Run run) {
        double[] shares = Arrays.stream(supply).map(trips -> trips / total).toArray();
        double given = costRow() ? 0 : alpha;
        Method method = run.settings.method();
        return method == Method.AUTO || method == Method.BALANCING
                ? new DestinationOracle(costs, shares, demand, given, costRow(), run.team)
                : new BothMarginsOracle(costs, shares, demand, given, costRow(), run.team);
    }

    /** Looks for a zone with trips that no allowed pair joins to another with trips. */
    private @Nullable Conflict isolatedZone(double[] targets) {
        boolean[] joined = new boolean[supply.length + demand.length];
        long unreached = Arrays.stream(demand).filter(trips -> trips > 0).count();
        for (int i = 0; i < supply.length; i++) {
            double[] row = costs.row(i);
            for (int k = 0; k < row.length && supply[i] > 0 && (unreached > 0 || !joined[i]); k++) {
                int j = costs.destination(i, k);
                if (row[k] == Double.POSITIVE_INFINITY || demand[j] == 0) {
                    continue;
                }
                unreached -= joined[supply.length + j] ? 0 : 1;
                joined[i] = true;
                joined[supply.length + j] = true;
            }
        }
        for (int zone = 0; zone < joined.length; zone++) {
            if (joined[zone] || targets[zone] == 0) {
                continue;
            }
            int row = zone;
            double[] y = new double[rows()];
            y[row] = 1;
            String other = row < supply.length ? "destination" : "origin";
            return conflict(
                    y,
                    targets[row],
                    name -> name.apply(row) + " has " + Words.number(targets[row]) + " trips, but no allowed " + other
                            + " with trips");
        }
        return null;
    }

    /** Restates a proof for all rows: where the origins were solved for, each gets the entry that offsets its best pair. */
    private Conflict named(Infeasibility proof, TransportOracle oracle, double[] targets) {
        double[] own = proof.direction();
        double[] y = new double[rows()];
        System.arraycopy(own, 0, y, rows() - own.length, own.length);
        if (own.length < rows()) {
            double[] steepest = oracle.steepest(own);
            for (int i = 0; i < supply.length; i++) {
                y[i] = 0 - steepest[i];
            }
        }
        double distance = proof.distance() * Vectors.norm(own) / Vectors.norm(y);
        if (!costRow() || y[rows() - 1] == 0) {
            return conflict(y, distance, Conflict.clash(Conflict.rowsOf(y), distance));
        }
        double bound = (targets[rows() - 1] - distance * Vectors.norm(y) / y[rows() - 1]) / total;
        return conflict(
                y,
                distance,
                name -> "no plan with these margins has a mean cost of " + Words.number(meanCost) + "; it is at "
                        + (bound > meanCost ? "least " : "most ") + Words.number(bound));
    }

    /** Adds the zones without trips that a proof relies on, so that it holds over all allowed pairs. */
    private Conflict conflict(double[] y, double distance, Function<IntFunction<String>, String> cause) {
        double costFactor = costRow() ? y[rows() - 1] : 0;
        double ceiling = Double.NEGATIVE_INFINITY;
        for (int round = 0; round < 2; round++) {
            for (int i = 0; i < supply.length; i++) {
                for (int k = 0; k < costs.row(i).length; k++) {
                    int j = costs.destination(i, k);
                    if (costs.row(i)[k] == Double.POSITIVE_INFINITY) {
                        continue;
                    }
                    double height = y[i] + y[supply.length + j] + costFactor * costs.row(i)[k];
                    if (supply[i] > 0 && demand[j] > 0) {
                        ceiling = Math.max(ceiling, height);
                    } else if (round == 1) {
                        y[demand[j] == 0 ? supply.length + j : i] -=
                                Math.max(0, height - (ceiling == Double.NEGATIVE_INFINITY ? 0 : ceiling));
                    }
                }
            }
        }
        return new Conflict(y, distance, this::rowName, cause);
    }
}
