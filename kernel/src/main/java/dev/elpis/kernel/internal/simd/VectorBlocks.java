package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/**
 * The vector parts of {@link BlockLoops}. A chunk is four registers, or two of the widest.
 *
 * <p>On a block of 16 vectors a sparse entry is one broadcast and four fused multiply-adds, so here vectors help any
 * pattern.
 */
final class VectorBlocks {
    private static final boolean FOUR = COUNT < 8;

    private VectorBlocks() {}

    static void gather(
            int[] index, double[] values, int begin, int end, double[] x, int k, int first, double[] out, int at) {
        DoubleVector s0 = DoubleVector.fromArray(SPECIES, out, at);
        DoubleVector s1 = DoubleVector.fromArray(SPECIES, out, at + COUNT);
        DoubleVector s2 = FOUR ? DoubleVector.fromArray(SPECIES, out, at + 2 * COUNT) : s0;
        DoubleVector s3 = FOUR ? DoubleVector.fromArray(SPECIES, out, at + 3 * COUNT) : s0;
        // C2 does not count a loop of this form, and its pre- and post-loops would outweigh a short row.
        for (int e = begin; end - e > 0; e++) {
            DoubleVector value = DoubleVector.broadcast(SPECIES, values[e]);
            int from = index[e] * k + first;
            s0 = DoubleVector.fromArray(SPECIES, x, from).fma(value, s0);
            s1 = DoubleVector.fromArray(SPECIES, x, from + COUNT).fma(value, s1);
            if (FOUR) {
                s2 = DoubleVector.fromArray(SPECIES, x, from + 2 * COUNT).fma(value, s2);
                s3 = DoubleVector.fromArray(SPECIES, x, from + 3 * COUNT).fma(value, s3);
            }
        }
        EXACT.cast(s0).intoArray(out, at);
        EXACT.cast(s1).intoArray(out, at + COUNT);
        if (FOUR) {
            EXACT.cast(s2).intoArray(out, at + 2 * COUNT);
            EXACT.cast(s3).intoArray(out, at + 3 * COUNT);
        }
    }

    static void scatter(
            int[] index, double[] values, int begin, int end, double[] y, int at, int k, int first, double[] out) {
        DoubleVector y0 = DoubleVector.fromArray(SPECIES, y, at);
        DoubleVector y1 = DoubleVector.fromArray(SPECIES, y, at + COUNT);
        DoubleVector y2 = FOUR ? DoubleVector.fromArray(SPECIES, y, at + 2 * COUNT) : y0;
        DoubleVector y3 = FOUR ? DoubleVector.fromArray(SPECIES, y, at + 3 * COUNT) : y0;
        for (int e = begin; end - e > 0; e++) {
            DoubleVector value = DoubleVector.broadcast(SPECIES, values[e]);
            int to = index[e] * k + first;
            EXACT.cast(y0.fma(value, DoubleVector.fromArray(SPECIES, out, to))).intoArray(out, to);
            EXACT.cast(y1.fma(value, DoubleVector.fromArray(SPECIES, out, to + COUNT)))
                    .intoArray(out, to + COUNT);
            if (FOUR) {
                EXACT.cast(y2.fma(value, DoubleVector.fromArray(SPECIES, out, to + 2 * COUNT)))
                        .intoArray(out, to + 2 * COUNT);
                EXACT.cast(y3.fma(value, DoubleVector.fromArray(SPECIES, out, to + 3 * COUNT)))
                        .intoArray(out, to + 3 * COUNT);
            }
        }
    }

    static void gatherOne(
            int[] index, double[] values, int begin, int end, double[] x, int k, int first, double[] out, int at) {
        DoubleVector sum = DoubleVector.fromArray(SPECIES, out, at);
        for (int e = begin; end - e > 0; e++) {
            sum = DoubleVector.fromArray(SPECIES, x, index[e] * k + first)
                    .fma(DoubleVector.broadcast(SPECIES, values[e]), sum);
        }
        EXACT.cast(sum).intoArray(out, at);
    }

