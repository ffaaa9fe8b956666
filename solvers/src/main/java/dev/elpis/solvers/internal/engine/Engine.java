package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.method.descent.Descent;
import dev.elpis.solvers.internal.method.descent.WholeSteps;
import dev.elpis.solvers.internal.method.paper.Balancing;
import dev.elpis.solvers.internal.method.paper.GradientMethods;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.presolve.Continuation;
import dev.elpis.solvers.internal.presolve.Presolve;
import dev.elpis.solvers.internal.verify.ConflictSearch;
import dev.elpis.solvers.internal.verify.Prover;
import dev.elpis.solvers.internal.verify.Verdict;
import dev.elpis.solvers.internal.verify.Verifier;
import java.util.OptionalLong;

/** The one path of every problem: lower, presolve, iterate, lift and audit the answer, and last of all verify. */
public final class Engine {
    /** An answer and the verdict on it. */
    public record Solved<X>(X answer, Outcome outcome) {}

    /** A method's attempt, with the bounds that it aimed for and the number of steps that a theorem prescribed. */
    private record Iterated(Attempt attempt, Accuracy accuracy, OptionalLong budget) {}

    private Engine() {}

    public static <X> Solved<X> solve(Model<X> model, Run run) {
        Settings settings = run.settings();
        if (settings.balances() && !model.canBalance()) {
            throw new IllegalArgumentException(
                    "method " + settings.method + " covers only transport with a given alpha; use auto");
        }
        Lifted<X> conflict = model.obviousConflict(run).orElse(null);
        Solved<X> refuted = conflict == null ? null : refute(conflict, run);
        if (refuted != null && refuted.outcome.proof() != null) {
            return refuted;
        }
        Lowered<X> lowered = model.lower(run);
        double[] given = settings.warmStart;
        boolean warm = given != null
                && Vectors.norm(given) != 0
                && (settings.method != Method.AUTO || WarmStart.isUseful(lowered));
        Iterated iterated = iterate(
                lowered,
                warm || given == null ? lowered.start() : lowered.origin().get(),
                !warm,
                settings);
        Solved<X> solved = finish(lowered, iterated, run);
        if (solved.outcome.isOptimal()
                || solved.outcome.proof() != null
                || !iterated.attempt.stop().isVoluntary()) {
            return solved;
        }
        // The audit has refused a point that was evaluated only roughly, or a warm start has led to a stall.
        Point last = iterated.attempt.point();
        if (last.error == 0 && !(warm && settings.method == Method.AUTO)) {
            return solved;
        }
        lowered.dual().endExactly();
        return finish(
                lowered,
                iterate(
                        lowered,
                        last.error > 0 ? last.lambda.clone() : lowered.origin().get(),
                        last.error == 0,
                        settings),
                run);
    }

    private static <X> Solved<X> finish(Lowered<X> lowered, Iterated iterated, Run run) {
        Attempt attempt = iterated.attempt;
        double[] direction = attempt.direction();
        if (direction != null) {
            attempt = new Attempt(
                    attempt.stop(),
                    attempt.point(),
                    Arena.outside(() -> ConflictSearch.shrink(
                            lowered.dual(), lowered.namedRows(), direction, Engine::fromScratch)));
        }
        lowered.dual().ensureFinal(attempt.point(), iterated.accuracy);
        return verify(lowered.lift().apply(attempt), attempt.stop(), iterated.accuracy, iterated.budget, run);
    }

    /** Verifies an answer that comes with a claim and that no method found. */
    static <X> Solved<X> refute(Lifted<X> lifted, Run run) {
        return verify(lifted, Stop.REFUTED, Accuracy.of(run.settings()), OptionalLong.empty(), run);
    }

    /** Verifies the answer of a solve that was broken off from outside its method. */
    public static <X> Solved<X> brokenOff(Lifted<X> lifted, Stop stop, Run run) {
        return verify(lifted, stop, Accuracy.of(run.settings()), OptionalLong.empty(), run);
    }

    private static Iterated iterate(Lowered<?> lowered, double[] start, boolean cold, Settings settings) {
        Dual dual = lowered.dual();
        Accuracy accuracy = Accuracy.of(settings);

        if (settings.method == Method.AUTO) {
            return new Iterated(auto(dual, start, cold, accuracy), accuracy, OptionalLong.empty());
        }
        if (settings.balances()) {
            Attempt attempt = (cold ? Continuation.PLAIN : Continuation.NONE)
                    .solve(dual, start, accuracy.withMargin(), new Balancing(dual)::solve);
            return new Iterated(attempt, accuracy, OptionalLong.empty());
        }
        GradientMethods methods = new GradientMethods(
                dual, cold ? start.clone() : lowered.origin().get());
        return new Iterated(methods.solve(start), methods.accuracy(), methods.budget());
    }

    private static Attempt fromScratch(Dual dual) {
        return descend(
                dual,
                new double[dual.rows()],
                Continuation.forAuto(dual),
                Accuracy.scaled(Settings.DEFAULT_TOLERANCE).withMargin());
    }

    private static Attempt auto(Dual dual, double[] start, boolean cold, Accuracy accuracy) {
        Continuation stages = cold ? Continuation.forAuto(dual) : Continuation.NONE;
        Accuracy aim = accuracy.withMargin();
        WholeSteps easy = stages.hasStages(dual) ? null : WholeSteps.ifEasy(dual);
        Attempt first = easy == null ? null : easy.solve(start, aim);
        if (first != null && first.stop() != Stop.NO_PROGRESS) {
            return first;
        }
        return Arena.outside(() -> descend(dual, first == null ? start : first.point().lambda, stages, aim));
    }

    private static Attempt descend(Dual dual, double[] start, Continuation stages, Accuracy aim) {
        return Presolve.solve(
                dual,
                start,
                stages,
                aim,
                (reduced, y) -> new Prover(reduced).check(y) != null,
                (reduced, positions) -> new Descent(reduced, positions)::solve);
    }

    static <X> Solved<X> verify(Lifted<X> lifted, Stop stop, Accuracy accuracy, OptionalLong budget, Run run) {
        Verdict verdict = Verifier.judge(lifted.evidence(), stop, accuracy, run.failure());
        return new Solved<>(lifted.answer(), Outcome.of(verdict, run, budget));
    }
}
