package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** The innermost loop of a matrix product: a few rows by two vectors, summed in registers. */
final class VectorOuter {
    /**
     * AVX-512 has the registers for sixteen sums. The sixteen registers of AVX2 hold only eight beside the operands.
     */
    static final int ROWS = COUNT == 8 ? 8 : 4;

    private VectorOuter() {}

    static void add(
            double sign,
            double[] left,
            int first,
            double[] right,
            int lane,
            int depth,
            double[][] c,
            int row,
            int col) {
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector b0 = a0;
        DoubleVector a1 = a0;
        DoubleVector b1 = a0;
        DoubleVector a2 = a0;
        DoubleVector b2 = a0;
        DoubleVector a3 = a0;
        DoubleVector b3 = a0;
        DoubleVector a4 = a0;
        DoubleVector b4 = a0;
        DoubleVector a5 = a0;
        DoubleVector b5 = a0;
        DoubleVector a6 = a0;
        DoubleVector b6 = a0;
        DoubleVector a7 = a0;
        DoubleVector b7 = a0;
        for (int k = 0; k < depth * Loops.TILE; k += Loops.TILE) {
            DoubleVector a = DoubleVector.fromArray(SPECIES, right, k + lane);
            DoubleVector b = DoubleVector.fromArray(SPECIES, right, k + lane + COUNT);
            DoubleVector l = DoubleVector.broadcast(SPECIES, left[k + first]);
            a0 = a.fma(l, a0);
            b0 = b.fma(l, b0);
            l = DoubleVector.broadcast(SPECIES, left[k + first + 1]);
            a1 = a.fma(l, a1);
            b1 = b.fma(l, b1);
            l = DoubleVector.broadcast(SPECIES, left[k + first + 2]);
            a2 = a.fma(l, a2);
            b2 = b.fma(l, b2);
            l = DoubleVector.broadcast(SPECIES, left[k + first + 3]);
            a3 = a.fma(l, a3);
            b3 = b.fma(l, b3);
            if (ROWS == 8) {
                l = DoubleVector.broadcast(SPECIES, left[k + first + 4]);
                a4 = a.fma(l, a4);
                b4 = b.fma(l, b4);
                l = DoubleVector.broadcast(SPECIES, left[k + first + 5]);
                a5 = a.fma(l, a5);
                b5 = b.fma(l, b5);
                l = DoubleVector.broadcast(SPECIES, left[k + first + 6]);
                a6 = a.fma(l, a6);
                b6 = b.fma(l, b6);
                l = DoubleVector.broadcast(SPECIES, left[k + first + 7]);
                a7 = a.fma(l, a7);
                b7 = b.fma(l, b7);
            }
        }
        DoubleVector s = DoubleVector.broadcast(SPECIES, sign);
        EXACT.cast(a0.fma(s, DoubleVector.fromArray(SPECIES, c[row], col))).intoArray(c[row], col);
        EXACT.cast(b0.fma(s, DoubleVector.fromArray(SPECIES, c[row], col + COUNT)))
                .intoArray(c[row], col + COUNT);
        EXACT.cast(a1.fma(s, DoubleVector.fromArray(SPECIES, c[row + 1], col))).intoArray(c[row + 1], col);
        EXACT.cast(b1.fma(s, DoubleVector.fromArray(SPECIES, c[row + 1], col + COUNT)))
                .intoArray(c[row + 1], col + COUNT);
        EXACT.cast(a2.fma(s, DoubleVector.fromArray(SPECIES, c[row + 2], col))).intoArray(c[row + 2], col);
        EXACT.cast(b2.fma(s, DoubleVector.fromArray(SPECIES, c[row + 2], col + COUNT)))
                .intoArray(c[row + 2], col + COUNT);
        EXACT.cast(a3.fma(s, DoubleVector.fromArray(SPECIES, c[row + 3], col))).intoArray(c[row + 3], col);
        EXACT.cast(b3.fma(s, DoubleVector.fromArray(SPECIES, c[row + 3], col + COUNT)))
                .intoArray(c[row + 3], col + COUNT);
        if (ROWS < 8) {
            return;
        }
        EXACT.cast(a4.fma(s, DoubleVector.fromArray(SPECIES, c[row + 4], col))).intoArray(c[row + 4], col);
        EXACT.cast(b4.fma(s, DoubleVector.fromArray(SPECIES, c[row + 4], col + COUNT)))
                .intoArray(c[row + 4], col + COUNT);
        EXACT.cast(a5.fma(s, DoubleVector.fromArray(SPECIES, c[row + 5], col))).intoArray(c[row + 5], col);
        EXACT.cast(b5.fma(s, DoubleVector.fromArray(SPECIES, c[row + 5], col + COUNT)))
                .intoArray(c[row + 5], col + COUNT);
        EXACT.cast(a6.fma(s, DoubleVector.fromArray(SPECIES, c[row + 6], col))).intoArray(c[row + 6], col);
        EXACT.cast(b6.fma(s, DoubleVector.fromArray(SPECIES, c[row + 6], col + COUNT)))
                .intoArray(c[row + 6], col + COUNT);
        EXACT.cast(a7.fma(s, DoubleVector.fromArray(SPECIES, c[row + 7], col))).intoArray(c[row + 7], col);
        EXACT.cast(b7.fma(s, DoubleVector.fromArray(SPECIES, c[row + 7], col + COUNT)))
                .intoArray(c[row + 7], col + COUNT);
    }
}
