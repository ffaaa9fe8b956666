package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.SeparableObjective;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.targets.TargetSet;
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

    /** Σ x ln(x/ξ) − x + ξ without a total. That is entropy with the prior e·ξ, plus Σξ. */
    public static Model<double[]> freeEntropy(
            LinearOperator matrix, TargetSet targets, Bounds bounds, double[] logPrior) {
        double sum = Checks.positive(
                "the sum of the prior",
                Arrays.stream(logPrior).map(StrictMath::exp).sum());
        return entropy(
                        matrix,
                        targets,
                        Total.free(sum),
                        bounds,
                        Arrays.stream(logPrior).map(log -> log + 1).toArray())
                .andThen(lifted ->
                        new Lifted<>(lifted.answer(), lifted.evidence().plus(sum)));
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
        return totalRow()
                .conflict(
                        Arrays.stream(objective.lower).sum(),
                        Arrays.stream(objective.upper).sum(),
                        () -> rows(monitor),
                        (rows, attempt) -> Primal.lift(rows, matrix, attempt));
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        Rows<ColumnOracle> rows = rows(monitor);
        return totalRow().lower(rows.dual, attempt -> Primal.lift(rows, matrix, attempt));
    }

    private Rows<ColumnOracle> rows(Monitor monitor) {
        LinearOperator own = WatchedOperator.of(matrix, monitor);
        BoxedObjective watched = objective instanceof UserObjective user ? user.reportingTo(monitor::fail) : objective;
        Function<LinearOperator, ColumnOracle> oracle =
                operator -> Kernels.separable(operator, watched, total.high(), monitor.team(), monitor::stopped);
        return new Rows<>(
                oracle.apply(own), centres -> oracle.apply(Kernels.centred(own, centres)), targets, total, monitor);
    }

    private TotalRow totalRow() {
        return new TotalRow(total, matrix.columns(), logPrior == null ? Double.NaN : logPrior.max());
    }
}
