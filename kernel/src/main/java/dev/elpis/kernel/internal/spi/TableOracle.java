package dev.elpis.kernel.internal.spi;

/**
 * Entropy on the cells of a table, with a total of 1, whose rows are its margins. A row whose target is 0 has exact
 * zeros whatever its multiplier.
 */
public interface TableOracle extends Oracle {
    /** Sets x to the table at the λ last evaluated, times a total, and {@code sums} to the margins of that very x. */
    void table(double total, double[] x, double[] sums);
}
