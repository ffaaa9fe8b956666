package dev.elpis.solvers.internal;

import dev.elpis.solvers.internal.dual.Run;

/** A problem over the columns of a matrix. */
public interface ColumnModel {
    int columns();

    /** Solves and fills x. */
    Outcome solve(Run run, double[] x);
}
