package dev.elpis.kernel.internal.spi;

/** The capability to flatten the prior, which makes a problem easier. */
public interface Tempering {
    /**
     * Without a total the prior's level matters, so it is flattened towards a given one.
     *
     * @param logPrior the ln ξ of every column when the prior is quite flat
     * @param range how far the logarithm of the prior's sum lies from that of the flat one
     */
    record Level(double logPrior, double range) {}

    /** Returns the range of the finite log priors. It may leave out a few outliers. */
    double priorRange();

    /** Raises the prior to the power {@code theta}, which is above 0 and at most 1, in all later passes. */
    void temper(double theta);
}
