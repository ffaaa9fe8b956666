package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.SeparableObjective;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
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
        BoxedObjective objective,
        @Nullable LogPrior logPrior) implements Model<double[]> {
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
                Kernels.boundedEntropy(logPrior, pinned.lower(), pinned.upper()),
                LogPrior.of(logPrior));
    }

    public static SeparableModel chiSquare(
            LinearOperator matrix, TargetSet targets, Total total, Bounds bounds, double[] prior) {
        Bounds pinned = bounds.pinned(i -> prior[i] == 0);
        return new SeparableModel(
                matrix, targets, total, Kernels.chiSquare(prior, pinned.lower(), pinned.upper()), null);
    }

    public static SeparableModel custom(
            LinearOperator matrix, TargetSet targets, Total total, Bounds bounds, SeparableObjective objective) {
        return new SeparableModel(
                matrix,
                targets,
                total,
                new UserObjective(objective, bounds.lower(), bounds.upper(), cause -> {}),
                null);
    }

    @Override
    public Optional<Lifted<double[]>> obviousConflict(Monitor monitor) {
        double least = Arrays.stream(objective.lower).sum();
        double most = Arrays.stream(objective.upper).sum();
        if (!(Math.max(least - total.high(), total.low() - most) > ROUNDING * total.scale())) {
            return Optional.empty();
        }
        String cause = "the bounds let the total reach only " + Words.number(least) + " to " + Words.number(most)
                + ", but it must be " + (total.fixed() ? "" : "at most ") + Words.number(total.high());
        Rows<ColumnOracle> rows = rows(monitor);
        Point point = new Point(new double[rows.dual.rows()]);
        double[] y = new double[rows.dual.rows()];
        y[matrix.rows()] = least > total.high() ? -1 : 1;
        rows.dual.evaluate(point, null);
        Lifted<double[]> lifted = Primal.lift(rows, matrix.columns(), Attempt.of(Stop.REFUTED, point));
        Evidence evidence = lifted.evidence();
        return Optional.of(new Lifted<>(
                lifted.answer(),
                new Evidence(evidence.goal(), point, evidence.duals(), 0, rows.claim(y, (distance, name) -> cause))));
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        Rows<ColumnOracle> rows = rows(monitor);
        Dual dual = rows.dual;
        double[] given = monitor.settings().start(matrix.rows());
        double[] start = withTotalMet(dual, given);
        boolean needsOrigin = monitor.settings().method() != Method.AUTO && Vectors.norm(given) > 0;
        double[] origin = needsOrigin ? withTotalMet(dual, new double[given.length]) : start.clone();
        return new Lowered<>(
                dual, given.length, start, origin, attempt -> Primal.lift(rows, matrix.columns(), attempt));
    }

    private Rows<ColumnOracle> rows(Monitor monitor) {
        LinearOperator own = WatchedOperator.of(matrix, monitor);
        BoxedObjective watched = objective instanceof UserObjective user ? user.reportingTo(monitor::fail) : objective;
        Function<LinearOperator, ColumnOracle> oracle =
                operator -> Kernels.separable(operator, watched, total.high(), monitor.team(), monitor::stopped);
        return new Rows<>(
                oracle.apply(own), centres -> oracle.apply(Kernels.centred(own, centres)), targets, total, monitor);
    }

    /** Appends the multiplier at which Σx meets the total, which results do not report, by safeguarded Newton steps. */
    private double[] withTotalMet(Dual dual, double[] lambda) {
        int row = lambda.length;
        Point point = new Point(Arrays.copyOf(lambda, row + 1));
        double[] curvature = new double[row + 1];
        double shift = total.fixed() && logPrior != null
                ? 1 + StrictMath.log(total.high() / matrix.columns()) - logPrior.max()
                : 0;
        double low = Double.NEGATIVE_INFINITY;
        double high = total.fixed() ? Double.POSITIVE_INFINITY : 0;
        for (int k = 0; k < MAX_BISECTIONS && total.high() < Double.POSITIVE_INFINITY; k++) {
            point.lambda[row] = shift;
            dual.evaluate(point, curvature);
            double sum = point.ax[row];
            double excess = sum - total.high();
            if (Math.abs(excess) <= ROUNDING * total.scale()
                    || (excess < 0 && shift == high)
                    || dual.monitor.interruption() != null) {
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
