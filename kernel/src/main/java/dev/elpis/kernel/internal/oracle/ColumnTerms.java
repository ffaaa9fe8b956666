package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.Entries;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Terms;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;

/** A diag(w) Aᵀ as terms: the matrix's columns, each with a 1 added for the total. */
final class ColumnTerms implements Terms {
    private final Sweep sweep;
    private final BlockWeights source;
    private final IntPredicate alive;
    private final boolean bordered;
    private final Sweep.Visitor weighBlock = this::weighBlock;
    private double[] weights = {};

    /** Only columns that are alive may have a weight. Unless the total is a border, it is the oracle's last row. */
    private ColumnTerms(Sweep sweep, BlockWeights source, IntPredicate alive, boolean bordered) {
        this.sweep = sweep;
        this.source = source;
        this.alive = alive;
        this.bordered = bordered;
    }

    /** An operator does not give its entries, so it has no terms. */
    static Optional<Terms> of(Sweep sweep, BlockWeights source, IntPredicate alive, boolean bordered) {
        return sweep.layout.nonZeros() == 0
                ? Optional.empty()
                : Optional.of(new ColumnTerms(sweep, source, alive, bordered));
    }

    @Override
    public boolean bordered() {
        return bordered;
    }

    @Override
    public boolean moving() {
        return false;
    }

    @Override
    public double entries() {
        return sweep.layout.nonZeros() + 2.0 * sweep.layout.columns();
    }

    @Override
    public List<CompressedColumns> vectors(int[] positions, int size) {
        Layout layout = sweep.layout;
        int total = bordered ? size : positions[layout.rows()];
        CompressedColumns[] runs = new CompressedColumns[layout.firstBlock(sweep.shards)];
        Entries[] buffers = sweep.entries();
        sweep.runEachBlock((b, worker) -> runs[b] = layout.block(b).vectors(positions, total, alive, buffers[worker]));
        return List.of(runs);
    }

    @Override
    public void weigh(double[] out, double[] diagonal) {
        weights = out;
        sweep.run(2, weighBlock);

        sweep.merge(sweep.squares, diagonal);
        diagonal[sweep.layout.rows()] = Simd.get().sum(out, 0, sweep.layout.columns());
    }

    private void weighBlock(Block block, int shard, Sweep.Scratch scratch) {
        source.fill(block, scratch);
        System.arraycopy(scratch.w(), 0, weights, block.first, block.columns);
        block.scatterSquares(scratch.w(), sweep.squares[shard]);
    }
}
