package dev.elpis.kernel;

import java.util.Optional;

/**
 * An m×n matrix A known by its two products. Implement it to solve a problem whose matrix is never stored.
 *
 * <p>A solve calls an operator from one thread at a time. A product overwrites its output and must not change its
 * input.
 */
public interface LinearOperator {
    /** Returns m. */
    int rows();

    /** Returns n. */
    int columns();

    /** Sets {@code out}, of length m, to Ax. */
    void multiply(double[] x, double[] out);

    /** Sets {@code out}, of length n, to Aᵀy. */
    void multiplyTranspose(double[] y, double[] out);

    /**
     * Returns the largest magnitude in each row, which scales the tolerance. By default a solve reads the rows itself,
     * by m transposed products. Override this when m is too large for that.
     *
     * <p>Overriding it turns presolve off. The size of each target is then bounded from below by a few products, so the
     * tolerance can only become stricter.
     */
    default Optional<double[]> rowMagnitudes() {
        return Optional.empty();
    }
}
