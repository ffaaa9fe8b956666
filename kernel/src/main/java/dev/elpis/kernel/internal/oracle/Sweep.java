package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.Entries;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.layout.Propagation;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs passes over a layout: the shards' private sums, the workers' scratch, and the merge in shard order.
 *
 * <p>A block gets both its products before the next one begins. Overlapping its second with the next block's first was
 * slower, for dense and sparse blocks alike.
 */
final class Sweep {
    /** Rows that one worker merges at a time. */
    private static final int MERGE_RUN = 1 << 8;

    /** Fewer numbers than this are merged on the calling thread. */
    private static final int MIN_SHARED_MERGE = 1 << 16;

    /** Doubles between two shards' scalars, to keep them off each other's cache line. */
    static final int PAD = 16;

    /** What a pass does with a block. */
    interface Visitor {
        void visit(Block block, int shard, Scratch scratch);
    }

    /** Vectors over one block's columns. */
    record Scratch(double[] z, double[] x, double[] w, int worker) {}

    final Layout layout;
    final Resources resources;
    final Workers team;
    final int shards;

    /** What each shard's sums are multiplied by in the merge. A pass sets them to 1. */
    final double[] factors;

    final double[][] sums;
    double[][] squares = {};

    /** The padded λ that was evaluated last, which most passes gather again. */
    double[] point = {};

    private final @Nullable Propagation propagation;

    private final Loops loops = Simd.get();
    private final Scratch[] scratch;
    private final Workers.Job visitShard = this::visitShard;
    private final Workers.Job mergeRun = (run, worker) -> mergeRun(run);
    private Entries[] entries = {};
    private Visitor visitor = (block, shard, work) -> {};
    private int vectors;
    private double[][] merging = {};

    Sweep(Layout layout, Resources resources) {
        this.layout = layout;
        this.resources = resources;
        team = resources.team();
        shards = layout.shards();
        factors = new double[shards];
        propagation = layout.needsPropagation() ? new Propagation(layout, team) : null;
        sums = newSums();
        int n = layout.maxColumns();
        scratch = new Scratch[shards == 1 ? 1 : team.active()];
        Arrays.setAll(scratch, worker -> new Scratch(new double[n], new double[n], new double[n], worker));
    }

    private double[][] newSums() {
        return resources.spares().sums(shards, propagation == null ? layout.paddedRows() : 0, team);
    }

    /** Sets {@code padded} to λ, and makes it the point. */
    void moveTo(double[] lambda, double[] padded) {
        layout.expand(lambda, padded);
        point = padded;
    }

    int workers() {
        return scratch.length;
    }

    Scratch scratch(int worker) {
        return scratch[worker];
    }

    /** Makes each worker's scratch for unpacked blocks, which most passes do without. */
    Entries[] entries() {
        if (entries.length == 0) {
            entries = Stream.generate(layout::newEntries).limit(workers()).toArray(Entries[]::new);
        }
        return entries;
    }

    /** Visits every block at the point, after clearing no vectors, the sums (1), or the sums and the squares (2). */
    void run(int cleared, Visitor pass) {
        run(cleared, point, null, pass);
    }

    /** The same for a pass that gathers other vectors. It must gather before it scatters. */
    void run(int cleared, double @Nullable [] first, double @Nullable [] second, Visitor pass) {
        if (cleared == 2 && squares.length == 0) {
            squares = newSums();
        }
        if (propagation != null) {
            propagation.load(first, second, cleared == 2);
        }
        visitor = pass;
        vectors = cleared;
        Arrays.fill(factors, 1);
        team.run(shards, visitShard);
    }

    /** Visits every block in a pass that gathers only a direction, and has no sums. */
    void runAlong(double[] direction, Visitor pass) {
        run(0, direction, null, pass);
    }

    /** Returns into how many parts the shards can be joined, if each part needs this many numbers of its own. */
    int parts(int numbers) {
        double affordable = Math.max(2, Math.min(Workers.MANY_TASKS, layout.passCost() / 8 / numbers));
        return Math.min(shards, Integer.highestOneBit((int) affordable));
    }

    /** Returns the first block of one of this many parts. */
    int firstBlock(int part, int parts) {
        return layout.firstBlock((int) ((long) part * shards / parts));
    }

    /** Runs a job for each block by its number, on only as many workers as have scratch. */
    void runEachBlock(Workers.Job job) {
        (workers() == 1 ? Workers.SINGLE : team).run(layout.firstBlock(shards), job);
    }

