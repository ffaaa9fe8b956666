package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.fma;

/**
 * The twins of the vector loops that sum. Each adds up one lane after another, and leaves them in {@code spill} as the
 * vector loop does.
 */
final class ScalarLoops {
    private ScalarLoops() {}

    static void exp(double[] a, int from, int n, double shift, double[] out, int to, double[] spill) {
        for (int lane = 0; lane < COUNT; lane++) {
            double sum = 0;
            for (int i = lane; i < n; i += COUNT) {
                out[to + i] = Exp.of(a[from + i] - shift);
                sum += out[to + i];
            }
            spill[lane] = sum;
        }
    }

    static void sum(double[] a, int from, int n, double[] spill) {
        for (int lane = 0; lane < COUNT; lane++) {
            double sum = 0;
            for (int i = from + lane; i < from + n; i += 2 * COUNT) {
                sum += a[i] + a[i + COUNT];
            }
            spill[lane] = sum;
        }
    }

    static void dot(double[] a, int fromA, double[] b, int fromB, int n, double[] spill) {
        for (int lane = 0; lane < COUNT; lane++) {
            double even = 0;
            double odd = 0;
            for (int i = lane; i < n; i += 2 * COUNT) {
                even = fma(a[fromA + i], b[fromB + i], even);
                odd = fma(a[fromA + i + COUNT], b[fromB + i + COUNT], odd);
            }
            spill[lane] = even + odd;
        }
    }

    static void dotSquares(double[] a, int from, double[] w, int n, double[] spill) {
        for (int lane = 0; lane < COUNT; lane++) {
            double sum = 0;
            for (int i = lane; i < n; i += COUNT) {
                sum += a[from + i] * a[from + i] * w[i];
            }
            spill[lane] = sum;
        }
    }

    static void dotDistances(double[] a, int from, double centre, double[] w, int n, double[] spill) {
        for (int lane = 0; lane < COUNT; lane++) {
            double sum = 0;
            for (int i = lane; i < n; i += COUNT) {
                sum = fma(Math.abs(a[from + i] - centre), w[i], sum);
            }
            spill[lane] = sum;
        }
    }

    static void dotFour(
            double[] a, double[] b, double[] c, double[] d, int at, int stride, int n, double[] x, double[] spill) {
        for (int lane = 0; lane < COUNT; lane++) {
            double s0 = 0;
            double s1 = 0;
            double s2 = 0;
            double s3 = 0;
            for (int j = lane; j < n; j += COUNT) {
                s0 = fma(a[at + j], x[j], s0);
                s1 = fma(b[at + stride + j], x[j], s1);
                s2 = fma(c[at + 2 * stride + j], x[j], s2);
                s3 = fma(d[at + 3 * stride + j], x[j], s3);
            }
            spill[lane] = s0;
            spill[COUNT + lane] = s1;
            spill[2 * COUNT + lane] = s2;
            spill[3 * COUNT + lane] = s3;
        }
    }

    static void dotRows(float[] tile, int stride, int n, float[] v, float[] spill) {
        for (int lane = 0; lane < Lanes.FLOATS; lane++) {
            float s0 = 0;
            float s1 = 0;
            float s2 = 0;
            float s3 = 0;
            for (int j = lane; j < n; j += Lanes.FLOATS) {
                s0 = fma(tile[j], v[j], s0);
                s1 = fma(tile[stride + j], v[j], s1);
                s2 = fma(tile[2 * stride + j], v[j], s2);
                s3 = fma(tile[3 * stride + j], v[j], s3);
            }
            spill[lane] = s0;
            spill[Lanes.FLOATS + lane] = s1;
            spill[2 * Lanes.FLOATS + lane] = s2;
            spill[3 * Lanes.FLOATS + lane] = s3;
        }
    }

    static void moments(double[] tile, int[] starts, int r, int s, double[] w, int n, double[] spill) {
        for (int k = 0; k < 4; k++) {
            for (int lane = 0; lane < COUNT; lane++) {
                double a = 0;
                double b = 0;
                double c = 0;
                double d = 0;
                for (int j = lane; j < n; j += COUNT) {
                    double v = tile[starts[s + k] + j] * w[j];
                    a = fma(tile[starts[r] + j], v, a);
                    b = fma(tile[starts[r + 1] + j], v, b);
                    c = fma(tile[starts[r + 2] + j], v, c);
                    d = fma(tile[starts[r + 3] + j], v, d);
                }
                spill[k * COUNT + lane] = a;
                spill[(4 + k) * COUNT + lane] = b;
                spill[(8 + k) * COUNT + lane] = c;
                spill[(12 + k) * COUNT + lane] = d;
            }
        }
    }

    static void scaleLines(
            double[] a,
            int from,
            double[] factors,
            int one,
            int other,
            double[] byLine,
            int lines,
            double[] byColumn,
            int n,
            double[] out,
            double[] lineSums,
            double[] columnSums) {
        for (int i = 0; i < lines; i++) {
            for (int lane = 0; lane < COUNT; lane++) {
                double sum = 0;
                for (int j = lane, c = i * n + lane; j - lane < n; j += COUNT, c += COUNT) {
                    double product = byColumn[j] * byLine[i] * a[from + c] * factors[one + c] * factors[other + c];
                    out[c] = product;
                    columnSums[j] += product;
                    sum += product;
                }
                lineSums[i * COUNT + lane] = sum;
            }
        }
    }
}
