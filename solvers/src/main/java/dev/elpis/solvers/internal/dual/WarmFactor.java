package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.util.Workers;

/**
 * A factor of the Hessian at an earlier answer, in the user's units. Its rows are those of the dual, and for columns
 * always the total too.
 */
public interface WarmFactor {
    /** Returns the number of rows, or 0 if there is no factor. */
    int rows();

    /** Returns whether a row's target held the earlier answer. */
    boolean binds(int row);

    /** Multiplies v by the inverse, and returns the work that this took. Rows that did not bind become 0. */
    double divide(double[] v, Workers team);
}
