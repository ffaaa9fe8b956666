package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Pieces.STEP;
import static dev.elpis.kernel.internal.simd.Pieces.WIDTH;
import static dev.elpis.kernel.internal.simd.Pieces.index;
import static dev.elpis.kernel.internal.simd.Pieces.place;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/**
 * The vector parts of {@link SliceLoops}. C2 does not count loops of the inner form; its pre- and post-loops would
 * outweigh a short list.
 *
 * <p>Java's arrays are not aligned to cache lines, and a vector that straddles two is slow to load just after it was
 * stored. So both products sum in registers. A slice has eight columns at every width: with four, link counts gained
 * nothing on AVX2.
 */
final class VectorSlices {
    /** The first lane of a step's second vector. */
    private static final int HALF = STEP == 1 ? WIDTH / 2 : 0;

    private VectorSlices() {}

    static void gather(int[] starts, int[] pieces, double[] table, double[] lambda, double[] common, double[] z) {
        for (int slice = 0, p = 0; slice < starts.length / 2; slice++) {
            DoubleVector shared = DoubleVector.broadcast(SPECIES, common[slice]);
            DoubleVector one = DoubleVector.fromArray(SPECIES, z, slice * WIDTH).add(shared);
            DoubleVector other = HALF == 0
                    ? DoubleVector.zero(SPECIES)
                    : DoubleVector.fromArray(SPECIES, z, slice * WIDTH + HALF).add(shared);
            for (int end = starts[2 * slice + 1]; end - p > 0; p += STEP) {
                int next = pieces[p + STEP - 1];
                DoubleVector factor = DoubleVector.broadcast(SPECIES, lambda[index(pieces[p])]);
                one = DoubleVector.fromArray(SPECIES, table, place(pieces[p])).fma(factor, one);
                other = DoubleVector.fromArray(SPECIES, table, place(next) + HALF)
                        .fma(HALF > 0 ? factor : DoubleVector.broadcast(SPECIES, lambda[index(next)]), other);
            }
            for (int end = starts[2 * slice + 2]; end - p > 0; p++) {
                one = DoubleVector.fromArray(SPECIES, table, place(pieces[p]))
                        .fma(DoubleVector.fromArray(SPECIES, lambda, index(pieces[p])), one);
                if (HALF > 0) {
                    other = DoubleVector.fromArray(SPECIES, table, place(pieces[p]) + HALF)
                            .fma(DoubleVector.fromArray(SPECIES, lambda, index(pieces[p]) + HALF), other);
                }
            }
            if (HALF == 0) {
                EXACT.cast(one.add(other)).intoArray(z, slice * WIDTH);
            } else {
                EXACT.cast(one).intoArray(z, slice * WIDTH);
                EXACT.cast(other).intoArray(z, slice * WIDTH + HALF);
            }
        }
    }

    static void sumRows(int[] starts, int from, int count, int[] pieces, double[] table, double[] x, double[] lanes) {
        for (int r = 0, p = starts[from]; r < count; r++) {
            DoubleVector one = DoubleVector.zero(SPECIES);
            DoubleVector other = one;
            for (int end = starts[from + r + 1]; end - p > 0; p += STEP) {
                int next = pieces[p + STEP - 1];
                DoubleVector a = DoubleVector.fromArray(SPECIES, table, place(pieces[p]));
                DoubleVector b = DoubleVector.fromArray(SPECIES, table, place(next) + HALF);
                one = a.fma(DoubleVector.fromArray(SPECIES, x, index(pieces[p])), one);
                other = b.fma(DoubleVector.fromArray(SPECIES, x, index(next) + HALF), other);
            }
            if (HALF == 0) {
                EXACT.cast(one.add(other)).intoArray(lanes, r * WIDTH);
            } else {
                EXACT.cast(one).intoArray(lanes, r * WIDTH);
                EXACT.cast(other).intoArray(lanes, r * WIDTH + HALF);
            }
        }
    }

    static void sumSquaredRows(
            int[] starts, int from, int count, int[] pieces, double[] table, double[] x, double[] lanes) {
        for (int r = 0, p = starts[from]; r < count; r++) {
            DoubleVector one = DoubleVector.zero(SPECIES);
            DoubleVector other = one;
            for (int end = starts[from + r + 1]; end - p > 0; p += STEP) {
                int next = pieces[p + STEP - 1];
                DoubleVector a = DoubleVector.fromArray(SPECIES, table, place(pieces[p]));
                DoubleVector b = DoubleVector.fromArray(SPECIES, table, place(next) + HALF);
                one = a.mul(a).fma(DoubleVector.fromArray(SPECIES, x, index(pieces[p])), one);
                other = b.mul(b).fma(DoubleVector.fromArray(SPECIES, x, index(next) + HALF), other);
            }
            if (HALF == 0) {
                EXACT.cast(one.add(other)).intoArray(lanes, r * WIDTH);
            } else {
                EXACT.cast(one).intoArray(lanes, r * WIDTH);
                EXACT.cast(other).intoArray(lanes, r * WIDTH + HALF);
            }
        }
    }

    /** {@code squared} is 1 or 0. Each entry a counts as a·(squared·a + 1 − squared), which the loads hide. */
    static void scatterDiagonals(
            int[] starts, int[] pieces, double[] table, double squared, double[] x, double[] sums) {
        DoubleVector slope = DoubleVector.broadcast(SPECIES, squared);
        DoubleVector rest = DoubleVector.broadcast(SPECIES, 1 - squared);
        for (int slice = 0; slice < starts.length / 2; slice++) {
            for (int p = starts[2 * slice + 1], end = starts[2 * slice + 2]; end - p > 0; p++) {
                int at = place(pieces[p]);
                int row = index(pieces[p]);
                DoubleVector a = DoubleVector.fromArray(SPECIES, table, at);
                EXACT.cast(a.fma(slope, rest)
                                .mul(a)
                                .fma(
                                        DoubleVector.fromArray(SPECIES, x, slice * WIDTH),
                                        DoubleVector.fromArray(SPECIES, sums, row)))
                        .intoArray(sums, row);
                if (HALF > 0) {
                    DoubleVector b = DoubleVector.fromArray(SPECIES, table, at + HALF);
                    EXACT.cast(b.fma(slope, rest)
                                    .mul(b)
                                    .fma(
                                            DoubleVector.fromArray(SPECIES, x, slice * WIDTH + HALF),
                                            DoubleVector.fromArray(SPECIES, sums, row + HALF)))
                            .intoArray(sums, row + HALF);
                }
            }
        }
    }
}
