package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.function.Supplier;

/** The answer to a {@link Problem}. */
public final class Solution extends Answer {
    private final Supplier<double[]> x;

    Solution(Result figures, Supplier<double[]> x) {
        super(figures);
        this.x = x;
    }

    /** Returns a copy of x. */
    public double[] x() {
        return x.get().clone();
    }

    /** Returns one entry of x, without a copy of the rest. */
    public double x(int column) {
        return x.get()[column];
    }

    double[] array() {
        return x.get();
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
        Checks.length("out", out.length, x.get().length);
        Vectors.copy(x.get(), out);
    }
}
