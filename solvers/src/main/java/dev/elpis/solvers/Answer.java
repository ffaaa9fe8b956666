package dev.elpis.solvers;

import dev.elpis.solvers.internal.derivative.Retained;
import dev.elpis.solvers.internal.text.Words;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * The superclass of the kinds of result. It is public so that a list of different results has a type that callers can
 * use. It adds nothing to {@link Result}.
 */
public abstract sealed class Answer implements Result
        permits Solution, TransportPlan, CalibratedWeights, BarycentreHistogram {
    final Result figures;

    Answer(Result figures) {
        this.figures = figures;
    }

    /** Returns the kind and the size of the problem, in words. */
    abstract String shape();

    Retained<?> retained() {
        return Retained.nothing();
    }

    @Override
    public Status status() {
        return figures.status();
    }

    @Override
    public String reason() {
        return figures.reason();
    }

    @Override
    public Method method() {
        return figures.method();
    }

    @Override
    public double[] duals() {
        return figures.duals();
    }

    @Override
    public double objective() {
        return figures.objective();
    }

    @Override
    public double residual() {
        return figures.residual();
    }

    @Override
    public double gap() {
        return figures.gap();
    }

    @Override
    public OptionalInt worstTarget() {
        return figures.worstTarget();
    }

    @Override
    public double relativeMiss() {
        return figures.relativeMiss();
    }

    @Override
    public long iterations() {
        return figures.iterations();
    }

    @Override
    public long passes() {
        return figures.passes();
    }

    @Override
    public double seconds() {
        return figures.seconds();
    }

    @Override
    public int threads() {
        return figures.threads();
    }

    @Override
    public OptionalLong budget() {
        return figures.budget();
    }

    @Override
    public Optional<StepParameters> stepParameters() {
        return figures.stepParameters();
    }

    @Override
    public Optional<Infeasibility> infeasibility() {
        return figures.infeasibility();
    }

    @Override
    public String toString() {
        return Words.format(
                "%s after %d iterations: objective %.10g, residual %.3g, gap %.3g",
                status(), iterations(), objective(), residual(), gap());
    }
}
