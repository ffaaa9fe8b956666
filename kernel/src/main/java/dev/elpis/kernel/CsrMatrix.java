package dev.elpis.kernel;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;
import org.jspecify.annotations.Nullable;

/**
 * Products with a matrix in compressed-row arrays that stay the caller's: nothing is copied. Values may change between
 * products; offsets and indices may not. Entries of a row may be in any order, and repeated ones add up. Runs of
 * consecutive columns are multiplied with vector loads.
 *
 * <p>Thread-safe. A {@link DualOracle} calls the products, so it sees the values as they change. Each solve starts with
 * {@link #toMatrix}, so to solve many problems with the same values, call that once.
 */
public final class CsrMatrix implements LinearOperator {
    private final CsrProducts products;

    /** Threads that race make equal ones. */
    private volatile @Nullable CsrProducts narrower;

    private CsrMatrix(CsrProducts products) {
        this.products = products;
    }

    /**
     * Wraps the arrays: row i has the entries from {@code rowStarts[i]} to before {@code rowStarts[i + 1]}.
     *
     * @throws IllegalArgumentException if the offsets do not ascend within the arrays, or if an index is out of range
     */
    public static CsrMatrix wrap(int rows, int columns, int[] rowStarts, int[] columnIndices, double[] values) {
        Checks.offsets("rowStarts", rowStarts, rows, columnIndices, values);
        Checks.that(columns >= 0, "a matrix cannot have a negative size");
        for (int k = 0; k < rowStarts[rows]; k++) {
            Checks.index("column", columnIndices[k], columns);
        }
        return new CsrMatrix(new CsrProducts(rows, columns, rowStarts, new CsrLoops(columnIndices, values), 1));
    }

    /**
     * Returns a copy with the values of this moment, in the layout that solves use.
     *
     * @throws IllegalArgumentException if a value is not finite
     */
    public Matrix toMatrix() {
        return products.toMatrix();
    }

    /** Returns the number of stored entries. */
    public int entries() {
        return products.entries();
    }

    /** Returns m. */
    @Override
    public int rows() {
        return products.rows;
    }

    /** Returns n. */
    @Override
    public int columns() {
        return products.columns;
    }

    /**
     * Sets {@code out} to Ax, on the calling thread.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    @Override
    public void multiply(double[] x, double[] out) {
        multiply(x, out, Team.single());
    }

    /**
     * Sets {@code out} to Ax.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    public void multiply(double[] x, double[] out, Team team) {
        Checks.product(x, columns(), out, rows());
        products.run(false, x, out, Workers.of(team));
    }

    /**
     * Sets {@code out} to Aᵀy, on the calling thread.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    @Override
    public void multiplyTranspose(double[] y, double[] out) {
        multiplyTranspose(y, out, Team.single());
    }

    /**
     * Sets {@code out} to Aᵀy. It uses the team only if the matrix has long rows with ascending indices.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    public void multiplyTranspose(double[] y, double[] out, Team team) {
        Checks.product(y, rows(), out, columns());
        products.run(true, y, out, Workers.of(team));
    }

    boolean hasRuns() {
        return products.hasRuns();
    }

    /** Returns the products in panels that are narrow enough for a block of vectors. */
    CsrProducts forBlocks() {
        CsrProducts known = narrower;
        if (known == null) {
            known = products.narrowed();
            narrower = known;
        }
        return known;
    }
}
