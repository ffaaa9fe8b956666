package dev.elpis.kernel.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The vector parts of {@link FloatLoops}. */
final class VectorFloatLoops {
    private static final VectorSpecies<Float> FULL = VectorSpecies.of(float.class, Species.SPECIES.vectorShape());

    /** A double's exponent has this much more bias than a float's, and its fraction this many more bits. */
    private static final long EXTRA_BIAS = 1023L - 127 << 52;

    static final int EXTRA_BITS = 29;
    static final long ROUNDER = (1L << EXTRA_BITS - 1) - EXTRA_BIAS;

    private static final VectorSpecies<Long> LONGS = VectorSpecies.of(long.class, Species.SPECIES.vectorShape());
    private static final int COUNT = FULL.length();
    /** See {@link Species#EXACT}. */
    private static final Class<? extends FloatVector> EXACT =
            FloatVector.zero(FULL).getClass();

    private VectorFloatLoops() {}

    /** Rounds by integer arithmetic, because JDK 17 does not reliably compile the conversion of doubles to floats. */
    static void narrow(double[] a, int n, double floor, double factor, float[] out, int to) {
        DoubleVector floors = DoubleVector.broadcast(Species.SPECIES, floor);
        DoubleVector factors = DoubleVector.broadcast(Species.SPECIES, factor);
        // This double turns into the bits of 0.
        DoubleVector flushed = DoubleVector.broadcast(Species.SPECIES, Double.longBitsToDouble(EXTRA_BIAS));
        LongVector rounder = LongVector.broadcast(LONGS, ROUNDER);
        for (int i = 0; i < n; i += COUNT) {
            DoubleVector first = DoubleVector.fromArray(Species.SPECIES, a, i);
            DoubleVector second = DoubleVector.fromArray(Species.SPECIES, a, i + Species.COUNT);
            LongVector low = first.mul(factors)
                    .blend(flushed, first.lt(floors))
                    .reinterpretAsLongs()
                    .add(rounder)
                    .lanewise(VectorOperators.LSHR, EXTRA_BITS);
            LongVector high = second.mul(factors)
                    .blend(flushed, second.lt(floors))
                    .reinterpretAsLongs()
                    .add(rounder)
                    .lanewise(VectorOperators.LSHR, EXTRA_BITS);
            EXACT.cast(low.add(high.lanewise(VectorOperators.LSHL, Float.SIZE)).reinterpretAsFloats())
                    .intoArray(out, to + i);
        }
    }

    /** Leaves the lanes of the maximum in {@code spill}. */
    static void logits(float[] base, float factor, float[] z, int n, float[] spill) {
        FloatVector factors = FloatVector.broadcast(FULL, factor);
        FloatVector max = FloatVector.broadcast(FULL, Float.NEGATIVE_INFINITY);
        for (int j = 0; j < n; j += COUNT) {
            FloatVector v = FloatVector.fromArray(FULL, z, j).fma(factors, FloatVector.fromArray(FULL, base, j));
            EXACT.cast(v).intoArray(z, j);
            max = max.blend(v, max.lt(v));
        }
        EXACT.cast(max).intoArray(spill, 0);
    }

    /** {@link FloatExp} on vectors. */
    static void weights(float[] z, int n, float top, float[] out, int to) {
        FloatVector floor = FloatVector.broadcast(FULL, FloatExp.FLOOR);
        FloatVector flushed = FloatVector.broadcast(FULL, FloatExp.FLUSHED);
        FloatVector rounder = FloatVector.broadcast(FULL, FloatExp.ROUNDER);
        FloatVector q1 = FloatVector.broadcast(FULL, FloatExp.Q1);
        FloatVector q2 = FloatVector.broadcast(FULL, FloatExp.Q2);
        FloatVector q3 = FloatVector.broadcast(FULL, FloatExp.Q3);
        FloatVector q4 = FloatVector.broadcast(FULL, FloatExp.Q4);
        FloatVector q5 = FloatVector.broadcast(FULL, FloatExp.Q5);
        FloatVector q6 = FloatVector.broadcast(FULL, FloatExp.Q6);
        for (int j = 0; j < n; j += COUNT) {
            FloatVector x = FloatVector.fromArray(FULL, z, j).sub(top);
            x = x.blend(flushed, x.lt(floor));
            FloatVector rounded = x.add(rounder);
            FloatVector r = x.sub(rounded.sub(rounder));
            FloatVector q = q6.fma(r, q5).fma(r, q4).fma(r, q3).fma(r, q2).fma(r, q1);
            FloatVector power = rounded.reinterpretAsInts()
                    .lanewise(VectorOperators.LSHL, 23)
                    .reinterpretAsFloats();
            EXACT.cast(q.mul(r).fma(power, power)).intoArray(out, to + j);
        }
    }

