package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Simd;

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

    /** Returns ln Σξ, which takes a pass over the prior unless it is constant. */
    public double logSum() {
        if (min == max) {
            return max + StrictMath.log(live);
        }
        double[] run = new double[Math.min(values.length, 1024)];
        double sum = 0;
        for (int first = 0; first < values.length; first += run.length) {
            int count = Math.min(run.length, values.length - first);
            Simd.get().affine(values, first, count, max, 1, run, 0);
            sum += Simd.get().exp(run, 0, count, 0);
        }
        return max + StrictMath.log(sum);
    }

    /** Returns whether all columns have the same prior, which a pass then need not read. */
    public boolean isConstant() {
        return min == max && live == values.length;
    }
}
