package dev.elpis.kernel.internal.spi;

import java.util.Arrays;

/**
 * What presolve needs to know of each row, over the columns that may be positive. Treat the arrays as read-only.
 *
 * @param magnitudes the largest magnitude of an entry
 * @param lowest a lower bound on (Ax)ⱼ over the domain, per unit of the total
 * @param highest the upper bound
 * @param fingerprints two products of each row with random vectors, side by side; rows beyond its end have none
 */
public record RowProfile(double[] magnitudes, double[] lowest, double[] highest, double[] fingerprints) {
    /** The profile of rows whose range is not known. */
    public static RowProfile unbounded(double[] magnitudes, double[] fingerprints) {
        double[] lowest = new double[magnitudes.length];
        double[] highest = new double[magnitudes.length];
        Arrays.fill(lowest, Double.NEGATIVE_INFINITY);
        Arrays.fill(highest, Double.POSITIVE_INFINITY);
        return new RowProfile(magnitudes, lowest, highest, fingerprints);
    }
}
