package dev.elpis.solvers.internal.engine;

import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.verify.Verdict;
import dev.elpis.solvers.internal.verify.Verifier;

/**
 * The one path of every problem: normalise and lower, presolve, iterate, lift and audit the answer, and last of all
 * verify.
 */
public final class Engine {
    /** An answer and the verdict on it. */
    public record Solved<X>(X answer, Outcome outcome) {}

    private Engine() {}

    public static <X> Solved<X> solve(Model<X> model, Run run) {
        Settings settings = run.settings();
        if (settings.balances() && !model.canBalance()) {
            throw new IllegalArgumentException(
                    "method " + settings.method + " covers only transport with a given alpha; use auto");
        }
        Lifted<X> obvious = model.obviousEnd(run).orElse(null);
        if (obvious != null) {
            Stop stop = obvious.evidence().claim() == null ? Stop.CONVERGED : Stop.REFUTED;
            Solved<X> solved = verify(obvious, stop, run);
            if (solved.outcome.isDecided()) {
                return solved;
            }
        }
        Attempts<X> attempts = new Attempts<>(model.lower(run), run);
        Outcome outcome = attempts.make();
        return new Solved<>(attempts.answer(), outcome);
    }

    /**
     * Verifies an answer that no method has ended at: a proof that needed no iteration, or the best point of a solve
     * that was broken off.
     */
    public static <X> Solved<X> verify(Lifted<X> lifted, Stop stop, Run run) {
        return verify(lifted, stop, Accuracy.of(run.settings()), run);
    }

    static <X> Solved<X> verify(Lifted<X> lifted, Stop stop, Accuracy accuracy, Run run) {
        Verdict verdict = Verifier.judge(lifted.evidence(), stop, accuracy, run.failure());
        return new Solved<>(lifted.answer(), Outcome.of(verdict, run, null));
    }
}
