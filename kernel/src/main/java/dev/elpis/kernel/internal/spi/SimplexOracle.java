package dev.elpis.kernel.internal.spi;

/** Entropy on the unit simplex over a matrix, which may be one part of the columns of a cluster. */
public interface SimplexOracle extends Oracle, Curvature, Tempering, Oracle.Restriction, Smoothness {
    LogPrior prior();

    /** Returns ln Z at the λ last evaluated, for the prior divided by its largest entry. */
    double relativeLogZ();

    /** Returns what these columns add to a profile. Each part of a cluster needs a salt of its own. */
    RowTally tally(long salt);
}
