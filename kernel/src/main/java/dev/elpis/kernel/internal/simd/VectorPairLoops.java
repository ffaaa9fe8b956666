package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** The vector parts of {@link PairLoops}. */
final class VectorPairLoops {
    private VectorPairLoops() {}

    static void squaredLogits(
            double[] base,
            double factor,
            double[] xs,
            double[] ys,
            double[] zs,
            double[] point,
            int from,
            int to,
            double[] out) {
        DoubleVector ownX = DoubleVector.broadcast(SPECIES, point[0]);
        DoubleVector ownY = DoubleVector.broadcast(SPECIES, point[1]);
        DoubleVector ownZ = DoubleVector.broadcast(SPECIES, point[2]);
        DoubleVector scale = DoubleVector.broadcast(SPECIES, factor);
        for (int j = from; j < to; j += COUNT) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, xs, j).sub(ownX);
            DoubleVector y = DoubleVector.fromArray(SPECIES, ys, j).sub(ownY);
            DoubleVector z = DoubleVector.fromArray(SPECIES, zs, j).sub(ownZ);
            EXACT.cast(z.fma(z, y.fma(y, x.mul(x))).fma(scale, DoubleVector.fromArray(SPECIES, base, j)))
                    .intoArray(out, j);
        }
    }

    /** Four vectors of outputs stay in registers, and hide each other's latency. */
    static void convolve(double[] e, int n, double[] taps, int first, double[] out) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int k = 0; k < n; k++) {
            DoubleVector weight = DoubleVector.broadcast(SPECIES, e[n - 1 - k]);
            s0 = DoubleVector.fromArray(SPECIES, taps, first + k).fma(weight, s0);
            s1 = DoubleVector.fromArray(SPECIES, taps, first + k + COUNT).fma(weight, s1);
            s2 = DoubleVector.fromArray(SPECIES, taps, first + k + 2 * COUNT).fma(weight, s2);
            s3 = DoubleVector.fromArray(SPECIES, taps, first + k + 3 * COUNT).fma(weight, s3);
        }
        EXACT.cast(s0).intoArray(out, first);
        EXACT.cast(s1).intoArray(out, first + COUNT);
        EXACT.cast(s2).intoArray(out, first + 2 * COUNT);
        EXACT.cast(s3).intoArray(out, first + 3 * COUNT);
    }
}
