package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** The vector parts of {@link RunLoops}. */
final class VectorRuns {
    private VectorRuns() {}

    /** Two rows at a time, since each sum waits for its last term. */
    static void gather(
            int[] starts,
            int first,
            int count,
            int[] vectors,
            int[] columns,
            double[] values,
            double[] x,
            double[] lanes) {
        for (int r = 0; count - r > 0; r += 2) {
            int v = starts[first + r];
            int w = starts[first + r + 1];
            int middle = w;
            int end = starts[first + Math.min(count, r + 2)];
            DoubleVector one = DoubleVector.zero(SPECIES);
            DoubleVector other = one;
            for (int common = v + Math.min(middle - v, end - w); common - v > 0; v++, w++) {
                one = DoubleVector.fromArray(SPECIES, values, vectors[v])
                        .fma(DoubleVector.fromArray(SPECIES, x, columns[v]), one);
                other = DoubleVector.fromArray(SPECIES, values, vectors[w])
                        .fma(DoubleVector.fromArray(SPECIES, x, columns[w]), other);
            }
            for (; middle - v > 0; v++) {
                one = DoubleVector.fromArray(SPECIES, values, vectors[v])
                        .fma(DoubleVector.fromArray(SPECIES, x, columns[v]), one);
            }
            for (; end - w > 0; w++) {
                other = DoubleVector.fromArray(SPECIES, values, vectors[w])
                        .fma(DoubleVector.fromArray(SPECIES, x, columns[w]), other);
            }
            EXACT.cast(one).intoArray(lanes, r * COUNT);
            EXACT.cast(other).intoArray(lanes, (r + 1) * COUNT);
        }
    }

    static void scatter(
            int[] starts,
            int first,
            int count,
            int stride,
            int[] vectors,
            int[] columns,
            double[] values,
            double[] y,
            double[] out) {
        for (int turn = 0; turn < stride; turn++) {
            for (int row = first + turn; first + count - row > 0; row += stride) {
                DoubleVector factor = DoubleVector.broadcast(SPECIES, y[row]);
                for (int v = starts[row], end = starts[row + 1]; end - v > 0; v++) {
                    int column = columns[v];
                    EXACT.cast(DoubleVector.fromArray(SPECIES, values, vectors[v])
                                    .fma(factor, DoubleVector.fromArray(SPECIES, out, column)))
                            .intoArray(out, column);
                }
            }
        }
    }
}