    static void scatterOne(
            int[] index, double[] values, int begin, int end, double[] y, int at, int k, int first, double[] out) {
        DoubleVector factors = DoubleVector.fromArray(SPECIES, y, at);
        for (int e = begin; end - e > 0; e++) {
            int to = index[e] * k + first;
            EXACT.cast(factors.fma(
                            DoubleVector.broadcast(SPECIES, values[e]), DoubleVector.fromArray(SPECIES, out, to)))
                    .intoArray(out, to);
        }
    }

    static void affine(double[] a, int from, int n, double[] shifts, double[] factors, double[] out, int to) {
        for (int i = 0; i < n; i += COUNT) {
            EXACT.cast(DoubleVector.fromArray(SPECIES, a, from + i)
                            .sub(DoubleVector.fromArray(SPECIES, shifts, i))
                            .mul(DoubleVector.fromArray(SPECIES, factors, i)))
                    .intoArray(out, to + i);
        }
    }

    static void raise(double[] a, int from, int n, double[] maxima) {
        for (int i = 0; i < n; i += COUNT) {
            DoubleVector old = DoubleVector.fromArray(SPECIES, maxima, i);
            DoubleVector next = DoubleVector.fromArray(SPECIES, a, from + i);
            EXACT.cast(old.blend(next, old.lt(next))).intoArray(maxima, i);
        }
    }

    static void nesterov(
            double[] lambda,
            double[] u,
            double[] gradient,
            double[] deltas,
            double[] steps,
            double[] betas,
            int from,
            int n) {
        for (int i = 0; i < n; i += COUNT) {
            DoubleVector at = DoubleVector.fromArray(SPECIES, u, from + i);
            DoubleVector next = DoubleVector.fromArray(SPECIES, gradient, from + i)
                    .sub(at.mul(DoubleVector.fromArray(SPECIES, deltas, i)))
                    .mul(DoubleVector.fromArray(SPECIES, steps, i))
                    .add(at);
            EXACT.cast(next.sub(DoubleVector.fromArray(SPECIES, lambda, from + i))
                            .mul(DoubleVector.fromArray(SPECIES, betas, i))
                            .add(next))
                    .intoArray(u, from + i);
            EXACT.cast(next).intoArray(lambda, from + i);
        }
    }

    /** Two rows at a time share the loads of {@code in}. An odd last row is taken twice. */
    static void balance(
            double[] kernel,
            int rowStride,
            int termStride,
            double[] in,
            double[] margins,
            double excess,
            double[] out) {
        DoubleVector plain = DoubleVector.broadcast(SPECIES, 1 - excess);
        for (int lane = 0; lane < Loops.MEMBERS; lane += COUNT) {
            for (int place = lane, first = lane;
                    out.length - place > 0;
                    place += 2 * Loops.MEMBERS, first += 2 * rowStride) {
                int pair = out.length - place > Loops.MEMBERS ? 1 : 0;
                int next = place + pair * Loops.MEMBERS;
                DoubleVector one = DoubleVector.zero(SPECIES);
                DoubleVector other = one;
                for (int term = lane, at = first; in.length - term > 0; term += Loops.MEMBERS, at += termStride) {
                    DoubleVector scaling = DoubleVector.fromArray(SPECIES, in, term);
                    one = DoubleVector.fromArray(SPECIES, kernel, at).fma(scaling, one);
                    other = DoubleVector.fromArray(SPECIES, kernel, at + pair * rowStride)
                            .fma(scaling, other);
                }
                DoubleVector a = DoubleVector.fromArray(SPECIES, out, place);
                DoubleVector b = DoubleVector.fromArray(SPECIES, out, next);
                one = DoubleVector.fromArray(SPECIES, margins, place)
                        .div(one.mul(a).add(Double.MIN_NORMAL));
                other = DoubleVector.fromArray(SPECIES, margins, next)
                        .div(other.mul(b).add(Double.MIN_NORMAL));
                EXACT.cast(a.mul(one).mul(one.mul(excess).add(plain))).intoArray(out, place);
                EXACT.cast(b.mul(other).mul(other.mul(excess).add(plain))).intoArray(out, next);
            }
        }
    }
}
