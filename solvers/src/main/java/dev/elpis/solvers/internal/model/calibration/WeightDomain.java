package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;

/** The weights that the user allows: any within their bounds, whatever their sum. */
final class WeightDomain {
    /** If rounding has left a weight's direction just above 0, it is lowered by these shares of y's largest entry in turn. */
    private static final double[] MARGINS = {0, 0x1p-50, 0x1p-44, 0x1p-38, 0x1p-32};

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
        oracle = Kernels.separable(matrix, box, Double.POSITIVE_INFINITY, monitor.team(), () -> false);
    }

    /** Returns a bound on ⟨y,Aw⟩ that holds in exact arithmetic. */
    double support(double[] y) {
        monitor.countPass(oracle.passCost());
        return oracle.exactSupport(Arrays.copyOf(y, y.length + 1));
    }

    /** Turns a direction that relies on the total into one over the targets alone. Its last entry may be the total's. */
    double[] withoutTotal(double[] direction, TargetSet targets, Total total) {
        double[] own = Arrays.copyOf(direction, targets.rows());
        if (targets.lowestExactly(own) > support(own)) {
            return own;
        }
        double[] z = new double[bounds.lower().length];
        matrix.multiplyTranspose(own, z);
        double slack = total.high() - Vectors.sum(bounds.lower());
        double ofTotal = direction.length > own.length ? direction[own.length] : Double.POSITIVE_INFINITY;
        for (int i = 0; i < z.length; i++) {
            ofTotal = bounds.upper()[i] - bounds.lower()[i] > slack ? Math.min(ofTotal, -z[i]) : ofTotal;
        }
        double largest = Math.max(
                Math.abs(ofTotal), Arrays.stream(own).map(Math::abs).max().orElseThrow());
        double[] y = own;
        for (int k = 0; k < MARGINS.length && (k == 0 || support(y) == Double.POSITIVE_INFINITY); k++) {
            y = own.clone();
            for (int row : rowsOfTotal) {
                y[row] += ofTotal - MARGINS[k] * largest;
            }
        }
        return y;
    }
}
