package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.spi.NewtonStep;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.SmallCholesky;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/**
 * The second moments A diag(x) Aᵀ of a few dense rows. An evaluation sums them while each block is in cache, which
 * gives the Hessian without a pass of its own.
 */
final class Moments implements NewtonStep {
    private static final int MAX_ROWS = 24;

    /** A smaller pivot, beside its diagonal entry, calls for the damping and the presolve of the full method. */
    private static final double DEPENDENT = 1e-7;

    private final Sweep sweep;
    private final int rows;

    /** Lower triangles, row by row in squares. After {@link #merge} the first is the covariance. */
    private final double[][] byShard;

    private final SmallCholesky factor;

    Moments(Sweep sweep) {
        this.sweep = sweep;
        rows = sweep.layout.rows();
        byShard = sweep.resources.spares().sums(sweep.shards, rows * rows, Workers.SINGLE);
        factor = new SmallCholesky(byShard[0], rows, 0);
    }

    static boolean pay(Layout layout) {
        return layout.rows() <= MAX_ROWS && layout.isDense();
    }

    /** Returns what the moments add to the cost of a pass. */
    double cost() {
        return 0.03 * rows * rows * sweep.layout.columns();
    }

    void clear() {
        for (double[] sums : byShard) {
            Arrays.fill(sums, 0);
        }
    }

    void add(Block block, int shard, double[] x) {
        block.scatterMoments(x, byShard[shard]);
    }

    void rescale(int shard, double by) {
        Vectors.scale(by, byShard[shard], byShard[shard]);
    }

    /** Adds up the shards, takes off the mean, and sets the diagonal. */
    void merge(double[] mean, double[] diagonal) {
        factor.forgetFrom(0);
        rescale(0, sweep.factors[0]);
        for (int shard = 1; shard < byShard.length; shard++) {
            Vectors.add(sweep.factors[shard], byShard[shard], byShard[0]);
        }
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j <= i; j++) {
                byShard[0][i * rows + j] -= mean[i] * mean[j];
            }
            diagonal[i] = Math.max(0, byShard[0][i * rows + i]);
        }
    }

    void copyTo(int[] positions, Triangle out) {
        out.clear();
        for (int i = 0; i < rows; i++) {
            out.setRow(i, byShard[0], i * rows, positions);
        }
    }

    @Override
    public boolean divide(double[] v) {
        return factor.solve(rows, v) > DEPENDENT;
    }
}
