package dev.elpis.kernel.internal.simd;

/** The arithmetic that a vector loop and its scalar twin share, so that they give the same bits. */
final class Lanes {
    static final int COUNT = Math.max(1, Platform.CHOICE.lanes());

    /** The scalar backend also sums floats in several lanes, because one long sum would lose too many digits. */
    static final int FLOATS = COUNT == 1 ? 8 : 2 * COUNT;

    private static final ThreadLocal<double[]> SPILL = ThreadLocal.withInitial(() -> new double[16 * COUNT]);

    /** The lanes of this many short rows are added up together, once their stores have reached the cache. */
    static final int ROWS = 64;

    private static final ThreadLocal<double[]> BY_ROW = ThreadLocal.withInitial(() -> new double[ROWS * 8]);

    private Lanes() {}

    /** Scratch for eight lanes of each of {@link #ROWS} rows. */
    static double[] byRow() {
        return BY_ROW.get();
    }

    /** The scalar backend does not fuse, since without the instruction {@code Math.fma} runs on BigDecimal. */
    static double fma(double a, double b, double c) {
        return COUNT > 1 ? Math.fma(a, b, c) : a * b + c;
    }

    static float fma(float a, float b, float c) {
        return COUNT > 1 ? Math.fma(a, b, c) : a * b + c;
    }

    /**
     * Scratch for sixteen vectors. They leave a loop through memory: passed to a call that is not inlined, they are
     * boxed.
     */
    static double[] spill() {
        return SPILL.get();
    }

    static double max(double[] spill, int vector) {
        double max = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < COUNT; i++) {
            max = spill[vector * COUNT + i] > max ? spill[vector * COUNT + i] : max;
        }
        return max;
    }

    /** Adds up the lanes in a fixed order, which {@code reduceLanes} does not promise. */
    static double sum(double[] spill, int vector) {
        double sum = 0;
        for (int i = 0; i < COUNT; i++) {
            sum += spill[vector * COUNT + i];
        }
        return sum;
    }
}
