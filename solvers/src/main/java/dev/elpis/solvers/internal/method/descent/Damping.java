package dev.elpis.solvers.internal.method.descent;

/**
 * Shortens Newton steps far from the optimum. A multiple of the largest scaled error is added to the diagonal of the
 * scaled Hessian, so no step is much longer than 1 over that multiple, and the damping vanishes at the optimum.
 */
final class Damping {
    private static final double FIRST = 0.1;
    private static final double MIN = 1e-16;
    private static final double MAX = 1e4;

    /** What a full step multiplies the damping by. */
    private static final double RELAXATION = 0.1;

    /** A step that was cut short has met a kink. The next Hessian sees it, and more damping would only crawl along it. */
    private static final double AFTER_SHORT_STEP = 0.5;

    private static final double AFTER_FAILURE = 100;

    private double multiple = FIRST;

    /**
     * Sets {@code out} to what is added to the Hessian's diagonal. Dependent rows disagree by the rounding of their
     * targets, so that much is always added. It keeps steps along them short, and leaves the disagreement in the rows
     * that caused it.
     */
    void fill(double largestError, double[] scales, double[] rounding, double[] out) {
        for (int j = 0; j < out.length; j++) {
            out[j] = (multiple * largestError * scales[j] + rounding[j]) * scales[j];
        }
    }

    /** Learns from the line search, which took {@code share} of the first step that it tried. A failure is 0. */
    void learn(double share) {
        double factor = share >= 1 ? RELAXATION / share : share > 0 ? AFTER_SHORT_STEP : AFTER_FAILURE;
        multiple = Math.max(MIN, Math.min(MAX, multiple * factor));
    }

    /** Takes back most of the trust, because the objective has changed. */
    void restart() {
        multiple = Math.max(multiple, FIRST / 10);
    }
}
