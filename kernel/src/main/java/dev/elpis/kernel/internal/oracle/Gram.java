package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.CodedHessian;
import dev.elpis.kernel.internal.layout.HessianBand;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Products with, and the assembly of, A diag(w) Aᵀ, where the weights w are recomputed block by block. */
final class Gram {
    /** Private triangles are worth having while all of them together stay in cache. */
    private static final int COPY_ENTRIES = 1 << 17;

    /** Larger ones pay too, if filling them is this much work for each entry, since no block is then read twice. */
    private static final double WORK_PER_COPY_ENTRY = 50;

    private static final int MAX_COPY_ENTRIES = 1 << 22;
    private static final int MAX_COPIES = 16;

    /** Fills {@code scratch.w()} for a block. */
    interface Weights {
        void fill(Block block, Sweep.Scratch scratch);
    }

    private final Sweep sweep;
    private final Weights weights;
    private final Sweep.Visitor multiplyBlock = this::multiplyBlock;
    private final Workers.Job assemblePart = this::assemblePart;
    private final HessianBand[] bands;
    private final double[] direction;
    private final double[] directionSums;
    private Triangle[] copies = {};
    private CodedHessian[] coded = {};
    private int[] positions = {};
    private double extra;

    Gram(Sweep sweep, Weights weights) {
        this.sweep = sweep;
        this.weights = weights;
        bands = Stream.generate(HessianBand::new).limit(sweep.workers()).toArray(HessianBand[]::new);
        direction = new double[sweep.layout.paddedRows()];
        directionSums = new double[sweep.shards * Sweep.PAD];
    }

    /** Sets {@code out} to A diag(w) (Aᵀv + offset) and returns the sum of diag(w) (Aᵀv + offset). */
    double multiply(double[] v, double offset, double[] out) {
        sweep.layout.expand(v, direction);
        extra = offset;
        Arrays.fill(directionSums, 0);
        sweep.run(multiplyBlock, 1);
        Arrays.fill(sweep.factors, 1);
        sweep.merge(sweep.sums, out);
        double total = 0;
        for (int shard = 0; shard < sweep.shards; shard++) {
            total += directionSums[shard * Sweep.PAD];
        }
        return total;
    }

    private void multiplyBlock(Block block, int shard, Sweep.Scratch scratch) {
        weights.fill(block, scratch);
        double[] z = scratch.z();
        double[] w = scratch.w();
        Arrays.fill(z, 0, block.columns, extra);
        block.gather(direction, z);
        directionSums[shard * Sweep.PAD] += Simd.get().dot(z, 0, w, 0, block.columns);
        for (int j = 0; j < block.columns; j++) {
            z[j] *= w[j];
        }
        block.scatter(z, sweep.sums[shard]);
    }

    /** Small triangles are summed from a private copy for each run of shards; large ones are dealt out by lines. */
    void assemble(int[] rowPositions, Triangle out) {
        if (copies.length == 0 || copies[0] != out) {
            double entries = Math.max(1, (double) out.size() * out.size());
            double fit =
                    Math.max(COPY_ENTRIES, Math.min(MAX_COPY_ENTRIES, sweep.layout.outerCost() / WORK_PER_COPY_ENTRY))
                            / entries;
            copies = new Triangle
                    [Integer.highestOneBit((int) Math.max(1, Math.min(fit, Math.min(MAX_COPIES, sweep.shards))))];
            Arrays.setAll(copies, copy -> copy == 0 ? out : new Triangle(out.size()));
            coded = IntStream.range(0, copies.length > 1 ? sweep.workers() : 0)
                    .boxed()
                    .flatMap(worker -> sweep.layout.newCodedHessian().stream())
                    .toArray(CodedHessian[]::new);
        }
        positions = rowPositions;
        sweep.entries();
        for (Triangle copy : copies) {
            copy.clear();
        }
        sweep.team.run(assemblePart, copies.length > 1 ? copies.length : sweep.workers());
        for (int copy = 1; copy < copies.length; copy++) {
            out.add(1, copies[copy]);
        }
    }

    private void assemblePart(int part, int worker) {
        boolean byLines = copies.length == 1;
        int copy = byLines ? 0 : part;
        bands[worker].aim(positions, copies[copy].lines(), byLines ? part : 0, byLines ? sweep.workers() : 1);
        Layout layout = sweep.layout;
        int end = layout.firstBlock((copy + 1) * sweep.shards / copies.length);
        for (int b = layout.firstBlock(copy * sweep.shards / copies.length); b < end; b++) {
            weights.fill(layout.block(b), sweep.scratch(worker));
            if (coded.length > 0) {
                coded[worker].add(layout.block(b), sweep.scratch(worker).w(), sweep.entries()[worker]);
            } else {
                layout.block(b).addOuter(sweep.scratch(worker).w(), bands[worker], sweep.entries()[worker]);
            }
        }
        if (coded.length > 0) {
            coded[worker].spread(positions, copies[copy].lines());
        }
    }
}
