package dev.elpis.kernel.internal.spi;

/**
 * The capability to evaluate faster, but with fewer digits than doubles have. Such an oracle does so unless told not
 * to.
 */
public interface Approximation {
    /** Returns about how large the relative errors of the last evaluation are, or 0 if it was in full precision. */
    double error();

    /** Makes the next evaluation one in full precision. */
    void insist();

    /**
     * Returns whether the audit of an answer visits every entry in full precision, so that it can stand in for the last
     * evaluation.
     */
    boolean isAudited();
}
