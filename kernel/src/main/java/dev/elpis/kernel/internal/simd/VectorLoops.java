package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/**
 * The vector parts of {@link Loops}. Lengths are whole vectors, and the lanes of a sum or a maximum go to
 * {@code spill}.
 *
 * <p>Each method is small and passes no vector to a call, which would box it.
 */
final class VectorLoops {
    private VectorLoops() {}

    static void max(double[] a, int from, int n, double[] spill) {
        // Compare and blend: Java's max must order NaN and −0, which takes five instructions on x86.
        DoubleVector m0 = DoubleVector.broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        DoubleVector m1 = m0;
        DoubleVector m2 = m0;
        DoubleVector m3 = m0;
        // Four streams, as this is often the first read from memory.
        int quarter = n / 4;
        for (int k = from; k < from + quarter; k += COUNT) {
            DoubleVector v0 = DoubleVector.fromArray(SPECIES, a, k);
            DoubleVector v1 = DoubleVector.fromArray(SPECIES, a, k + quarter);
            DoubleVector v2 = DoubleVector.fromArray(SPECIES, a, k + 2 * quarter);
            DoubleVector v3 = DoubleVector.fromArray(SPECIES, a, k + 3 * quarter);
            m0 = m0.blend(v0, m0.lt(v0));
            m1 = m1.blend(v1, m1.lt(v1));
            m2 = m2.blend(v2, m2.lt(v2));
            m3 = m3.blend(v3, m3.lt(v3));
        }
        EXACT.cast(m0.max(m1).max(m2.max(m3))).intoArray(spill, 0);
    }

    static void sum(double[] a, int from, int n, double[] spill) {
        DoubleVector sums = DoubleVector.zero(SPECIES);
        for (int i = from; i < from + n; i += 2 * COUNT) {
            sums = sums.add(DoubleVector.fromArray(SPECIES, a, i).add(DoubleVector.fromArray(SPECIES, a, i + COUNT)));
        }
        EXACT.cast(sums).intoArray(spill, 0);
    }

    static void affine(double[] a, int from, int n, double shift, double factor, double[] out, int to) {
        for (int i = 0; i < n; i += COUNT) {
            EXACT.cast(DoubleVector.fromArray(SPECIES, a, from + i).sub(shift).mul(factor))
                    .intoArray(out, to + i);
        }
    }

    /** The factor must be negative. */
    static double addScaledMax(double[] base, double factor, double[] a, int n, double[] out) {
        DoubleVector factors = DoubleVector.broadcast(SPECIES, factor);
        DoubleVector never = DoubleVector.broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        // A comparison with its blend takes several cycles, so three maxima take turns.
        DoubleVector first = never;
        DoubleVector second = never;
        DoubleVector third = never;
        for (int i = 0; i < n; i += COUNT) {
            DoubleVector z =
                    DoubleVector.fromArray(SPECIES, a, i).fma(factors, DoubleVector.fromArray(SPECIES, base, i));
            EXACT.cast(z).intoArray(out, i);
            DoubleVector raised = first.blend(z, first.lt(z));
            first = second;
            second = third;
            third = raised;
        }
        return EXACT.cast(first.max(second).max(third)).reduceLanes(VectorOperators.MAX);
    }

    static void axpy(double factor, double[] x, int from, double[] y, int to, int n) {
        DoubleVector factors = DoubleVector.broadcast(SPECIES, factor);
        for (int i = 0; i < n; i += COUNT) {
            EXACT.cast(DoubleVector.fromArray(SPECIES, x, from + i)
                            .fma(factors, DoubleVector.fromArray(SPECIES, y, to + i)))
                    .intoArray(y, to + i);
        }
    }

