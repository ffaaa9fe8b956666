package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Triangle;
import java.util.Arrays;

/** Products with, and the assembly of, A diag(w) Aᵀ, where the weights w are recomputed block by block. */
final class Gram {

    private final Sweep sweep;
    private final BlockWeights weights;
    private final Sweep.Visitor multiplyBlock = this::multiplyBlock;

    private final double[] direction;
    private final double[] directionSums;

    private final Assembly assembly;
    private double extra;

    Gram(Sweep sweep, BlockWeights weights) {
        this.sweep = sweep;
        this.weights = weights;

        assembly = new Assembly(sweep, weights);
        direction = new double[sweep.layout.paddedRows()];
        directionSums = new double[sweep.shards * Sweep.PAD];
    }

    /** Sets {@code out} to A diag(w) (Aᵀv + offset) and returns the sum of diag(w) (Aᵀv + offset). */
    double multiply(double[] v, double offset, double[] out) {
        sweep.layout.expand(v, direction);
        extra = offset;
        Arrays.fill(directionSums, 0);
        sweep.run(1, sweep.point, direction, multiplyBlock);

        sweep.merge(sweep.sums, out);
        return Sweep.sum(directionSums, 0);
    }

    private void multiplyBlock(Block block, int shard, Sweep.Scratch scratch) {
        weights.fill(block, scratch);
        double[] z = Sweep.product(block, direction, extra, scratch);
        double[] w = scratch.w();
        directionSums[shard * Sweep.PAD] += Simd.get().dot(z, 0, w, 0, block.columns);
        for (int j = 0; j < block.columns; j++) {
            z[j] *= w[j];
        }
        block.scatter(z, sweep.sums[shard]);
    }

    void assemble(int[] positions, Triangle out) {
        assembly.assemble(positions, out);
    }
}
