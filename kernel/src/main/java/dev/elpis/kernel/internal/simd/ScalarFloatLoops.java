package dev.elpis.kernel.internal.simd;

import java.util.Arrays;

/** The twin for JVMs without usable vectors. */
final class ScalarFloatLoops implements FloatLoops {
    @Override
    public void narrow(double[] a, int n, double floor, double factor, float[] out, int to) {
        narrowFrom(0, a, n, floor, factor, out, to);
    }

    static void narrowFrom(int first, double[] a, int n, double floor, double factor, float[] out, int to) {
        for (int i = first; i < n; i++) {
            out[to + i] = a[i] < floor ? 0 : (float) (factor * a[i]);
        }
    }

    @Override
    public void dotRows(float[] tile, int n, float[] v, float[] out) {
        Arrays.fill(out, 0, ROWS, 0);
        addDotsFrom(0, tile, n, v, out);
    }

    /** Sums in doubles, because a long sum in one float would lose more digits than the vector twin does. */
    static void addDotsFrom(int first, float[] tile, int n, float[] v, float[] out) {
        double s0 = out[0];
        double s1 = out[1];
        double s2 = out[2];
        double s3 = out[3];
        for (int j = first; j < n; j++) {
            s0 += tile[j] * v[j];
            s1 += tile[n + j] * v[j];
            s2 += tile[2 * n + j] * v[j];
            s3 += tile[3 * n + j] * v[j];
        }
        out[0] = (float) s0;
        out[1] = (float) s1;
        out[2] = (float) s2;
        out[3] = (float) s3;
    }

    @Override
    public void addRows(float[] tile, int n, float[] u, float[] sums) {
        addRowsFrom(0, tile, n, u, sums);
    }

    static void addRowsFrom(int first, float[] tile, int n, float[] u, float[] sums) {
        for (int j = first; j < n; j++) {
            sums[j] += (u[0] * tile[j] + u[1] * tile[n + j]) + (u[2] * tile[2 * n + j] + u[3] * tile[3 * n + j]);
        }
    }
}
