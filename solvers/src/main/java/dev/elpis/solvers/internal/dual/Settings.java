package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Progress;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The content of the options. An ε that was not given is NaN, a limit on iterations that was not given is −1, and a number of threads 0. */
public record Settings(
        Method method,
        double tolerance,
        double eps,
        double epsF,
        double radius,
        boolean fullBudget,
        long maxIterations,
        double seconds,
        int threads,
        @Nullable Team team,
        double @Nullable [] warmStart,
        @Nullable Consumer<Progress> listener,
        BooleanSupplier stopRequested) {
    public static final double DEFAULT_TOLERANCE = 1e-9;

    public static boolean hasBudget(Method method) {
        return method == Method.THEOREM1 || method == Method.THEOREM2 || method == Method.RESTART;
    }

    /** Returns these settings for a solve that is part of a larger one. */
    public Settings within(
            @Nullable Team shared,
            double limit,
            double @Nullable [] start,
            @Nullable Consumer<Progress> told,
            BooleanSupplier stop) {
        return new Settings(
                method,
                tolerance,
                eps,
                epsF,
                radius,
                fullBudget,
                maxIterations,
                limit,
                threads,
                shared,
                start,
                told,
                stop);
    }

    public Settings tightened(double factor) {
        return new Settings(
                method,
                factor * tolerance,
                factor * eps,
                factor * epsF,
                radius,
                fullBudget,
                maxIterations,
                seconds,
                threads,
                team,
                warmStart,
                listener,
                stopRequested);
    }

    public boolean balances() {
        return method == Method.BALANCING || method == Method.BALANCING_SIMULTANEOUS;
    }

    public long iterationLimit() {
        if (maxIterations >= 0) {
            return maxIterations;
        }
        return switch (method) {
            case AUTO -> 10_000;
            case BALANCING, BALANCING_SIMULTANEOUS -> 1_000_000;
            case FGM, RESTART -> 10_000_000;
            case THEOREM1, THEOREM2 -> Long.MAX_VALUE;
        };
    }

    /** Returns a copy of the warm start, or zeros if there is none. */
    public double[] start(int rows) {
        if (warmStart == null) {
            return new double[rows];
        }
        Checks.length("warmStart", warmStart.length, rows);
        return warmStart.clone();
    }
}
