package dev.elpis.solvers.internal.method.descent;

/**
 * Shortens Newton steps far from the optimum. A multiple of the largest scaled error is added to the diagonal of the
 * scaled Hessian, so no step is much longer than 1 over that multiple, and the damping vanishes at the optimum.
 */
final class Damping {
    private static final double FIRST = 0.1;
    private static final double MIN = 1e-12;
    private static final double MAX = 1e4;

    /** What a full step multiplies the damping by. */
    private static final double RELAXATION = 0.1;

    private static final double AFTER_FAILURE = 100;

    private double multiple = FIRST;

    /** Sets {@code out} to what is added to the Hessian's diagonal. */
    void fill(double largestError, double[] scales, double[] out) {
        for (int j = 0; j < out.length; j++) {
            out[j] = multiple * largestError * scales[j] * scales[j];
        }
    }

    /** Learns from the line search, which took {@code share} of the first step that it tried. A failure is 0. */
    void learn(double share) {
        double factor = share >= 1 ? RELAXATION / share : share > 0 ? 2 / share : AFTER_FAILURE;
        multiple = Math.max(MIN, Math.min(MAX, multiple * factor));
    }

    /** Takes back most of the trust, because the objective has changed. */
    void restart() {
        multiple = Math.max(multiple, FIRST / 10);
    }
}