    static void dotRows(float[] tile, int n, int whole, float[] v, float[] out) {
        FloatVector s0 = FloatVector.zero(FULL);
        FloatVector s1 = s0;
        FloatVector s2 = s0;
        FloatVector s3 = s0;
        for (int j = 0; j < whole; j += COUNT) {
            FloatVector x = FloatVector.fromArray(FULL, v, j);
            s0 = FloatVector.fromArray(FULL, tile, j).fma(x, s0);
            s1 = FloatVector.fromArray(FULL, tile, n + j).fma(x, s1);
            s2 = FloatVector.fromArray(FULL, tile, 2 * n + j).fma(x, s2);
            s3 = FloatVector.fromArray(FULL, tile, 3 * n + j).fma(x, s3);
        }
        EXACT.cast(s0).intoArray(out, 0);
        EXACT.cast(s1).intoArray(out, COUNT);
        EXACT.cast(s2).intoArray(out, 2 * COUNT);
        EXACT.cast(s3).intoArray(out, 3 * COUNT);
    }

    static void addRows(float[] tile, int n, int whole, float[] u, float[] sums) {
        FloatVector u0 = FloatVector.broadcast(FULL, u[0]);
        FloatVector u1 = FloatVector.broadcast(FULL, u[1]);
        FloatVector u2 = FloatVector.broadcast(FULL, u[2]);
        FloatVector u3 = FloatVector.broadcast(FULL, u[3]);
        for (int j = 0; j < whole; j += COUNT) {
            FloatVector sum = FloatVector.fromArray(FULL, tile, j).fma(u0, FloatVector.fromArray(FULL, sums, j));
            sum = FloatVector.fromArray(FULL, tile, n + j).fma(u1, sum);
            sum = FloatVector.fromArray(FULL, tile, 2 * n + j).fma(u2, sum);
            EXACT.cast(FloatVector.fromArray(FULL, tile, 3 * n + j).fma(u3, sum))
                    .intoArray(sums, j);
        }
    }

    /** Four rows by two vectors of a product, summed in registers. */
    static void addOuter(float[] left, int first, float[] right, int lane, int depth, float[] c, int at, int stride) {
        FloatVector a0 = FloatVector.zero(FULL);
        FloatVector b0 = a0;
        FloatVector a1 = a0;
        FloatVector b1 = a0;
        FloatVector a2 = a0;
        FloatVector b2 = a0;
        FloatVector a3 = a0;
        FloatVector b3 = a0;
        for (int k = 0; k < depth * Loops.TILE; k += Loops.TILE) {
            FloatVector a = FloatVector.fromArray(FULL, right, 2 * k + lane);
            FloatVector b = FloatVector.fromArray(FULL, right, 2 * k + lane + COUNT);
            FloatVector l = FloatVector.broadcast(FULL, left[k + first]);
            a0 = a.fma(l, a0);
            b0 = b.fma(l, b0);
            l = FloatVector.broadcast(FULL, left[k + first + 1]);
            a1 = a.fma(l, a1);
            b1 = b.fma(l, b1);
            l = FloatVector.broadcast(FULL, left[k + first + 2]);
            a2 = a.fma(l, a2);
            b2 = b.fma(l, b2);
            l = FloatVector.broadcast(FULL, left[k + first + 3]);
            a3 = a.fma(l, a3);
            b3 = b.fma(l, b3);
        }
        EXACT.cast(a0.add(FloatVector.fromArray(FULL, c, at))).intoArray(c, at);
        EXACT.cast(b0.add(FloatVector.fromArray(FULL, c, at + COUNT))).intoArray(c, at + COUNT);
        EXACT.cast(a1.add(FloatVector.fromArray(FULL, c, at + stride))).intoArray(c, at + stride);
        EXACT.cast(b1.add(FloatVector.fromArray(FULL, c, at + stride + COUNT))).intoArray(c, at + stride + COUNT);
        EXACT.cast(a2.add(FloatVector.fromArray(FULL, c, at + 2 * stride))).intoArray(c, at + 2 * stride);
        EXACT.cast(b2.add(FloatVector.fromArray(FULL, c, at + 2 * stride + COUNT)))
                .intoArray(c, at + 2 * stride + COUNT);
        EXACT.cast(a3.add(FloatVector.fromArray(FULL, c, at + 3 * stride))).intoArray(c, at + 3 * stride);
        EXACT.cast(b3.add(FloatVector.fromArray(FULL, c, at + 3 * stride + COUNT)))
                .intoArray(c, at + 3 * stride + COUNT);
    }
}