    static void shiftFinite(double[] a, int n, double shift, double[] out) {
        DoubleVector forbidden = DoubleVector.broadcast(SPECIES, Double.POSITIVE_INFINITY);
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (int i = 0; i < n; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, i);
            EXACT.cast(v.sub(shift).blend(zero, v.eq(forbidden))).intoArray(out, i);
        }
    }

    /** Spills the minima, the maxima, and the sums of the entries times 0. */
    static void minMaxSum(double[] a, int from, int n, double[] spill) {
        DoubleVector infinity = DoubleVector.broadcast(SPECIES, Double.POSITIVE_INFINITY);
        DoubleVector never = DoubleVector.broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector min = infinity;
        DoubleVector max = never;
        DoubleVector sum = zero;
        DoubleVector otherMin = infinity;
        DoubleVector otherMax = never;
        for (int i = from; i < from + n; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, i);
            DoubleVector lowered = min.blend(v, v.lt(min));
            DoubleVector raised = max.blend(v, max.lt(v));
            min = otherMin;
            max = otherMax;
            otherMin = lowered;
            otherMax = raised;
            sum = v.fma(zero, sum);
        }
        EXACT.cast(min.min(otherMin)).intoArray(spill, 0);
        EXACT.cast(max.max(otherMax)).intoArray(spill, COUNT);
        EXACT.cast(sum).intoArray(spill, 2 * COUNT);
    }

    static void dot(double[] a, int fromA, double[] b, int fromB, int n, double[] spill) {
        DoubleVector even = DoubleVector.zero(SPECIES);
        DoubleVector odd = even;
        for (int i = 0; i < n; i += 2 * COUNT) {
            even = DoubleVector.fromArray(SPECIES, a, fromA + i)
                    .fma(DoubleVector.fromArray(SPECIES, b, fromB + i), even);
            odd = DoubleVector.fromArray(SPECIES, a, fromA + i + COUNT)
                    .fma(DoubleVector.fromArray(SPECIES, b, fromB + i + COUNT), odd);
        }
        EXACT.cast(even.add(odd)).intoArray(spill, 0);
    }

    static void dotSquares(double[] a, int from, double[] w, int n, double[] spill) {
        DoubleVector sums = DoubleVector.zero(SPECIES);
        for (int i = 0; i < n; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, from + i);
            sums = sums.add(v.mul(v).mul(DoubleVector.fromArray(SPECIES, w, i)));
        }
        EXACT.cast(sums).intoArray(spill, 0);
    }

    static void dotDistances(double[] a, int from, double centre, double[] w, int n, double[] spill) {
        DoubleVector sums = DoubleVector.zero(SPECIES);
        for (int i = 0; i < n; i += COUNT) {
            sums = DoubleVector.fromArray(SPECIES, a, from + i)
                    .sub(centre)
                    .abs()
                    .fma(DoubleVector.fromArray(SPECIES, w, i), sums);
        }
        EXACT.cast(sums).intoArray(spill, 0);
    }

    static void nesterov(
            double[] lambda, double[] u, double[] gradient, double delta, double step, double beta, int from, int to) {
        for (int i = from; i < to; i += COUNT) {
            DoubleVector at = DoubleVector.fromArray(SPECIES, u, i);
            DoubleVector next = DoubleVector.fromArray(SPECIES, gradient, i)
                    .sub(at.mul(delta))
                    .mul(step)
                    .add(at);
            EXACT.cast(next.sub(DoubleVector.fromArray(SPECIES, lambda, i))
                            .mul(beta)
                            .add(next))
                    .intoArray(u, i);
            EXACT.cast(next).intoArray(lambda, i);
        }
    }

    static void clip(double[] x, double[] slope, double[] lower, double[] upper, int from, int n) {
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (int i = 0; i < n; i += COUNT) {
            DoubleVector free = DoubleVector.fromArray(SPECIES, x, i);
            DoubleVector clipped = free.max(DoubleVector.fromArray(SPECIES, lower, from + i))
                    .min(DoubleVector.fromArray(SPECIES, upper, from + i));
            EXACT.cast(zero.blend(DoubleVector.fromArray(SPECIES, slope, i), clipped.eq(free)))
                    .intoArray(slope, i);
            EXACT.cast(clipped).intoArray(x, i);
        }
    }

    static void multiply(double[] a, int from, double[] b, int fromB, int n, double[] out) {
        for (int i = 0; i < n; i += COUNT) {
            EXACT.cast(DoubleVector.fromArray(SPECIES, a, from + i).mul(DoubleVector.fromArray(SPECIES, b, fromB + i)))
                    .intoArray(out, i);
        }
    }

    /** Spills the least magnitudes, negated. */
    static void minMagnitude(double[] a, int from, int n, double[] spill) {
        DoubleVector least = DoubleVector.broadcast(SPECIES, Double.POSITIVE_INFINITY);
        DoubleVector second = least;
        DoubleVector third = least;
        for (int i = from; i < from + n; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, i).abs();
            DoubleVector lowered = least.blend(v, v.lt(least));
            least = second;
            second = third;
            third = lowered;
        }
        EXACT.cast(least.min(second).min(third).neg()).intoArray(spill, 0);
    }
}
