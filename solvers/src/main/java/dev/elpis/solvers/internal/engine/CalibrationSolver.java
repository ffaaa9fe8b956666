package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.derivative.Retained;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.calibration.CalibrationModel;
import dev.elpis.solvers.internal.model.calibration.Denominators;
import dev.elpis.solvers.internal.model.calibration.Nearest;
import dev.elpis.solvers.internal.model.calibration.Survey;
import dev.elpis.solvers.internal.model.columns.ColumnDerivatives;
import org.jspecify.annotations.Nullable;

/** Solves a calibration. If its targets clash and the user asked for that, it then looks for the nearest weights. */
public final class CalibrationSolver {
    /** Nearest weights that may be farther than this from their limit are not passed off as the nearest. */
    private static final double MAX_ERROR = 1e-3;

    /**
     * The respondents' weights, the controls' values under them, and whether they are the nearest weights of targets
     * that clash.
     */
    public record Weights(double[] values, double[] totals, boolean nearest, Retained<ColumnDerivatives> retained) {}

    private final Survey survey;
    private final CalibrationModel model;
    private final Run run;
    private Engine.Solved<CalibrationModel.Columns> solved;

    /** Why the last stage of the search for the nearest weights failed. */
    private String failure = "the ranges did not settle at their ends";

    private CalibrationSolver(Survey survey, CalibrationModel model, Run run) {
        this.survey = survey;
        this.model = model;
        this.run = run;
        solved = Engine.solve(model, run);
    }

    public static Engine.Solved<Weights> solve(Survey survey, CalibrationModel model, Run run) {
        Checks.that(
                !survey.rules.nearest() || run.settings().method == Method.AUTO,
                "only the method auto can find the nearest weights");
        run.begin(model.input());
        return new CalibrationSolver(survey, model, run).finish();
    }

    private Engine.Solved<Weights> finish() {
        if (!solved.outcome().isDecided() && run.interruption() == null) {
            refuteRatios();
        }
        Claim claim = solved.answer().claim();
        boolean nearest =
                survey.rules.nearest() && claim != null && solved.outcome().proof() != null && findNearest(claim);
        CalibrationModel.Columns found = solved.answer();
        Retained<ColumnDerivatives> retained = Retained.of(
                solved.outcome().isOptimal(),
                run,
                () -> null,
                () -> new ColumnDerivatives(
                        model.columns(), found.x(), solved.outcome().duals(), run));
        return new Engine.Solved<>(new Weights(found.weights(), found.values(), nearest, retained), solved.outcome());
    }

    private void refuteRatios() {
        Denominators denominators = new Denominators(survey, solved.answer().weights());
        run.restartFrom(null);
        denominators
                .ofNobody()
                .or(() -> denominators
                        .alone()
                        .flatMap(ratios -> Engine.solve(ratios, run).answer()))
                .map(claim -> Engine.verify(model.refutedAt(solved.answer().x(), claim), Stop.REFUTED, run))
                .filter(refuted -> refuted.outcome().proof() != null)
                .ifPresent(refuted -> solved = refuted);
    }

    private boolean findNearest(Claim claim) {
        Nearest search = new Nearest(model, this::solveStage);
        double[] x = search.find();
        String cause = x == null || search.error() > MAX_ERROR
                ? failure
                : new Denominators(survey, survey.weights(x))
                        .first()
                        .map(name -> "they would give no weight to those who count in " + name)
                        .orElse(null);
        Lifted<CalibrationModel.Columns> lifted = x != null && cause == null
                ? model.refutedAt(x, claim)
                : model.refutedAt(solved.answer().x(), claim.adding(". The nearest weights were not found: " + cause));
        solved = Engine.verify(lifted, Stop.REFUTED, run);
        return cause == null;
    }

    private Nearest.@Nullable Stage solveStage(CalibrationModel stage, double[] start) {
        run.restartFrom(start);
        Engine.Solved<CalibrationModel.Columns> soft = Engine.solve(stage, run);
        failure = soft.outcome().isOptimal() ? failure : soft.outcome().reason();
        return soft.outcome().isOptimal()
                ? new Nearest.Stage(soft.answer().x(), soft.outcome().duals())
                : null;
    }
}
