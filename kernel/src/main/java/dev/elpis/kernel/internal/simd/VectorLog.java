package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;

/** {@link Log} on vectors, with the same bits. */
final class VectorLog {
    /** The bits of those doubles. */
    private static final long ONE = 0x3ff0000000000000L;

    private static final long TWO_TO_52 = 0x4330000000000000L;

    private VectorLog() {}

    /** Writes ln a[i] to out[i] for the whole vectors in n. Numbers below the least normal one count as that. */
    static void log(double[] a, int n, double[] out) {
        DoubleVector floor = DoubleVector.broadcast(SPECIES, Double.MIN_NORMAL);
        DoubleVector one = DoubleVector.broadcast(SPECIES, 1);
        for (int i = 0; i <= n - COUNT; i += COUNT) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, a, i);
            LongVector bits = x.blend(floor, x.lt(floor)).reinterpretAsLongs();
            // AVX2 cannot shift longs with their sign or convert them, so k is read off a mantissa, with its bias.

            LongVector biased = bits.add(ONE - Log.ROOT_HALF).lanewise(VectorOperators.LSHR, 52);
            DoubleVector k = biased.or(TWO_TO_52).reinterpretAsDoubles().sub(0x1p52 + 1023);
            DoubleVector f = bits.sub(biased.lanewise(VectorOperators.LSHL, 52))
                    .add(ONE)
                    .reinterpretAsDoubles()
                    .sub(one);
            DoubleVector s = f.div(f.add(2));
            DoubleVector z = s.mul(s);
            DoubleVector z2 = z.mul(z);
            DoubleVector high = z.mul(2.0 / 21)
                    .add(2.0 / 19)
                    .mul(z2)
                    .add(z.mul(2.0 / 17).add(2.0 / 15))
                    .mul(z2)
                    .add(z.mul(2.0 / 13).add(2.0 / 11));
            DoubleVector series = high.mul(z2)
                    .add(z.mul(2.0 / 9).add(2.0 / 7))
                    .mul(z2)
                    .add(z.mul(2.0 / 5).add(2.0 / 3))
                    .mul(z);
            EXACT.cast(k.mul(Exp.LN2_HIGH).add(f.sub(s.mul(f.sub(series)).sub(k.mul(Exp.LN2_LOW)))))
                    .intoArray(out, i);
        }
    }
}
