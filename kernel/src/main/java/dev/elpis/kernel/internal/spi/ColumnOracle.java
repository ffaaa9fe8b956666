package dev.elpis.kernel.internal.spi;

/** An oracle whose columns are at hand, so that it can form x. */
public interface ColumnOracle extends Oracle {
    /**
     * What a pass has read from an x.
     *
     * @param objective f(x), or +∞ if x is outside its bounds
     * @param magnitude the sum of the magnitudes of f's terms, which bounds its rounding
     * @param total Σx
     */
    record Measured(double objective, double magnitude, double total) {}

    /** Sets x to x(λ) at the λ last evaluated, in one pass. */
    void primal(double[] x);

    /** Sets {@code ax} to the product of any x, and finds f(x), in one pass. It uses nothing of the last evaluation. */
    Measured measure(double[] x, double[] ax);

    /**
     * Moves x as λ + δ would move it to first order, within the bounds. Returns the largest change of [Aᵀλ]ᵢ among the
     * columns that moved.
     */
    double shift(double[] delta, double[] x);
}
