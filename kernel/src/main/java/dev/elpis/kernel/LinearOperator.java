package dev.elpis.kernel;

import java.util.Optional;

/**
 * An m×n matrix A known by its two products. Implement it to solve a problem whose matrix is never stored.
 *
 * <p>A solve calls an operator from one thread at a time. A product overwrites its output and must not change its input.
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
     * Returns the largest magnitude in each row, which scales the tolerance. If there is none, a solve finds it, and
     * each row's range with it, by m transposed products; override this when m is too large for that.
     */
    default Optional<double[]> rowMagnitudes() {
        return Optional.empty();
    }
}
