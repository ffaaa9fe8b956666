package dev.elpis.kernel.internal.util;

import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** Makes whole vectors, and does arithmetic on them. */
public final class Vectors {
    private Vectors() {}

    public static double[] of(int n, IntToDoubleFunction entry) {
        double[] vector = new double[n];
        Arrays.setAll(vector, entry);
        return vector;
    }

    public static double[] filled(int n, double value) {
        double[] vector = new double[n];
        Arrays.fill(vector, value);
        return vector;
    }

    public static double[] map(double[] a, DoubleUnaryOperator function) {
        return of(a.length, j -> function.applyAsDouble(a[j]));
    }

    /** Returns an entry for each of some indices. */
    public static double[] over(int[] indices, IntToDoubleFunction entry) {
        return of(indices.length, k -> entry.applyAsDouble(indices[k]));
    }

    public static double[][] rows(int n, IntFunction<double[]> row) {
        double[][] rows = new double[n][];
        Arrays.setAll(rows, row);
        return rows;
    }

    public static double[] concat(double[] a, double... b) {
        double[] both = Arrays.copyOf(a, a.length + b.length);
        System.arraycopy(b, 0, both, a.length, b.length);
        return both;
    }

    public static double maxMagnitude(double[] a) {
        double max = 0;
        for (double value : a) {
            max = Math.max(max, Math.abs(value));
        }
        return max;
    }

    public static double sum(double[] a) {
        return Simd.get().sum(a, 0, a.length);
    }

    public static double dot(double[] a, double[] b) {
        return Simd.get().dot(a, 0, b, 0, a.length);
    }

    /** The 2-norm, also where the squares would overflow or vanish. */
    public static double norm(double[] a) {
        double squares = dot(a, a);
        if (squares > 1e-280 && squares < 1e280) {
            return Math.sqrt(squares);
        }
        double max = maxMagnitude(a);
        if (!(max > 0 && max < Double.POSITIVE_INFINITY)) {
            return max;
        }
        double sum = 0;
        for (double value : a) {
            sum += (value / max) * (value / max);
        }
        return max * Math.sqrt(sum);
    }

    /** y += factor·x. */
    public static void add(double factor, double[] x, double[] y) {
        Simd.get().axpy(factor, x, 0, y, 0, y.length);
    }

    /** out = factor·x. */
    public static void scale(double factor, double[] x, double[] out) {
        Simd.get().affine(x, 0, x.length, 0, factor, out, 0);
    }

    /**
     * Scales some sums, which should add up to a total, so that they do. Returns by what share they missed it. A sum
     * that is nearly the whole total is then as exact as the small ones beside it.
     */
    public static double meetTotal(double[] sums, int from, int to, double total) {
        double factor = total / Simd.get().sum(sums, from, to - from);
        if (factor > 0 && factor < Double.POSITIVE_INFINITY) {
            Simd.get().affine(sums, from, to - from, 0, factor, sums, from);
        }
        return Math.abs(1 / factor - 1);
    }

    public static void subtract(double[] a, double[] b, double[] out) {
        for (int j = 0; j < out.length; j++) {
            out[j] = a[j] - b[j];
        }
    }

    public static void copy(double[] from, double[] to) {
        System.arraycopy(from, 0, to, 0, to.length);
    }

    /** Returns Σ a²·weights. */
    public static double dotSquares(double[] a, double[] weights) {
        return Simd.get().dotSquares(a, 0, weights, weights.length);
    }

    /** Returns exp(reference − top), and 0 for a reference of −∞ even if the top is −∞ too. */
    public static double rebase(double reference, double top) {
        return Exp.rebase(reference, top);
    }

    /** Returns Σ|a − centre|·x for a row of zeros and ones, where x sums to {@code onOnes} on the ones. */
    public static double indicatorSize(double centre, double onOnes, double mass) {
        return Math.abs(1 - centre) * onOnes + Math.abs(centre) * (mass - onOnes);
    }

    /** Returns ln x quickly, with the same bits on every JVM. */
    public static double log(double x) {
        return Log.of(x);
    }

    /** Returns the least magnitude, skipping NaN. */
    public static double minMagnitude(double[] a) {
        return Simd.get().minMagnitude(a, 0, a.length);
    }

    /** The dot product of the entries from {@code from} to before {@code to}. */
    public static double dot(double[] a, double[] b, int from, int to) {
        return Simd.get().dot(a, from, b, from, to - from);
    }

    /** y += factor·x on the same entries. */
    public static void add(double factor, double[] x, double[] y, int from, int to) {
        Simd.get().axpy(factor, x, from, y, from, to - from);
    }
}
