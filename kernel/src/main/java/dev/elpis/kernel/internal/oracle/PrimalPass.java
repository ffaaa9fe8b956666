package dev.elpis.kernel.internal.oracle;
import java.util.Arrays;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Vectors;

/** The pass of an audit. It reads x from the array that the user gets, and finds Ax, Σx and f(x). */
final class PrimalPass {
    /** A column's term of f, which is +∞ or NaN outside its bounds. */
    interface Term {
        double of(int column, double x);
    }

    private static final int OBJECTIVE = 0;
    private static final int MAGNITUDE = 1;
    private static final int TOTAL = 2;

    private PrimalPass() {}

    static ColumnOracle.Measured run(Sweep sweep, Term term, double[] x, double[] ax) {
        double[][] partials = new double[3][sweep.shards];
        sweep.run(
                (block, shard, scratch) -> {
                    System.arraycopy(x, block.first, scratch.x(), 0, block.columns);
                    block.scatter(scratch.x(), sweep.sums[shard]);
                    partials[TOTAL][shard] += Simd.get().sum(scratch.x(), 0, block.columns);
                    addTerms(term, x, block.first, block.first + block.columns, partials, shard);
                },
                1,
                null,
                null);
        Arrays.fill(sweep.factors, 1);
        sweep.merge(sweep.sums, ax);
        return new ColumnOracle.Measured(Vectors.sum(partials[OBJECTIVE]), Vectors.sum(partials[MAGNITUDE]), Vectors.sum(partials[TOTAL]));
    }

    private static void addTerms(Term term, double[] x, int from, int to, double[][] partials, int shard) {
        double sum = 0;
        double magnitude = 0;
        for (int i = from; i < to; i++) {
            double value = term.of(i, x[i]);
            sum += value;
            magnitude += Math.abs(value);
        }
        partials[OBJECTIVE][shard] += sum;
        partials[MAGNITUDE][shard] += magnitude;
    }
}
