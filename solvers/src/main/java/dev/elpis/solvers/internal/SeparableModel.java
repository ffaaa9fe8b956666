package dev.elpis.solvers.internal;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.Checks;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.oracle.BoundedEntropy;
import dev.elpis.kernel.internal.oracle.BoxedObjective;
import dev.elpis.kernel.internal.oracle.ChiSquare;
import dev.elpis.kernel.internal.oracle.LogPrior;
import dev.elpis.kernel.internal.oracle.SeparableOracle;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.SeparableObjective;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Run;
import dev.elpis.solvers.internal.dual.Vectors;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A separable objective within bounds, where the total is one more row.
 *
 * @param logPrior for entropy, whose multiplier of the total has a good first guess; else null
 */
public record SeparableModel(
        LinearOperator matrix,
        TargetSet targets,
        Total total,
        Bounds bounds,
        BoxedObjective objective,
        @Nullable LogPrior logPrior)
        implements ColumnModel {
    /** Bounds whose sum is the total may miss it by rounding. */
    private static final double ROUNDING = 1e-12;

    private static final int MAX_BISECTIONS = 40;

    public static SeparableModel entropy(
            LinearOperator matrix, TargetSet targets, Total total, Bounds bounds, double[] logPrior) {
        Checks.nonNegative("lower", bounds.lower());
        Bounds pinned = bounds.pinned(i -> logPrior[i] == Double.NEGATIVE_INFINITY);
        return new SeparableModel(
                matrix,
                targets,
                total,
                pinned,
                new BoundedEntropy(logPrior, pinned.lower(), pinned.upper()),
                LogPrior.of(logPrior));
    }

    public static SeparableModel chiSquare(
            LinearOperator matrix, TargetSet targets, Total total, Bounds bounds, double[] prior) {
        Bounds pinned = bounds.pinned(i -> prior[i] == 0);
        return new SeparableModel(
                matrix, targets, total, pinned, new ChiSquare(prior, pinned.lower(), pinned.upper()), null);
    }

    public static SeparableModel custom(
            LinearOperator matrix, TargetSet targets, Total total, Bounds bounds, SeparableObjective objective) {
        return new SeparableModel(
                matrix, targets, total, bounds, new UserObjective(objective, bounds.lower(), bounds.upper()), null);
    }

    @Override
    public int columns() {
        return matrix.columns();
    }

    @Override
    public Outcome solve(Run run, double[] x) {
        Engine.refuseBalancing(run);
        int rows = matrix.rows();
        SeparableOracle oracle = new SeparableOracle(Layout.of(matrix), objective, total.high(), run.team);
        Dual dual = Dual.of(oracle, targets.withRange(total.low(), total.high()), total.scale(), run);
        Engine.Primal primal = ax -> {
            run.countPass(oracle.passCost());
            oracle.primal(x);
        };
        Conflict conflict = unreachableTotal();
        if (conflict != null) {
            Outcome outcome = Engine.conclude(
                    dual,
                    rows,
                    Attempt.at(Status.INFEASIBLE, new double[rows + 1]),
                    Accuracy.of(run.settings),
                    -1,
                    primal);
            return outcome.restated(outcome.lambda(), outcome.objective(), outcome.residual(), conflict);
        }
        double[] given = run.settings.start(rows);
        double[] start = withTotalMet(dual, given);
        boolean needsOrigin = run.settings.method() != Method.AUTO && Vectors.norm(given) > 0;
        return Engine.solve(
                dual, rows, needsOrigin ? withTotalMet(dual, new double[rows]) : start.clone(), start, primal);
    }

    private @Nullable Conflict unreachableTotal() {
        double least = Arrays.stream(bounds.lower()).sum();
        double most = Arrays.stream(bounds.upper()).sum();
        double miss = Math.max(least - total.high(), total.low() - most);
        if (!(miss > ROUNDING * total.scale())) {
            return null;
        }
        String cause = "the bounds let the total reach only " + Words.number(least) + " to " + Words.number(most)
                + ", but it must be " + (total.fixed() ? "" : "at most ") + Words.number(total.high());
        return new Conflict(new double[matrix.rows()], miss, String::valueOf, name -> cause);
    }

    /** Appends the multiplier at which Σx meets the total, which results do not report, by safeguarded Newton steps. */
    private double[] withTotalMet(Dual dual, double[] lambda) {
        int row = lambda.length;
        Point point = new Point(Arrays.copyOf(lambda, row + 1));
        double[] curvature = new double[row + 1];
        double shift =
                total.fixed() && logPrior != null ? 1 + StrictMath.log(total.high() / columns()) - logPrior.max() : 0;
        double low = Double.NEGATIVE_INFINITY;
        double high = total.fixed() ? Double.POSITIVE_INFINITY : 0;
        for (int k = 0; k < MAX_BISECTIONS && total.high() < Double.POSITIVE_INFINITY; k++) {
            point.lambda[row] = shift;
            dual.evaluate(point, curvature);
            double sum = point.ax[row];
            double excess = sum - total.high();
            if (Math.abs(excess) <= ROUNDING * total.scale()
                    || (excess < 0 && shift == high)
                    || dual.run.interruption() != null) {
                break;
            }
            if (excess < 0) {
                low = shift;
            } else {
                high = shift;
            }
            double change = logPrior != null && sum > 0 ? sum * StrictMath.log(sum / total.high()) : excess;
            double reach = StrictMath.pow(4, k + 1);
            double next = shift - Math.max(-reach, Math.min(reach, change / curvature[row]));
            shift = next > low && next < high ? next : (low + high) / 2;
            if (!Double.isFinite(shift)) {
                break;
            }
        }
        return point.lambda;
    }
}
