package dev.elpis.solvers;

import dev.elpis.solvers.internal.engine.Run;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/**
 * Solves problems. Any number of solves may run at once. Interrupting the calling thread ends a solve with
 * {@link Status#CANCELLED} and the best point so far. The same input gives the same bits on any number of threads.
 */
public final class Elpis {
    private Elpis() {}

    /** Solves with the default options. */
    public static Solution solve(Problem problem) {
        return solve(problem, Options.defaults());
    }

    /**
     * Solves a problem.
     *
     * @throws IllegalArgumentException if the method does not cover the problem, or the warm start has the wrong length
     */
    public static Solution solve(Problem problem, Options options) {
        try (Run run = new Run(options, Workspace.current())) {
            return problem.solve(run);
        }
    }

    /** Solves with the default options. */
    public static TransportPlan solve(Transport transport) {
        return solve(transport, Options.defaults());
    }

    /**
     * Distributes trips.
     *
     * @throws IllegalArgumentException if the method does not cover the problem, or the warm start has the wrong length
     */
    public static TransportPlan solve(Transport transport, Options options) {
        try (Run run = new Run(options, Workspace.current())) {
            return Transport.solve(transport.problem(), run);
        }
    }

    /** Solves with the default options. */
    public static CalibratedWeights solve(Calibration calibration) {
        return solve(calibration, Options.defaults());
    }

    /**
     * Weights a sample.
     *
     * @throws IllegalArgumentException if the method does not cover the problem, or the warm start has the wrong length
     */
    public static CalibratedWeights solve(Calibration calibration, Options options) {
        try (Run run = new Run(options)) {
            return calibration.solve(run);
        }
    }

    /**
     * Weights every group and replicate of a batch, side by side on the team, and hands each result to {@code results}:
     * in order, on the calling thread. Only a few are held at a time. The time limit is for the whole batch. The
     * options' listener and warm start are not used. After a stop, the parts that are left are delivered as a
     * {@link Batch} delivers them.
     */
    public static void solve(CalibrationBatch batch, Options options, Consumer<CalibrationBatch.Part> results) {
        batch.solve(options, results);
    }

    /**
     * Solves every member of a batch on the team, and hands each result with the member's number to {@code results}: in
     * order, on the calling thread, and as soon as it is there. That is also how a batch shows its progress. The time
     * limit and the memory are for the whole batch. The options' listener, warm start and output are not used. Whatever
     * the member function or {@code results} throws ends the batch, and is thrown here as it is.
     *
     * @throws IllegalArgumentException if a member is refused, which the message names; the results before it may have
     *     been handed over
     */
    public static <R extends Result> void solve(Batch<R> batch, Options options, ObjIntConsumer<R> results) {
        batch.solve(options, results);
    }

    /** Solves with the default options. */
    public static BarycentreHistogram solve(Barycentre barycentre) {
        return solve(barycentre, Options.defaults());
    }

    /**
     * Finds a barycentre.
     *
     * @throws IllegalArgumentException if the method is not {@link Method#AUTO}, or the warm start has the wrong length
     */
    public static BarycentreHistogram solve(Barycentre barycentre, Options options) {
        return barycentre.solve(options);
    }
}
