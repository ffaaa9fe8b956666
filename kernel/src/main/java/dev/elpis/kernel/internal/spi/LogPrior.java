package dev.elpis.kernel.internal.spi;

/**
 * ln ξ with the figures that solves need of it. The array is read-only.
 *
 * @param live the number of columns with ξ above 0
 */
public record LogPrior(double[] values, double min, double max, int live) {
    public static LogPrior of(double[] values) {
        double min = Double.POSITIVE_INFINITY;
        double max = Double.NEGATIVE_INFINITY;
        int live = 0;
        for (double value : values) {
            if (value == Double.NEGATIVE_INFINITY) {
                continue;
            }
            live++;
            if (value < min) {
                min = value;
            }
            if (value > max) {
                max = value;
            }
        }
        return live == 0 ? new LogPrior(values, 0, 0, 0) : new LogPrior(values, min, max, live);
    }

    /** Returns whether all columns have the same prior, which a pass then need not read. */
    public boolean isConstant() {
        return min == max && live == values.length;
    }
}
