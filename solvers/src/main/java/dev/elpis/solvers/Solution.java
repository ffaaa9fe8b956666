package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;

/** The answer to a {@link Problem}. */
public final class Solution extends Answer {
    private final double[] x;

    Solution(Result figures, double[] x) {
        super(figures);
        this.x = x;
    }

    /** Returns a copy of x. */
    public double[] x() {
        lease.check("solution");
        return x.clone();
    }

    /** Returns one entry of x, without a copy of the rest. */
    public double x(int column) {
        lease.check("solution");
        return x[column];
    }

    @Override
    public Solution requireOptimal() {
        super.requireOptimal();
        return this;
    }

    /**
     * Copies x into the caller's array, which spares a loop of solves an allocation each time.
     *
     * @throws IllegalArgumentException if the array has another length
     */
    public void copyInto(double[] out) {
        lease.check("solution");
        Checks.length("out", out.length, x.length);
        Vectors.copy(x, out);
    }
}
