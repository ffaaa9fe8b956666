package dev.elpis.solvers;

/**
 * Solves problems. Any number of solves may run at once. Interrupting the calling thread ends a solve with {@link
 * Status#CANCELLED} and the best point so far. The same input gives the same bits on any number of threads.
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
        return problem.solve(options);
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
        return transport.solve(options);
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
        return calibration.solve(options);
    }
}
