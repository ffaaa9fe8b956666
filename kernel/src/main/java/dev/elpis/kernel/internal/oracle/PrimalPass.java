package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/** The pass of an audit. It reads x from the array that the user gets, and finds Ax, Σx and f(x). */
final class PrimalPass {
    /** Writes the terms of f for some columns from {@code first} on. A term is +∞ or NaN outside its bounds. */
    interface Terms {
        void of(int first, int n, double[] x, double[] out);
    }

    private static final int OBJECTIVE = 0;
    private static final int MAGNITUDE = 1;
    private static final int TOTAL = 2;

    private PrimalPass() {}

    static ColumnOracle.Measured run(Sweep sweep, double[] x, double[] ax, Terms terms) {
        double[][] partials = new double[3][sweep.shards];
        sweep.run(1, null, null, (block, shard, scratch) -> {
            System.arraycopy(x, block.first, scratch.x(), 0, block.columns);
            block.scatter(scratch.x(), sweep.sums[shard]);
            partials[TOTAL][shard] += Simd.get().sum(scratch.x(), 0, block.columns);
            double[] values = scratch.z();
            terms.of(block.first, block.columns, scratch.x(), values);
            partials[OBJECTIVE][shard] += Simd.get().sum(values, 0, block.columns);
            Arrays.fill(scratch.w(), 0, block.columns, 1);
            partials[MAGNITUDE][shard] += Simd.get().dotDistances(values, 0, 0, scratch.w(), block.columns);
        });

        sweep.merge(sweep.sums, ax);
        return new ColumnOracle.Measured(
                Vectors.sum(partials[OBJECTIVE]), Vectors.sum(partials[MAGNITUDE]), Vectors.sum(partials[TOTAL]));
    }

    /** Writes x ln(x/ξ). */
    static void entropy(double[] logPrior, int first, int n, double[] x, double[] out) {
        Simd.get().log(x, n, out);
        for (int k = 0; k < n; k++) {
            out[k] = x[k] > 0 ? x[k] * (out[k] - logPrior[first + k]) : x[k] == 0 ? 0 : Double.NaN;
        }
    }
}
