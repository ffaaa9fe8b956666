package dev.elpis.kernel.internal.simd;

import java.util.Arrays;

/** The inner loops over costs that are computed, and over seeds. The defaults are the scalar ones. */
public interface PairLoops {
    /** For j in [from, to): out[j] ← base[j] + factor·‖cloud[j] − point‖², where the cloud has an array for each of three coordinates. */
    default void squaredLogits(
            double[] base, double factor, double[][] cloud, double[] point, int from, int to, double[] out) {
        for (int j = from; j < to; j++) {
            double x = cloud[0][j] - point[0];
            double y = cloud[1][j] - point[1];
            double z = cloud[2][j] - point[2];
            out[j] = base[j] + factor * (x * x + y * y + z * z);
        }
    }

    /** For i below n: out[i] ← Σⱼ e[j]·taps[n − 1 + i − j]. Both {@code taps} and {@code out} need {@link #PADDING} more entries. */
    default void convolve(double[] e, int n, double[] taps, double[] out) {
        Arrays.fill(out, 0, n, 0);
        for (int j = 0; j < n; j++) {
            for (int i = 0; i < n; i++) {
                out[i] += e[j] * taps[n - 1 + i - j];
            }
        }
    }

    /** For the four i in {@code four}: out[i] ← ⟨rows[i], x⟩. */
    default void dotFour(double[][] rows, int[] four, double[] x, double[] out) {
        for (int i : four) {
            double sum = 0;
            for (int j = 0; j < x.length; j++) {
                sum += rows[i][j] * x[j];
            }
            out[i] = sum;
        }
    }

    /** For the four i in {@code four}: y ← y + factors[i]·rows[i], over the length of a row. */
    default void addFour(double[][] rows, int[] four, double[] factors, double[] y) {
        for (int i : four) {
            double[] row = rows[i];
            double factor = factors[i];
            for (int j = 0; j < row.length; j++) {
                y[j] += factor * row[j];
            }
        }
    }

    /** Four vectors of the greatest width. */
    int PADDING = 32;
}
