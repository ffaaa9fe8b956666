package dev.elpis.kernel.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The vectors in use. Only the vector backend loads this class. */
final class Species {
    /** Capped at 512 bits, the width that the tiles are cut for. */
    static final VectorSpecies<Double> SPECIES =
            DoubleVector.SPECIES_PREFERRED.length() > 8 ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;

    static final int COUNT = SPECIES.length();

    /**
     * Every vector is cast to this class before it is stored. Otherwise JDK 17 guesses the class from a profile that
     * all users of the Vector API share. If that is young or has seen two classes, the loop boxes its vectors for as
     * long as the JVM lives.
     */
    static final Class<? extends DoubleVector> EXACT =
            DoubleVector.zero(SPECIES).getClass();

    private Species() {}
}
