package dev.elpis.solvers.internal.engine;

import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.verify.Verdict;
import dev.elpis.solvers.internal.verify.Verifier;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The verdict on a solve, and what the solve cost. */
public record Outcome(
        Status status,
        String reason,
        Method method,
        double[] lambda,
        double objective,
        double residual,
        double gap,
        OptionalInt worstTarget,
        double relativeMiss,
        long iterations,
        long passes,
        double seconds,
        int threads,
        OptionalLong budget,
        @Nullable Infeasibility proof)
        implements Result {
    boolean isOptimal() {
        return Verifier.isOptimal(status);
    }

    /** Returns whether the targets are met or are proved to be out of reach. */
    boolean isDecided() {
        return isOptimal() || proof != null;
    }

    static Outcome of(Verdict verdict, Run run, OptionalLong budget) {
        return new Outcome(
                verdict.status(),
                verdict.reason(),
                run.settings().method,
                verdict.duals(),
                verdict.objective(),
                verdict.residual(),
                verdict.gap(),
                verdict.worstTarget(),
                verdict.relativeMiss(),
                run.iterations(),
                run.passes(),
                run.seconds(),
                run.team().threads(),
                budget,
                verdict.proof());
    }

    @Override
    public double[] duals() {
        return lambda.clone();
    }

    @Override
    public Optional<Infeasibility> infeasibility() {
        return Optional.ofNullable(proof);
    }

    /** Returns the same figures, resting on no arena. */
    public static Outcome copyOf(Result from) {
        return new Outcome(
                from.status(),
                from.reason(),
                from.method(),
                from.duals(),
                from.objective(),
                from.residual(),
                from.gap(),
                from.worstTarget(),
                from.relativeMiss(),
                from.iterations(),
                from.passes(),
                from.seconds(),
                from.threads(),
                from.budget(),
                from.infeasibility().orElse(null));
    }
}
