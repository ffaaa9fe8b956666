package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/** The pass that finds each row's size Σ|a − c|·x. */
final class Sizes {

    private final Sweep sweep;
    private final BlockWeights weights;
    private final Sweep.Visitor visit = this::visit;
    private final double[] padded;
    private final double[] ofOnes;
    private final double[] masses;

    /** The weights are |x|. */
    Sizes(Sweep sweep, BlockWeights weights) {
        this.sweep = sweep;
        this.weights = weights;
        padded = new double[sweep.layout.paddedRows()];
        ofOnes = new double[sweep.layout.rows()];
        masses = new double[sweep.shards * Sweep.PAD];
    }

    /** Fills the entries of {@code out} that belong to the matrix's rows, and returns Σ|x|. */
    double measure(double[] centres, double[] out) {
        System.arraycopy(centres, 0, padded, 0, ofOnes.length);
        Arrays.fill(masses, 0);
        sweep.run(2, visit);

        sweep.merge(sweep.sums, ofOnes);
        sweep.merge(sweep.squares, out);
        double mass = Vectors.sum(masses);
        for (int j = 0; j < ofOnes.length; j++) {
            out[j] = Math.max(0, out[j] + Vectors.indicatorSize(centres[j], ofOnes[j], mass));
        }
        return mass;
    }

    private void visit(Block block, int shard, Sweep.Scratch scratch) {
        weights.fill(block, scratch);
        masses[shard * Sweep.PAD] += Simd.get().sum(scratch.w(), 0, block.columns);
        block.scatterDeviations(scratch.w(), padded, sweep.sums[shard], sweep.squares[shard]);
    }
}
