package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.CsrMatrix;
import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A separable objective over the columns of a matrix.
 *
 * @param implied rows whose targets fix the total, if the caller knows of any. If the total is stated as fixed all the
 *     same, only its multiplier moves onto them
 */
public record ColumnModel(
        LinearOperator matrix,
        TargetSet targets,
        Total total,
        Objective objective,
        @Nullable ImpliedTotal implied) implements Model<double[]> {
    /** For each entry: its row, its sorted copy and its layout. */
    private static final double COPY_BYTES = 28;

    public ColumnModel(LinearOperator matrix, TargetSet targets, Total total, Objective objective) {
        this(matrix, targets, total, objective, null);
    }

    /** Returns the matrix, if other solves can share this one's passes over it. */
    public @Nullable Matrix sharedMatrix() {
        return objective.meets(total) && matrix instanceof Matrix stored ? stored : null;
    }

    @Override
    public Optional<Lifted<double[]>> obviousEnd(Monitor monitor) {
        if (objective.meets(total) || total.isFree()) {
            return Optional.empty();
        }
        Supplier<Rows<ColumnOracle>> stated = () -> {
            ColumnOracle oracle = objective.oracle(WatchedOperator.of(matrix, monitor), total, monitor);
            return Rows.stated(oracle, oracle.profile(), targets, total, monitor);
        };
        Bounds bounds = objective.bounds();
        double least = Arrays.stream(bounds.lower()).sum();
        double most = Arrays.stream(bounds.upper()).sum();
        return new TotalRow(total, matrix.columns(), Double.NaN)
                .conflict(least, most, stated, (rows, attempt) -> Primal.lift(rows, matrix, attempt));
    }

    /**
     * Compressed rows are copied for each solve, if there is room. As an operator they would be read a row at a time,
     * and get no sparse factor.
     */
    LinearOperator laidOut(Budget memory) {
        return matrix instanceof CsrMatrix rows && memory.claim("a copy of the matrix", COPY_BYTES * rows.entries())
                ? rows.toMatrix()
                : matrix;
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        return new NormalForm(laidOut(monitor.resources().memory()), targets, total, objective, implied, monitor)
                .lower(null);
    }
}
