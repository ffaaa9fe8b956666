package dev.elpis.solvers.internal.engine;

import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.StepParameters;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.method.paper.Prescription;
import dev.elpis.solvers.internal.verify.Verdict;
import dev.elpis.solvers.internal.verify.Verifier;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The verdict on a solve, and what the solve cost. */
public record Outcome(
        Status status,
        String reason,
        Method method,
        Supplier<double[]> lambda,
        double objective,
        double residual,
        double gap,
        OptionalInt worstTarget,
        double relativeMiss,
        long iterations,
        long passes,
        double seconds,
        int threads,
        @Nullable Prescription prescription,
        @Nullable Infeasibility proof)
        implements Result {
    public boolean isOptimal() {
        return Verifier.isOptimal(status);
    }

    /** Returns whether the targets are met or are proved to be out of reach. */
    boolean isDecided() {
        return isOptimal() || proof != null;
    }

    static Outcome of(Verdict verdict, Run run, @Nullable Prescription prescription) {
        String remarks = verdict.proof() != null ? "" : run.remarks(Verifier.isOptimal(verdict.status()));
        return new Outcome(
                verdict.status(),
                verdict.reason() + remarks,
                run.settings().method,
                verdict::duals,
                verdict.objective(),
                verdict.residual(),
                verdict.gap(),
                verdict.worstTarget(),
                verdict.relativeMiss(),
                run.iterations(),
                run.passes(),
                run.seconds(),
                run.team().threads(),
                prescription,
                verdict.proof());
    }

    /** Restates the outcome for a problem that has more rows, all of them met exactly. There must be no proof. */
    Outcome onRows(Supplier<double[]> duals, IntUnaryOperator row, double totalSeconds) {
        OptionalInt worst = worstTarget.stream().map(row).findAny();
        return new Outcome(
                status,
                reason,
                method,
                duals,
                objective,
                residual,
                gap,
                worst,
                relativeMiss,
                iterations,
                passes,
                totalSeconds,
                threads,
                prescription,
                null);
    }

    @Override
    public double[] duals() {
        return lambda.get().clone();
    }

    @Override
    public OptionalLong budget() {
        return prescription == null ? OptionalLong.empty() : prescription.steps();
    }

    @Override
    public Optional<StepParameters> stepParameters() {
        return Optional.ofNullable(prescription);
    }

    @Override
    public Optional<Infeasibility> infeasibility() {
        return Optional.ofNullable(proof);
    }

    /**
     * Returns the outcome for a member that a stopped batch never started. Its multipliers come from the {@code late}
     * result.
     */
    static Outcome unstarted(Stop stop, Run batch, Supplier<? extends Result> late) {
        return new Outcome(
                Verifier.shortOf(stop),
                stop.cause(),
                batch.settings().method,
                () -> late.get().duals(),
                Double.NaN,
                Double.NaN,
                Double.NaN,
                OptionalInt.empty(),
                Double.NaN,
                0,
                0,
                0,
                batch.team().threads(),
                null,
                null);
    }
}
