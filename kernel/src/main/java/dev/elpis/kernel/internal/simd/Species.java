package dev.elpis.kernel.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The vectors in use. Only the vector backend loads this class. */
final class Species {
    /** Capped at 512 bits, the width that the tiles are cut for. */
    static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_PREFERRED.length() > 8 ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;

    static final int COUNT = SPECIES.length();

    private Species() {}
}
