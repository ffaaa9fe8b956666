package dev.elpis.kernel.internal.simd;

/** The inner loops over a matrix in single precision, four rows to a tile. Their sums have a fixed order too. */
public interface FloatLoops {
    /** The rows of a tile, which lie one after the other in its array. */
    int ROWS = 4;

    /** Returns the place in a row of n floats at which {@link #narrow} stores entry j. */
    default int place(int j, int n) {
        return j;
    }

    /** out[to+place(j)] ← (float) (factor·a[j]), or 0 where a[j] is below {@code floor}. No result may be subnormal. */
    void narrow(double[] a, int n, double floor, double factor, float[] out, int to);

    /** out[r] ← Σⱼ tile[r·n+j]·v[j] for each row of a tile. {@code out} needs room for 64 numbers. */
    void dotRows(float[] tile, int n, float[] v, float[] out);

    /** sums[j] += Σᵣ u[r]·tile[r·n+j]. */
    void addRows(float[] tile, int n, float[] u, float[] sums);

    /** sums[j] += part[j], from {@code from} to before {@code to}. */
    default void add(float[] part, float[] sums, int from, int to) {
        for (int j = from; j < to; j++) {
            sums[j] += part[j];
        }
    }
}
