package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.model.calibration.CalibrationModel;
import dev.elpis.solvers.internal.model.calibration.Nearest;
import dev.elpis.solvers.internal.model.calibration.Survey;

/** Solves a calibration. If its targets clash and the user asked for that, it then looks for the nearest weights. */
public final class Calibrator {
    /** Nearest weights that may be farther than this from their limit are not passed off as the nearest. */
    private static final double MAX_ERROR = 1e-3;

    /** The respondents' weights, and whether they are the nearest ones of targets that clash. */
    public record Weights(double[] values, boolean nearest) {}

    private Calibrator() {}

    public static Engine.Solved<Weights> solve(Survey survey, CalibrationModel model, Run run) {
        Checks.that(
                !survey.rules.nearest() || run.settings().method() == Method.AUTO,
                "only the method auto can find the nearest weights");
        Engine.Solved<CalibrationModel.Columns> solved = Engine.solve(model, run);
        Claim claim = solved.answer().claim();
        boolean nearest = false;
        if (survey.rules.nearest() && claim != null && solved.outcome().proof() != null) {
            Nearest search = new Nearest(model, (stage, start) -> {
                run.restartFrom(start);
                Engine.Solved<CalibrationModel.Columns> soft = Engine.solve(stage, run);
                return soft.outcome().isOptimal()
                        ? new Nearest.Stage(soft.answer().x(), soft.outcome().lambda())
                        : null;
            });
            double[] x = search.find();
            nearest = x != null && search.error() <= MAX_ERROR;
            solved = x != null && nearest ? Engine.refute(model.refutedAt(x, claim), run) : solved;
        }
        return new Engine.Solved<>(new Weights(survey.weights(solved.answer().x()), nearest), solved.outcome());
    }
}
