package dev.elpis.kernel.internal.spi;

import java.util.List;

/**
 * The capability to state a Hessian as its diagonal and, off the diagonal, a sum Σ wₑaₑaₑᵀ of sparse vectors. That is
 * what a sparse factor is made from.
 *
 * <p>A fixed total makes every entry of the Hessian non-zero. Such an oracle states a larger matrix instead, whose last
 * row, the border, belongs to the total. Eliminating the border gives the Hessian.
 */
public interface Terms {
    /** Returns whether the matrix has a border. */
    boolean bordered();

    /** Returns whether the vectors depend on λ. If not, only the weights and the diagonal do. */
    boolean moving();

    /** Returns about how many entries the vectors have. */
    double entries();

    /**
     * Returns the vectors in runs, numbered as in the factor. Row j becomes row {@code positions[j]}, or is left out if
     * that is −1. The border is row {@code size}.
     */
    List<CompressedColumns> vectors(int[] positions, int size);

    /**
     * Fills in each vector's weight, and the diagonal by rows with the border's entry last, at the λ last evaluated.
     */
    void weigh(double[] weights, double[] diagonal);
}
