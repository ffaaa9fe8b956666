package dev.elpis.bench.study;

/**
 * One thing to measure.
 *
 * @param traced whether a solve also records its residual and its gap against time
 */
public record Trial(String operation, Input.Shape shape, int threads, boolean traced) {
    /**
     * Beyond so many non-zeros a call takes seconds, so it needs no more warming, and the paper's methods take fewer
     * steps.
     */
    private static final double LARGE = 1e8;

    private static final int STEPS = 50;
    private static final int MIN_STEPS = 5;

    public Trial(String operation, Input.Shape shape, int threads) {
        this(operation, shape, threads, false);
    }

    /**
     * Returns whether this is one of the paper's methods. They would take too long to converge, so they are timed for a
     * few steps.
     */
    boolean isStepped() {
        return operation.startsWith("solve-");
    }

    boolean isLarge() {
        return shape.nonZeros() > LARGE;
    }

    int steps() {
        return isLarge() ? (int) Math.max(MIN_STEPS, STEPS * LARGE / shape.nonZeros()) : STEPS;
    }

    @Override
    public String toString() {
        return operation + ", n = " + shape.columns() + ", threads: " + threads;
    }
}
