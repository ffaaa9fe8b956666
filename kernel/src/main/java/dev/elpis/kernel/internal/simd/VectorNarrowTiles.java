package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The products of {@link VectorTiles} on a tile of floats, which are widened in registers. Every result has the bits
 * that the same values in doubles would give. Rows must be whole vectors, and only the vector backend may use this
 * class.
 */
public final class VectorNarrowTiles {
    private static final VectorSpecies<Float> HALF =
            VectorSpecies.of(float.class, VectorShape.forBitSize(SPECIES.vectorBitSize() / 2));

    private VectorNarrowTiles() {}

    /** Adds row r and the three that lie a quarter of the tile apart, each times its λ, to z. */
    public static void gatherFour(float[] tile, int[] rows, int r, int n, double[] lambda, double[] z) {
        int quarter = rows.length / 4;
        int stride = quarter * n;
        int at = r * n;
        DoubleVector v0 = DoubleVector.broadcast(SPECIES, lambda[rows[r]]);
        DoubleVector v1 = DoubleVector.broadcast(SPECIES, lambda[rows[r + quarter]]);
        DoubleVector v2 = DoubleVector.broadcast(SPECIES, lambda[rows[r + 2 * quarter]]);
        DoubleVector v3 = DoubleVector.broadcast(SPECIES, lambda[rows[r + 3 * quarter]]);
        for (int j = 0; j <= n - COUNT; j += COUNT) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, z, j);
            sum = ((DoubleVector)
                            FloatVector.fromArray(HALF, tile, at + j).convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v0, sum);
            sum = ((DoubleVector) FloatVector.fromArray(HALF, tile, at + stride + j)
                            .convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v1, sum);
            sum = ((DoubleVector) FloatVector.fromArray(HALF, tile, at + 2 * stride + j)
                            .convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v2, sum);
            sum = ((DoubleVector) FloatVector.fromArray(HALF, tile, at + 3 * stride + j)
                            .convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v3, sum);

            EXACT.cast(sum).intoArray(z, j);
        }
    }

    /** Adds the dot products of the same four rows with x to their sums. */
    public static void scatterFour(float[] tile, int[] rows, int r, int n, double[] x, double[] sums) {
        int quarter = rows.length / 4;
        double[] spill = Lanes.spill();
        dotFour(tile, r * n, quarter * n, n, x, spill);
        for (int k = 0; k < 4; k++) {
            sums[rows[r + k * quarter]] += Lanes.sum(spill, k);
        }
    }

    private static void dotFour(float[] tile, int at, int stride, int n, double[] x, double[] spill) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int j = 0; j <= n - COUNT; j += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, x, j);
            s0 = ((DoubleVector)
                            FloatVector.fromArray(HALF, tile, at + j).convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v, s0);
            s1 = ((DoubleVector) FloatVector.fromArray(HALF, tile, at + stride + j)
                            .convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v, s1);
            s2 = ((DoubleVector) FloatVector.fromArray(HALF, tile, at + 2 * stride + j)
                            .convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v, s2);
            s3 = ((DoubleVector) FloatVector.fromArray(HALF, tile, at + 3 * stride + j)
                            .convertShape(VectorOperators.F2D, SPECIES, 0))
                    .fma(v, s3);
        }
        EXACT.cast(s0).intoArray(spill, 0);
        EXACT.cast(s1).intoArray(spill, COUNT);
        EXACT.cast(s2).intoArray(spill, 2 * COUNT);
        EXACT.cast(s3).intoArray(spill, 3 * COUNT);
    }

    static void widen(float[] a, int from, int n, double[] out, int to) {
        for (int j = 0; j < n; j += COUNT) {
            EXACT.cast(((DoubleVector)
                            FloatVector.fromArray(HALF, a, from + j).convertShape(VectorOperators.F2D, SPECIES, 0)))
                    .intoArray(out, to + j);
        }
    }
}