    private void visitShard(int shard, int worker) {
        if (propagation != null) {
            visitor.visit(propagation.block(shard), shard, scratch[worker]);
            return;
        }
        if (vectors > 0) {
            Arrays.fill(sums[shard], 0, layout.usedRows(), 0);
        }
        if (vectors > 1) {
            Arrays.fill(squares[shard], 0, layout.usedRows(), 0);
        }
        for (int b = layout.firstBlock(shard); b < layout.firstBlock(shard + 1); b++) {
            visitor.visit(layout.block(b), shard, scratch[worker]);
        }
    }

    /** Multiplies what a shard has summed so far. */
    void rescale(int shard, double factor) {
        loops.affine(sums[shard], 0, layout.usedRows(), 0, factor, sums[shard], 0);
        if (vectors > 1) {
            loops.affine(squares[shard], 0, layout.usedRows(), 0, factor, squares[shard], 0);
        }
    }

    /** Sets the first m entries of {@code out} to Σ factors[s]·parts[s]. */
    void merge(double[][] parts, double[] out) {
        if (propagation != null) {
            propagation.unload(parts == squares, factors, out);
            return;
        }
        merging = parts;
        ((long) shards * layout.usedRows() < MIN_SHARED_MERGE ? Workers.SINGLE : team)
                .run((layout.usedRows() + MERGE_RUN - 1) / MERGE_RUN, mergeRun);
        layout.fold(parts[0], out);
    }

    private void mergeRun(int run) {
        int from = run * MERGE_RUN;
        int n = Math.min(MERGE_RUN, layout.usedRows() - from);
        loops.affine(merging[0], from, n, 0, factors[0], merging[0], from);
        for (int shard = 1; shard < shards; shard++) {
            loops.axpy(factors[shard], merging[shard], from, merging[0], from, n);
        }
    }

    /** Adds up one of the scalars of all shards, which lie {@link #PAD} apart. */
    static double sum(double[] scalars, int which) {
        double sum = 0;
        for (int at = which; at < scalars.length; at += PAD) {
            sum += scalars[at];
        }
        return sum;
    }

    /** Sets the scratch's z to Aᵀy + offset on a block, and returns it. */
    static double[] product(Block block, double[] y, double offset, Scratch buffers) {
        Arrays.fill(buffers.z, 0, block.columns, offset);
        block.gather(y, buffers.z);
        return buffers.z;
    }

    /** Sets the scratch's z to Aᵀy + offset on a block, and its w to bounds on the rounding of z. */
    void productWithError(Block block, double[] y, double offset, Scratch buffers) {
        Arrays.fill(buffers.z, offset);
        Arrays.fill(buffers.w, 0);
        block.gatherWithError(y, buffers.z, buffers.w, entries[buffers.worker]);
    }

    /** Tallies the rows over the columns whose log prior is not −∞. */
    RowTally tally(double @Nullable [] logPrior, long salt) {
        if (propagation != null) {
            RowTally tally = new RowTally(layout.rows(), salt);
            propagation.tally(logPrior, tally);
            return tally;
        }
        // A tally is six vectors, and clearing and merging them must be little beside the entries.
        int parts = parts(6 * layout.rows());
        RowTally[] tallies = new RowTally[parts];
        // Dense rows are tallied as they stand.
        Entries[] buffers = layout.isDense() && logPrior == null ? new Entries[workers()] : entries();
        team.run(parts, (part, worker) -> {
            tallies[part] = new RowTally(layout.rows(), salt);
            for (int b = firstBlock(part, parts); b < firstBlock(part + 1, parts); b++) {
                layout.block(b).profile(logPrior, tallies[part], buffers[worker]);
            }
        });
        return Arrays.stream(tallies).reduce(RowTally::merge).orElseThrow();
    }

    RowProfile profileOfAllColumns() {
        return layout.profile(() -> tally(null, 0).finish(layout.columns()));
    }

    double maxSquaredNorm() {
        double[] maxima = new double[shards];
        Entries[] buffers = entries();
        team.run(shards, (shard, worker) -> {
            for (int b = layout.firstBlock(shard); b < layout.firstBlock(shard + 1); b++) {
                maxima[shard] = Math.max(maxima[shard], layout.block(b).maxSquaredNorm(buffers[worker]));
            }
        });
        return loops.max(maxima, 0, shards);
    }
}
