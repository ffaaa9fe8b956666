package dev.elpis.io.internal.matrix;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.internal.text.Words;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The soft target that is missed by the most standard errors. A solve is optimal however far that is, so reports show
 * it.
 *
 * @param share the miss over the target's magnitude; infinite for a target of 0
 */
public record SoftMiss(int row, double errors, double share) {
    /** A target whose standard error is 0 is hard. */
    private static Optional<SoftMiss> worst(
            double[] reached, IntToDoubleFunction lower, IntToDoubleFunction upper, IntToDoubleFunction error) {
        return IntStream.range(0, reached.length)
                .filter(row -> error.applyAsDouble(row) > 0 && !Double.isNaN(reached[row]))
                .mapToObj(row -> {
                    double target =
                            Math.max(lower.applyAsDouble(row), Math.min(upper.applyAsDouble(row), reached[row]));
                    double miss = Math.abs(reached[row] - target);
                    return new SoftMiss(row, miss / error.applyAsDouble(row), miss == 0 ? 0 : miss / Math.abs(target));
                })
                .max(Comparator.comparingDouble(SoftMiss::errors));
    }

    public static Optional<SoftMiss> of(
            LinearOperator matrix, Solution solution, double[] lower, double[] upper, double[] errors) {
        double[] reached = new double[lower.length];
        matrix.multiply(solution.x(), reached);
        return worst(reached, row -> lower[row], row -> upper[row], row -> errors[row]);
    }

    public static Optional<SoftMiss> of(Calibration calibration, CalibratedWeights weights) {
        List<Control> controls = calibration.controls();
        return worst(
                weights.totalsAfter(),
                row -> controls.get(row).min(),
                row -> controls.get(row).max(),
                row -> controls.get(row).standardError());
    }

    public String describe(String name) {
        return name + ", by "
                + (Double.isFinite(share) ? Words.number(100 * share, 2) + " % of its target, which is " : "")
                + Words.number(errors, 2) + " standard errors";
    }
}
