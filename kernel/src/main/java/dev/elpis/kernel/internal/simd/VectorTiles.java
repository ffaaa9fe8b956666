package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.SPECIES;

import jdk.incubator.vector.DoubleVector;

/**
 * Dense products that take four rows at a time, so that each load of the shared operand serves four. A tile's four lie a
 * quarter of it apart: each call then continues the last one's streams, and the prefetcher need not start again.
 */
final class VectorTiles {
    private VectorTiles() {}

    static void gatherFour(double[] tile, int[] rows, int r, int n, double[] lambda, double[] z) {
        int quarter = rows.length / 4;
        int stride = quarter * n;
        double l0 = lambda[rows[r]];
        double l1 = lambda[rows[r + quarter]];
        double l2 = lambda[rows[r + 2 * quarter]];
        double l3 = lambda[rows[r + 3 * quarter]];
        DoubleVector v0 = DoubleVector.broadcast(SPECIES, l0);
        DoubleVector v1 = DoubleVector.broadcast(SPECIES, l1);
        DoubleVector v2 = DoubleVector.broadcast(SPECIES, l2);
        DoubleVector v3 = DoubleVector.broadcast(SPECIES, l3);
        int at = r * n;
        int j = 0;
        for (; j <= n - COUNT; j += COUNT) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, z, j);
            sum = DoubleVector.fromArray(SPECIES, tile, at + j).fma(v0, sum);
            sum = DoubleVector.fromArray(SPECIES, tile, at + stride + j).fma(v1, sum);
            sum = DoubleVector.fromArray(SPECIES, tile, at + 2 * stride + j).fma(v2, sum);
            DoubleVector.fromArray(SPECIES, tile, at + 3 * stride + j)
                    .fma(v3, sum)
                    .intoArray(z, j);
        }
        for (; j < n; j++) {
            double sum = Math.fma(tile[at + stride + j], l1, Math.fma(tile[at + j], l0, z[j]));
            z[j] = Math.fma(tile[at + 3 * stride + j], l3, Math.fma(tile[at + 2 * stride + j], l2, sum));
        }
    }

    /** Leaves the lanes of four dot products over the whole vectors in n in {@code spill}. */
    static void dotFour(double[] tile, int at, int stride, int n, double[] x, double[] spill) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int j = 0; j <= n - COUNT; j += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, x, j);
            s0 = DoubleVector.fromArray(SPECIES, tile, at + j).fma(v, s0);
            s1 = DoubleVector.fromArray(SPECIES, tile, at + stride + j).fma(v, s1);
            s2 = DoubleVector.fromArray(SPECIES, tile, at + 2 * stride + j).fma(v, s2);
            s3 = DoubleVector.fromArray(SPECIES, tile, at + 3 * stride + j).fma(v, s3);
        }
        s0.intoArray(spill, 0);
        s1.intoArray(spill, COUNT);
        s2.intoArray(spill, 2 * COUNT);
        s3.intoArray(spill, 3 * COUNT);
    }

    static void substitute(double[] pack, int at, int k, double[] line, int first, double inversePivot) {
        DoubleVector rest = DoubleVector.fromArray(SPECIES, pack, at + k * Loops.TILE);
        for (int p = 0; p < k; p++) {
            rest = rest.sub(
                    DoubleVector.fromArray(SPECIES, pack, at + p * Loops.TILE).mul(line[first + p]));
        }
        rest.mul(inversePivot).intoArray(pack, at + k * Loops.TILE);
    }
}
