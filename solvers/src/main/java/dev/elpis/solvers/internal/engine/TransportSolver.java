package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Snapshot;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.transport.CostTarget;
import dev.elpis.solvers.internal.model.transport.Deterrence;
import dev.elpis.solvers.internal.model.transport.LiveZones;
import dev.elpis.solvers.internal.model.transport.NormalTransport;
import dev.elpis.solvers.internal.model.transport.TransportAnswer;
import dev.elpis.solvers.internal.model.transport.TransportProblem;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Solves a transport problem. If α is not one of its multipliers, it solves at one α after another until the mean cost
 * is met.
 */
public final class TransportSolver {
    private static final int MAX_SOLVES = 100;

    /**
     * The solves of a search are this much tighter than its result must be, so that their errors do not hide the mean
     * cost.
     */
    private static final double TIGHTER = 0.1;

    private TransportSolver() {}

    public static Engine.Solved<TransportAnswer> solve(TransportProblem problem, Run run) {
        if (run.settings().method != Method.AUTO && !problem.isClassical()) {
            throw new IllegalArgumentException(
                    "method " + run.settings().method + " does not cover this kind of transport; use auto");
        }
        problem.checkOutput(run.settings());
        run.begin(problem.input());
        problem.deterrence().checkRoom(run.resources().memory().utmost());
        // Derivatives are taken on the whole table, and so is a factor that they have left.
        boolean whole =
                run.settings().method != Method.AUTO || run.settings().retain || run.settings().warmFactor != null;
        LiveZones zones = !whole && LiveZones.areFew(problem) ? new LiveZones(problem) : null;
        TransportProblem cropped = zones == null ? null : zones.cropped();
        return zones == null || cropped == null
                ? solveWhole(problem, UnaryOperator.identity(), run)
                : solveCropped(cropped, zones, run);
    }

    private static Engine.Solved<TransportAnswer> solveCropped(TransportProblem cropped, LiveZones zones, Run run) {
        Settings stated = run.settings();
        run.restartFrom(stated.warmStart == null ? null : zones.start(stated.warmStart));
        run.withholdOutput();
        Engine.Solved<TransportAnswer> found = solveWhole(cropped, zones::restate, run);
        TransportAnswer answer = zones.lift(found.answer());
        if (stated.output != null) {
            Kernels.write(answer.trips(), stated.output, run.team());
        }
        Outcome own = found.outcome();
        return new Engine.Solved<>(
                answer, own.onRows(() -> zones.duals(own.duals(), answer.potentials()), zones::row, run.seconds()));
    }

    /** {@code seen} restates a snapshot if the problem is a cropped one, which never needs a search. */
    private static Engine.Solved<TransportAnswer> solveWhole(
            TransportProblem problem, UnaryOperator<Snapshot> seen, Run run) {
        NormalTransport normal = NormalTransport.of(problem, run);
        double[] given = run.settings().warmStart;
        if (given != null && normal.problem() != problem) {
            run.restartFrom(normal.start(given));
        }
        try {
            return problem.needsSearch()
                    ? findAlpha(normal, run)
                    : Engine.solve(normal.model().andThen(Function.identity(), seen), run);
        } catch (Resources.Overdue late) {
            return Engine.verify(normal.unstarted(run), Objects.requireNonNull(run.interruption()), run);
        }
    }

    private static Engine.Solved<TransportAnswer> findAlpha(NormalTransport normal, Run run) {
        TransportProblem problem = normal.problem();
        Accuracy accuracy = Accuracy.of(run.settings());
        run.tighten(TIGHTER);
        Engine.Solved<TransportAnswer> found = search(normal, accuracy, run);
        if (found.outcome().isDecided() || !problem.deterrence().power() || run.limit() != null) {
            return found;
        }
        // Any function has the same plans, and only the exponential's multipliers can prove that none will do.

        Deterrence exponential = new Deterrence(
                problem.deterrence().costs(), problem.deterrence().seed(), false, 0);
        run.restartFrom(null);

        Engine.Solved<TransportAnswer> other =
                search(NormalTransport.of(problem.with(exponential), run), accuracy, run);
        return other.outcome().proof() != null ? other : found;
    }

    private static Engine.Solved<TransportAnswer> search(NormalTransport normal, Accuracy accuracy, Run run) {
        TransportProblem problem = normal.problem();
        CostTarget target = new CostTarget(problem);
        double[] given = run.settings().warmStart;
        int zones = problem.names().origins() + problem.names().destinations();
        run.restartFrom(given == null || given.length == zones ? given : Arrays.copyOf(given, given.length - 1));
        double alpha = given != null && given.length > zones && given[given.length - 1] != 0
                ? -given[given.length - 1]
                : target.firstAlpha();
        for (int solves = 1; ; solves++) {
            double tried = alpha;
            Engine.Solved<Lifted<TransportAnswer>> stage = Engine.solve(
                    normal.at(alpha)
                            .andThen(
                                    lifted -> new Lifted<>(lifted, lifted.evidence()),
                                    own -> normal.restate(target.withRow(own, tried))),
                    run);
            double next = stage.outcome().proof() == null
                    ? target.next(alpha, stage.answer().answer().meanCost())
                    : Double.NaN;
            Stop limit = run.limit();
            Stop stop = limit != null ? limit : target.isBracketed() ? Stop.NO_PROGRESS : Stop.OUT_OF_REACH;
            Engine.Solved<TransportAnswer> judged =
                    Engine.verify(normal.lift(target.judged(stage.answer())), stop, accuracy, run);
            if (judged.outcome().isDecided() || limit != null || Double.isNaN(next) || solves == MAX_SOLVES) {
                return judged;
            }
            // From far away, a cold start with its stages in α is quicker.
            run.restartFrom(
                    Math.abs(next - alpha) <= 0.5 * Math.abs(alpha)
                            ? stage.outcome().duals()
                            : null);
            alpha = next;
        }
    }
}
