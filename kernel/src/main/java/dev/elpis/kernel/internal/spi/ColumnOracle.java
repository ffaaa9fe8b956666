package dev.elpis.kernel.internal.spi;

/** An oracle whose columns are at hand, so that it can form x. */
public interface ColumnOracle extends Oracle {
    /** Sets x to x(λ) at the λ last evaluated, and {@code ax} to the product of that very x, in one pass. */
    void primal(double[] x, double[] ax);

    /**
     * Moves x as λ + δ would move it to first order, within the bounds, and sets {@code ax} to its new product. Returns the
     * largest change of [Aᵀλ]ᵢ among the columns that moved.
     */
    double shift(double[] delta, double[] x, double[] ax);
}
