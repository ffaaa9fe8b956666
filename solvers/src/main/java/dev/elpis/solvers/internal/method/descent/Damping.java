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
    private static final double RELAXATION = 0.01;

    private static final double CAUTIOUS_RELAXATION = 0.3;
    private static final double CAUTIOUS_ROUNDING = 100;

    /**
     * A step that was cut short has met a kink. The next Hessian sees it, and more damping would only crawl along it.
     */
    private static final double AFTER_SHORT_STEP = 0.5;

    private static final double AFTER_BARRIER = 4;
    private static final double AFTER_FAILURE = 100;

    /** A row without any mass still gets this share of the damping. */
    private static final double LEAST_SHARE = 1e-8;

    private double multiple = FIRST;
    private boolean cautious;

    /**
     * Sets {@code out} to what is added to the Hessian's diagonal. A row with little mass is damped only in proportion
     * to that mass, or it would lag behind its neighbours. Dependent rows disagree by the rounding of their targets, so
     * that much is always added. It keeps steps along them short, and leaves the disagreement in the rows that caused
     * it.
     */
    void fill(SmoothDual function, double[] out) {
        double largest = function.largestError();
        double[] scales = function.dual.scales;
        for (int j = 0; j < out.length; j++) {
            double mass = (function.diagonal[j] / scales[j] + Math.abs(function.gradient[j])) / scales[j];
            double error = cautious ? largest : Math.max(LEAST_SHARE * largest, Math.min(largest, mass));
            out[j] = (multiple * error * scales[j] + (cautious ? CAUTIOUS_ROUNDING : 1) * function.rounding[j])
                    * scales[j];
        }
    }

    /** Learns from the line search, which took {@code share} of the first step that it tried. A failure is 0. */
    void learn(double share) {
        double factor = share >= 1
                ? (cautious ? CAUTIOUS_RELAXATION : RELAXATION) / share
                : share > 0 ? AFTER_SHORT_STEP : AFTER_FAILURE;

        multiple = Math.max(MIN, Math.min(MAX, multiple * factor));
    }

    /** Takes back most of the trust, because the objective has changed. */
    void restart() {
        multiple = Math.max(multiple, FIRST / 10);
    }

    /** Learns that the barrier of the ranges has cut a step short. */
    void tighten() {
        multiple = Math.min(MAX, multiple * AFTER_BARRIER);
    }

    /** From now on all rows are damped alike, the damping falls slowly, and more of it is left for rounding. */
    void beCautious() {
        cautious = true;
        multiple = FIRST;
    }
}
