package dev.elpis.solvers.internal;

import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.dual.Run;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The figures of a finished solve. A budget of −1 is none. */
public record Outcome(
        Status status,
        Method method,
        double[] lambda,
        double objective,
        double residual,
        double gap,
        long iterations,
        long passes,
        double seconds,
        int threads,
        long steps,
        @Nullable Infeasibility proof)
        implements Result {

    public static Outcome of(
            Run run,
            Status status,
            double[] lambda,
            double objective,
            double residual,
            double gap,
            long budget,
            @Nullable Infeasibility proof) {
        return new Outcome(
                status,
                run.settings.method(),
                lambda,
                objective,
                residual,
                gap,
                run.iterations(),
                run.passes(),
                run.seconds(),
                run.team.threads(),
                budget,
                proof);
    }

    /** The same solve in the terms of the problem that it stood in for. */
    public Outcome restated(
            double[] otherLambda, double otherObjective, double otherResidual, @Nullable Infeasibility otherProof) {
        return new Outcome(
                status,
                method,
                otherLambda,
                otherObjective,
                otherResidual,
                gap,
                iterations,
                passes,
                seconds,
                threads,
                steps,
                otherProof);
    }

    @Override
    public double[] duals() {
        return lambda.clone();
    }

    @Override
    public OptionalLong budget() {
        return steps < 0 ? OptionalLong.empty() : OptionalLong.of(steps);
    }

    @Override
    public Optional<Infeasibility> infeasibility() {
        return Optional.ofNullable(proof);
    }
}
