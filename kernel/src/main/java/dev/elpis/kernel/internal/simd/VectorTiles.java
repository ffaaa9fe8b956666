package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/**
 * Products with four dense rows, so that each load of the shared operand serves four. Row k of a, b, c and d starts at
 * {@code at + k·stride}.
 *
 * <p>With AVX2, C2's inner loops have the same 16 fused multiply-adds per iteration as GCC's. But the dot products take
 * 48 instructions against 26, because C2 loads each vector apart and recomputes four offsets. Smaller tiles did not
 * help.
 */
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
            EXACT.cast(DoubleVector.fromArray(SPECIES, d, at + 3 * stride + j).fma(v3, sum))
                    .intoArray(y, j);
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
        EXACT.cast(s0).intoArray(spill, 0);
        EXACT.cast(s1).intoArray(spill, COUNT);
        EXACT.cast(s2).intoArray(spill, 2 * COUNT);
        EXACT.cast(s3).intoArray(spill, 3 * COUNT);
    }

    static void substitute(double[] pack, int at, int k, double[] row, int first, double inversePivot) {
        DoubleVector rest = DoubleVector.fromArray(SPECIES, pack, at + k * Loops.TILE);
        for (int p = 0; p < k; p++) {
            rest = rest.sub(
                    DoubleVector.fromArray(SPECIES, pack, at + p * Loops.TILE).mul(row[first + p]));
        }
        EXACT.cast(rest.mul(inversePivot)).intoArray(pack, at + k * Loops.TILE);
    }

    /**
     * Spills the lanes of sixteen weighted dot products: four rows from {@code starts[r]} on with four from
     * {@code starts[s]} on.
     */
    static void moments(double[] tile, int[] starts, int r, int s, double[] w, int n, double[] spill) {
        int r0 = starts[r];
        int r1 = starts[r + 1];
        int r2 = starts[r + 2];
        int r3 = starts[r + 3];
        int s0 = starts[s];
        int s1 = starts[s + 1];
        int s2 = starts[s + 2];
        int s3 = starts[s + 3];
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector a2 = a0;
        DoubleVector a3 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector b2 = a0;
        DoubleVector b3 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector c2 = a0;
        DoubleVector c3 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        DoubleVector d2 = a0;
        DoubleVector d3 = a0;
        for (int j = 0; j < n; j += COUNT) {
            DoubleVector weights = DoubleVector.fromArray(SPECIES, w, j);
            DoubleVector v0 = DoubleVector.fromArray(SPECIES, tile, s0 + j).mul(weights);
            DoubleVector v1 = DoubleVector.fromArray(SPECIES, tile, s1 + j).mul(weights);
            DoubleVector v2 = DoubleVector.fromArray(SPECIES, tile, s2 + j).mul(weights);
            DoubleVector v3 = DoubleVector.fromArray(SPECIES, tile, s3 + j).mul(weights);
            DoubleVector u = DoubleVector.fromArray(SPECIES, tile, r0 + j);
            a0 = u.fma(v0, a0);
            a1 = u.fma(v1, a1);
            a2 = u.fma(v2, a2);
            a3 = u.fma(v3, a3);
            u = DoubleVector.fromArray(SPECIES, tile, r1 + j);
            b0 = u.fma(v0, b0);
            b1 = u.fma(v1, b1);
            b2 = u.fma(v2, b2);
            b3 = u.fma(v3, b3);
            u = DoubleVector.fromArray(SPECIES, tile, r2 + j);
            c0 = u.fma(v0, c0);
            c1 = u.fma(v1, c1);
            c2 = u.fma(v2, c2);
            c3 = u.fma(v3, c3);
            u = DoubleVector.fromArray(SPECIES, tile, r3 + j);
            d0 = u.fma(v0, d0);
            d1 = u.fma(v1, d1);
            d2 = u.fma(v2, d2);
            d3 = u.fma(v3, d3);
        }
        EXACT.cast(a0).intoArray(spill, 0);
        EXACT.cast(a1).intoArray(spill, COUNT);
        EXACT.cast(a2).intoArray(spill, 2 * COUNT);
        EXACT.cast(a3).intoArray(spill, 3 * COUNT);
        EXACT.cast(b0).intoArray(spill, 4 * COUNT);
        EXACT.cast(b1).intoArray(spill, 5 * COUNT);
        EXACT.cast(b2).intoArray(spill, 6 * COUNT);
        EXACT.cast(b3).intoArray(spill, 7 * COUNT);
        EXACT.cast(c0).intoArray(spill, 8 * COUNT);
        EXACT.cast(c1).intoArray(spill, 9 * COUNT);
        EXACT.cast(c2).intoArray(spill, 10 * COUNT);
        EXACT.cast(c3).intoArray(spill, 11 * COUNT);
        EXACT.cast(d0).intoArray(spill, 12 * COUNT);
        EXACT.cast(d1).intoArray(spill, 13 * COUNT);
        EXACT.cast(d2).intoArray(spill, 14 * COUNT);
        EXACT.cast(d3).intoArray(spill, 15 * COUNT);
    }

    static void scaleLines(
            double[] a,
            int from,
            double[] factors,
            int one,
            int other,
            double[] byLine,
            int lines,
            double[] byColumn,
            int n,
            double[] out,
            double[] lineSums,
            double[] columnSums) {
        // C2 does not count a loop of this form, and so does not unroll it around the inner one.
        for (int i = 0; lines - i > 0; i++) {
            DoubleVector ofLine = DoubleVector.broadcast(SPECIES, byLine[i]);
            DoubleVector sum = DoubleVector.zero(SPECIES);
            for (int j = 0; j < n; j += COUNT) {
                int c = i * n + j;
                DoubleVector product = DoubleVector.fromArray(SPECIES, byColumn, j)
                        .mul(ofLine)
                        .mul(DoubleVector.fromArray(SPECIES, a, from + c))
                        .mul(DoubleVector.fromArray(SPECIES, factors, one + c))
                        .mul(DoubleVector.fromArray(SPECIES, factors, other + c));
                EXACT.cast(product).intoArray(out, c);
                EXACT.cast(product.add(DoubleVector.fromArray(SPECIES, columnSums, j)))
                        .intoArray(columnSums, j);
                sum = sum.add(product);
            }
            EXACT.cast(sum).intoArray(lineSums, i * COUNT);
        }
    }
}
