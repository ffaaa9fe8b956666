package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.Total;
import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.model.columns.SeparableModel;
import dev.elpis.solvers.internal.model.columns.SimplexModel;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A calibration as a problem over columns.
 *
 * @param offset what the model's objective lacks of the distance
 */
public record CalibrationModel(Design design, double[] base, Model<double[]> model, boolean bounded, double offset)
        implements Model<double[]> {
    public static CalibrationModel of(Design design, double[] base, WeightLimits limits, boolean linear) {
        TargetSet set = targets(design);
        double baseTotal = Vectors.sum(base);
        Total total = design.total(baseTotal);
        if (!linear && total.fixed() && !limits.any()) {
            return new CalibrationModel(
                    design, base, new SimplexModel(design.matrix(), set, total, LogPrior.of(logs(base, 0))), false, 0);
        }
        Bounds bounds = limits.bounds(base, linear);
        if (Arrays.stream(bounds.lower()).allMatch(low -> low == 0)
                && design.targets().stream().anyMatch(target -> target.max() == 0)) {
            IntStream.range(0, base.length).filter(design::excluded).forEach(i -> bounds.upper()[i] = 0);
        }
        if (linear) {
            return new CalibrationModel(
                    design, base, SeparableModel.chiSquare(design.matrix(), set, total, bounds, base), limits.any(), 0);
        }
        // Without a fixed total, w ln(w/d) − w is entropy with the prior e·d, and has its minimum at w = d.
        Model<double[]> model =
                SeparableModel.entropy(design.matrix(), set, total, bounds, logs(base, total.fixed() ? 0 : 1));
        return new CalibrationModel(design, base, model, limits.any(), total.fixed() ? 0 : baseTotal);
    }

    private static double[] logs(double[] base, double shift) {
        double[] logs = new double[base.length];
        for (int i = 0; i < logs.length; i++) {
            logs[i] = StrictMath.log(base[i]) + shift;
        }
        return logs;
    }

    @Override
    public Optional<Lifted<double[]>> obviousConflict(Monitor monitor) {
        Design.Clash clash = design.plainClash(
                base, Math.min(Settings.DEFAULT_TOLERANCE, monitor.settings().tolerance()));
        if (clash == null) {
            return model.obviousConflict(monitor).map(this::named);
        }
        Point point = new Point(new double[clash.direction().length]);
        Vectors.copy(design.totals(base), point.ax);
        Goal goal = Goal.of(targets(design), new double[point.ax.length], Vectors.sum(base));
        Claim claim = new Claim(clash.direction(), this::supportOfAnyWeights, this::rowName, clash.wording());
        return Optional.of(new Lifted<>(base.clone(), new Evidence(goal, point, goal.rows(), 0, claim)));
    }

    /** Weights of any size and sign reach only 0 along y if every respondent's entries cancel. */
    private double supportOfAnyWeights(double[] y) {
        double[] z = new double[base.length];
        design.matrix().multiplyTranspose(y, z);
        return IntStream.range(0, z.length).allMatch(i -> z[i] == 0 || base[i] == 0) ? 0 : Double.POSITIVE_INFINITY;
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        return model.lower(monitor).andThen(this::named);
    }

    private Lifted<double[]> named(Lifted<double[]> lifted) {
        Evidence evidence = lifted.evidence();
        Claim claim = evidence.claim();
        Claim named = null;
        if (claim != null) {
            String context = bounded && Claim.rowsOf(claim.direction(), evidence.namedRows()).length > 0
                    ? "within the bounds on the weights, "
                    : "";
            named = new Claim(
                    claim.direction(),
                    claim.support(),
                    this::rowName,
                    (distance, name) -> context + claim.wording().describe(distance, name));
        }
        return new Lifted<>(
                lifted.answer(), new Evidence(evidence.goal(), evidence.point(), evidence.namedRows(), offset, named));
    }

    private String rowName(int row) {
        return design.targets().get(row).name();
    }

    private static TargetSet targets(Design design) {
        return TargetSet.of(Targets.between(
                design.targets().stream().mapToDouble(Margin::min).toArray(),
                design.targets().stream().mapToDouble(Margin::max).toArray()));
    }
}
