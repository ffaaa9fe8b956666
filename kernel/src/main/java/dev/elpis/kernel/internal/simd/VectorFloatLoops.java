package dev.elpis.kernel.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The Vector API twin. */
final class VectorFloatLoops implements FloatLoops {
    private static final VectorSpecies<Float> FULL = VectorSpecies.of(float.class, Lanes.SPECIES.vectorShape());

    /** A double's exponent has this much more bias than a float's, and its fraction so many more bits. */
    private static final long EXTRA_BIAS = 1023L - 127 << 52;

    private static final int EXTRA_BITS = 29;

    private static final VectorSpecies<Long> LONGS = VectorSpecies.of(long.class, Lanes.SPECIES.vectorShape());
    private static final int COUNT = FULL.length();

    /** Each two vectors of doubles are stored interleaved. */
    @Override
    public int place(int j, int n) {
        return j >= (n & -COUNT) ? j : (j & -COUNT) + 2 * (j % Lanes.COUNT) + j % COUNT / Lanes.COUNT;
    }

    /** Rounds by integer arithmetic, because JDK 17 does not reliably compile the conversion of doubles to floats. */
    @Override
    public void narrow(double[] a, int n, double floor, double factor, float[] out, int to) {
        DoubleVector floors = DoubleVector.broadcast(Lanes.SPECIES, floor);
        DoubleVector factors = DoubleVector.broadcast(Lanes.SPECIES, factor);
        // This double turns into the bits of 0.
        DoubleVector flushed = DoubleVector.broadcast(Lanes.SPECIES, Double.longBitsToDouble(EXTRA_BIAS));
        LongVector rounder = LongVector.broadcast(LONGS, (1L << EXTRA_BITS - 1) - EXTRA_BIAS);
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            DoubleVector first = DoubleVector.fromArray(Lanes.SPECIES, a, i);
            DoubleVector second = DoubleVector.fromArray(Lanes.SPECIES, a, i + Lanes.COUNT);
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
            low.add(high.lanewise(VectorOperators.LSHL, Float.SIZE))
                    .reinterpretAsFloats()
                    .intoArray(out, to + i);
        }
        ScalarFloatLoops.narrowFrom(i, a, n, floor, factor, out, to);
    }

    @Override
    public void dotRows(float[] tile, int n, float[] v, float[] out) {
        dotLanes(tile, n, v, out);
        for (int r = 0; r < ROWS; r++) {
            float sum = 0;
            for (int lane = 0; lane < COUNT; lane++) {
                sum += out[r * COUNT + lane];
            }
            out[r] = sum;
        }
        ScalarFloatLoops.addDotsFrom(n & -COUNT, tile, n, v, out);
    }

    private static void dotLanes(float[] tile, int n, float[] v, float[] out) {
        FloatVector s0 = FloatVector.zero(FULL);
        FloatVector s1 = s0;
        FloatVector s2 = s0;
        FloatVector s3 = s0;
        for (int j = 0; j <= n - COUNT; j += COUNT) {
            FloatVector x = FloatVector.fromArray(FULL, v, j);
            s0 = FloatVector.fromArray(FULL, tile, j).fma(x, s0);
            s1 = FloatVector.fromArray(FULL, tile, n + j).fma(x, s1);
            s2 = FloatVector.fromArray(FULL, tile, 2 * n + j).fma(x, s2);
            s3 = FloatVector.fromArray(FULL, tile, 3 * n + j).fma(x, s3);
        }
        s0.intoArray(out, 0);
        s1.intoArray(out, COUNT);
        s2.intoArray(out, 2 * COUNT);
        s3.intoArray(out, 3 * COUNT);
    }

    @Override
    public void addRows(float[] tile, int n, float[] u, float[] sums) {
        FloatVector u0 = FloatVector.broadcast(FULL, u[0]);
        FloatVector u1 = FloatVector.broadcast(FULL, u[1]);
        FloatVector u2 = FloatVector.broadcast(FULL, u[2]);
        FloatVector u3 = FloatVector.broadcast(FULL, u[3]);
        int j = 0;
        for (; j <= n - COUNT; j += COUNT) {
            FloatVector sum = FloatVector.fromArray(FULL, tile, j).fma(u0, FloatVector.fromArray(FULL, sums, j));
            sum = FloatVector.fromArray(FULL, tile, n + j).fma(u1, sum);
            sum = FloatVector.fromArray(FULL, tile, 2 * n + j).fma(u2, sum);
            FloatVector.fromArray(FULL, tile, 3 * n + j).fma(u3, sum).intoArray(sums, j);
        }
        ScalarFloatLoops.addRowsFrom(j, tile, n, u, sums);
    }
}
