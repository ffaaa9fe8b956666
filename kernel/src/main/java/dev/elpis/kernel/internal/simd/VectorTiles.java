package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** Products with four dense rows, so that each load of the shared operand serves four. Row k of a, b, c and d starts at {@code at + k·stride}. */
final class VectorTiles {
    private VectorTiles() {}

    static void addFour(
            double[] a, double[] b, double[] c, double[] d, int at, int stride, int n, double[] factors, double[] y) {
        DoubleVector v0 = DoubleVector.broadcast(SPECIES, factors[0]);
        DoubleVector v1 = DoubleVector.broadcast(SPECIES, factors[1]);
        DoubleVector v2 = DoubleVector.broadcast(SPECIES, factors[2]);
        DoubleVector v3 = DoubleVector.broadcast(SPECIES, factors[3]);
        for (int j = 0; j < n; j += COUNT) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, y, j);
            sum = DoubleVector.fromArray(SPECIES, a, at + j).fma(v0, sum);
            sum = DoubleVector.fromArray(SPECIES, b, at + stride + j).fma(v1, sum);
            sum = DoubleVector.fromArray(SPECIES, c, at + 2 * stride + j).fma(v2, sum);
            DoubleVector.fromArray(SPECIES, d, at + 3 * stride + j).fma(v3, sum).intoArray(y, j);
        }
    }

    static void dotFour(
            double[] a, double[] b, double[] c, double[] d, int at, int stride, int n, double[] x, double[] spill) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int j = 0; j < n; j += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, x, j);
            s0 = DoubleVector.fromArray(SPECIES, a, at + j).fma(v, s0);
            s1 = DoubleVector.fromArray(SPECIES, b, at + stride + j).fma(v, s1);
            s2 = DoubleVector.fromArray(SPECIES, c, at + 2 * stride + j).fma(v, s2);
            s3 = DoubleVector.fromArray(SPECIES, d, at + 3 * stride + j).fma(v, s3);
        }
        s0.intoArray(spill, 0);
        s1.intoArray(spill, COUNT);
        s2.intoArray(spill, 2 * COUNT);
        s3.intoArray(spill, 3 * COUNT);
    }

    static void substitute(double[] pack, int at, int k, double[] row, int first, double inversePivot) {
        DoubleVector rest = DoubleVector.fromArray(SPECIES, pack, at + k * Loops.TILE);
        for (int p = 0; p < k; p++) {
            rest = rest.sub(
                    DoubleVector.fromArray(SPECIES, pack, at + p * Loops.TILE).mul(row[first + p]));
        }
        rest.mul(inversePivot).intoArray(pack, at + k * Loops.TILE);
    }
}
