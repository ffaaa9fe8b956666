package dev.elpis.kernel.internal.spi;

/** An oracle whose columns are at hand, so that it can form x. */
public interface ColumnOracle extends Oracle {
    /** Sets x to x(λ) at the λ last evaluated, and {@code ax} to the product of that very x, in one pass. */
    void primal(double[] x, double[] ax);
}
