package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.model.columns.ImpliedTotal;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;

/** The weights that the user allows: any within their bounds, whatever their sum. */
final class WeightDomain {
    private final Matrix matrix;
    private final int[] rowsOfTotal;
    private final Bounds bounds;
    private final Monitor monitor;
    private final Oracle oracle;

    WeightDomain(Matrix matrix, int[] rowsOfTotal, Bounds bounds, Monitor monitor) {
        this.matrix = matrix;
        this.rowsOfTotal = rowsOfTotal;
        this.bounds = bounds;
        this.monitor = monitor;
        // Only the objective's bounds are used.
        BoxedObjective box = Kernels.chiSquare(new double[bounds.lower().length], bounds.lower(), bounds.upper());
        oracle = Kernels.separable(matrix, box, Double.POSITIVE_INFINITY, Resources.of(monitor.team()));
    }

    /** Returns a bound on ⟨y,Aw⟩ that holds in exact arithmetic. */
    double support(double[] y) {
        monitor.countPass(oracle.passCost());
        return oracle.exactSupport(Arrays.copyOf(y, y.length + 1));
    }

    /**
     * Turns a direction that relies on the total into one over the targets alone. Its last entry may be the total's.
     */
    double[] withoutTotal(double[] direction, TargetSet targets, Total total) {
        return new ImpliedTotal(rowsOfTotal, 1)
                .withoutTotal(direction, matrix, targets, bounds, total.high(), this::support);
    }
}
