package dev.elpis.kernel.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The vector species, and sums over lanes in a fixed order, which {@code reduceLanes} does not promise. */
final class Lanes {
    /** Capped at 512 bits, the width that the tiles are cut for. */
    static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_PREFERRED.length() > 8 ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;

    static final int COUNT = SPECIES.length();

    private static final ThreadLocal<double[]> SPILL = ThreadLocal.withInitial(() -> new double[4 * COUNT]);

    private Lanes() {}

    /** Room for four vectors. They leave a loop through memory: passed to a call that is not inlined, they are boxed. */
    static double[] spill() {
        return SPILL.get();
    }

    static double max(double[] spill, int vector) {
        double max = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < COUNT; i++) {
            max = Math.max(max, spill[vector * COUNT + i]);
        }
        return max;
    }

    static double sum(double[] spill, int vector) {
        double sum = 0;
        for (int i = 0; i < COUNT; i++) {
            sum += spill[vector * COUNT + i];
        }
        return sum;
    }
}
