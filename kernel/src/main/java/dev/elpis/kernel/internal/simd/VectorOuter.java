package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** The innermost loop of a matrix product: a few rows by two vectors, summed in registers. */
final class VectorOuter {
    /** AVX-512 has the registers for sixteen sums. The sixteen registers of AVX2 hold only eight beside the operands. */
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
            int column) {
        if (ROWS == 8) {
            addEight(sign, left, first, right, lane, depth, c, row, column);
        } else {
            addFour(sign, left, first, right, lane, depth, c, row, column);
        }
    }

    private static void addFour(
            double sign,
            double[] left,
            int first,
            double[] right,
            int lane,
            int depth,
            double[][] c,
            int row,
            int column) {
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector b0 = a0;
        DoubleVector a1 = a0;
        DoubleVector b1 = a0;
        DoubleVector a2 = a0;
        DoubleVector b2 = a0;
        DoubleVector a3 = a0;
        DoubleVector b3 = a0;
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
        }
        DoubleVector s = DoubleVector.broadcast(SPECIES, sign);
        EXACT.cast(a0.fma(s, DoubleVector.fromArray(SPECIES, c[row], column))).intoArray(c[row], column);
        EXACT.cast(b0.fma(s, DoubleVector.fromArray(SPECIES, c[row], column + COUNT)))
                .intoArray(c[row], column + COUNT);
        EXACT.cast(a1.fma(s, DoubleVector.fromArray(SPECIES, c[row + 1], column)))
                .intoArray(c[row + 1], column);
        EXACT.cast(b1.fma(s, DoubleVector.fromArray(SPECIES, c[row + 1], column + COUNT)))
                .intoArray(c[row + 1], column + COUNT);
        EXACT.cast(a2.fma(s, DoubleVector.fromArray(SPECIES, c[row + 2], column)))
                .intoArray(c[row + 2], column);
        EXACT.cast(b2.fma(s, DoubleVector.fromArray(SPECIES, c[row + 2], column + COUNT)))
                .intoArray(c[row + 2], column + COUNT);
        EXACT.cast(a3.fma(s, DoubleVector.fromArray(SPECIES, c[row + 3], column)))
                .intoArray(c[row + 3], column);
        EXACT.cast(b3.fma(s, DoubleVector.fromArray(SPECIES, c[row + 3], column + COUNT)))
                .intoArray(c[row + 3], column + COUNT);
    }

    private static void addEight(
            double sign,
            double[] left,
            int first,
            double[] right,
            int lane,
            int depth,
            double[][] c,
            int row,
            int column) {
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
        DoubleVector s = DoubleVector.broadcast(SPECIES, sign);
        EXACT.cast(a0.fma(s, DoubleVector.fromArray(SPECIES, c[row], column))).intoArray(c[row], column);
        EXACT.cast(b0.fma(s, DoubleVector.fromArray(SPECIES, c[row], column + COUNT)))
                .intoArray(c[row], column + COUNT);
        EXACT.cast(a1.fma(s, DoubleVector.fromArray(SPECIES, c[row + 1], column)))
                .intoArray(c[row + 1], column);
        EXACT.cast(b1.fma(s, DoubleVector.fromArray(SPECIES, c[row + 1], column + COUNT)))
                .intoArray(c[row + 1], column + COUNT);
        EXACT.cast(a2.fma(s, DoubleVector.fromArray(SPECIES, c[row + 2], column)))
                .intoArray(c[row + 2], column);
        EXACT.cast(b2.fma(s, DoubleVector.fromArray(SPECIES, c[row + 2], column + COUNT)))
                .intoArray(c[row + 2], column + COUNT);
        EXACT.cast(a3.fma(s, DoubleVector.fromArray(SPECIES, c[row + 3], column)))
                .intoArray(c[row + 3], column);
        EXACT.cast(b3.fma(s, DoubleVector.fromArray(SPECIES, c[row + 3], column + COUNT)))
                .intoArray(c[row + 3], column + COUNT);
        EXACT.cast(a4.fma(s, DoubleVector.fromArray(SPECIES, c[row + 4], column)))
                .intoArray(c[row + 4], column);
        EXACT.cast(b4.fma(s, DoubleVector.fromArray(SPECIES, c[row + 4], column + COUNT)))
                .intoArray(c[row + 4], column + COUNT);
        EXACT.cast(a5.fma(s, DoubleVector.fromArray(SPECIES, c[row + 5], column)))
                .intoArray(c[row + 5], column);
        EXACT.cast(b5.fma(s, DoubleVector.fromArray(SPECIES, c[row + 5], column + COUNT)))
                .intoArray(c[row + 5], column + COUNT);
        EXACT.cast(a6.fma(s, DoubleVector.fromArray(SPECIES, c[row + 6], column)))
                .intoArray(c[row + 6], column);
        EXACT.cast(b6.fma(s, DoubleVector.fromArray(SPECIES, c[row + 6], column + COUNT)))
                .intoArray(c[row + 6], column + COUNT);
        EXACT.cast(a7.fma(s, DoubleVector.fromArray(SPECIES, c[row + 7], column)))
                .intoArray(c[row + 7], column);
        EXACT.cast(b7.fma(s, DoubleVector.fromArray(SPECIES, c[row + 7], column + COUNT)))
                .intoArray(c[row + 7], column + COUNT);
    }
}
