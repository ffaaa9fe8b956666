package dev.elpis.kernel.internal.spi;

/** The capability to flatten the prior, which makes a problem easier. */
public interface Tempering {
    /** Returns the range of the finite log priors. It may leave out a few outliers. */
    double priorRange();

    /** Raises the prior to the power {@code theta}, which is above 0 and at most 1, in all later passes. */
    void temper(double theta);
}
