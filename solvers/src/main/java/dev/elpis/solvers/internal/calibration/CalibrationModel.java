package dev.elpis.solvers.internal.calibration;

import dev.elpis.kernel.internal.oracle.LogPrior;
import dev.elpis.solvers.Calibration.Target;
import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.Bounds;
import dev.elpis.solvers.internal.ColumnModel;
import dev.elpis.solvers.internal.Conflict;
import dev.elpis.solvers.internal.Outcome;
import dev.elpis.solvers.internal.SeparableModel;
import dev.elpis.solvers.internal.SimplexModel;
import dev.elpis.solvers.internal.Total;
import dev.elpis.solvers.internal.dual.Run;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Vectors;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A calibration as a problem over columns.
 *
 * @param offset what the model's objective lacks of the distance
 */
public record CalibrationModel(Design design, double[] base, ColumnModel model, boolean bounded, double offset) {
    public static CalibrationModel of(Design design, double[] base, WeightLimits limits, boolean linear) {
        List<Target> targets = design.targets();
        TargetSet set = TargetSet.of(Targets.between(
                targets.stream().mapToDouble(Target::min).toArray(),
                targets.stream().mapToDouble(Target::max).toArray()));
        double baseTotal = Vectors.sum(base);
        Total total = design.total(baseTotal);
        if (!linear && total.fixed() && !limits.any()) {
            return new CalibrationModel(
                    design, base, new SimplexModel(design.matrix(), set, total, LogPrior.of(logs(base, 0))), false, 0);
        }
        Bounds bounds = limits.bounds(base, linear);
        if (Arrays.stream(bounds.lower()).allMatch(low -> low == 0)
                && targets.stream().anyMatch(target -> target.max() == 0)) {
            IntStream.range(0, base.length).filter(design::excluded).forEach(i -> bounds.upper()[i] = 0);
        }
        if (linear) {
            return new CalibrationModel(
                    design, base, SeparableModel.chiSquare(design.matrix(), set, total, bounds, base), limits.any(), 0);
        }
        // Without a fixed total, w ln(w/d) − w is entropy with the prior e·d, and has its minimum at w = d.
        ColumnModel model =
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

    public Outcome solve(Run run, double[] weights) {
        Conflict plain = design.plainConflict(base, Math.min(Settings.DEFAULT_TOLERANCE, run.settings.tolerance()));
        if (plain != null) {
            return unsolved(run, plain, weights);
        }
        Outcome outcome = model.solve(run, weights);
        Infeasibility proof = outcome.proof();
        String context = bounded ? "within the bounds on the weights, " : "";
        Conflict named = proof == null
                ? null
                : new Conflict(
                        proof.direction(),
                        proof.distance(),
                        row -> design.targets().get(row).name(),
                        name -> (proof.rows().length == 0 ? "" : context) + proof.message(name));
        return outcome.restated(outcome.lambda(), outcome.objective() + offset, outcome.residual(), named);
    }

    private Outcome unsolved(Run run, Conflict conflict, double[] weights) {
        Vectors.copy(base, weights);
        double[] miss = design.totals(base);
        Arrays.setAll(
                miss,
                row -> Math.max(
                        0,
                        Math.max(
                                design.targets().get(row).min() - miss[row],
                                miss[row] - design.targets().get(row).max())));
        return Outcome.of(run, Status.INFEASIBLE, new double[miss.length], 0, Vectors.norm(miss), 0, -1, conflict);
    }
}
