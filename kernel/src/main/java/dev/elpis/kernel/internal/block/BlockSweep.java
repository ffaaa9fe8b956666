package dev.elpis.kernel.internal.block;

import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.simd.BlockLoops;
import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The fused pass of entropy on the unit simplex, for k vectors of multipliers at once. It reads a plain copy of the
 * matrix, a run of columns at a time. No vector's bits depend on the others, or on the team. Not thread-safe.
 */
public final class BlockSweep {
    /** A run's logits stay in L1 or L2. */
    private static final int RUN_CELLS = 1 << 12;

    /** A shard moves a vector's reference, and rescales its sums, only for a logit this far above it. */
    private static final double HEADROOM = 16;

    /** Each shard has k sums a row to clear and merge, so it must have many times as many entries. */
    private static final int ENTRIES_PER_ROW = 32;

    /**
     * Columns from {@code from} to before {@code to} of a block of the matrix, of which the first is the matrix's
     * column {@code first}.
     */
    private record Run(CompressedColumns columns, double[] squares, int from, int to, int first) {}

    /** λ going in, and Ax and (A∘A)x coming out, as blocks. */
    public final double[] lambda;

    public final double[] ax;
    public final double[] squares;

    /**
     * For each vector: its prior, the power of that, and coming out its largest logit and its sum of exponentials
     * against that.
     */
    public final LogPrior[] priors;

    public final double[] powers;
    public final double[] tops;
    public final double[] totals;

    private final BlockLoops loops = Simd.get().blocks();
    private final int k;
    private final Workers team;
    private final List<Run> runs = new ArrayList<>();
    private final Strips[] strips;
    private final double[][] logits;
    private final Shard[] shards;
    private final Workers.Job sweepShard = this::sweepShard;
    private boolean withSquares;

    private final class Shard {
        final double[] sums = new double[ax.length];
        final double[] ofSquares = new double[squares.length];
        final double[] references = new double[k];
        final double[] shifts = new double[k];
        final double[] masses = new double[k];
    }

    /** {@code squared} allows passes that also sum the squares. */
    public BlockSweep(Layout layout, LogPrior prior, int k, boolean squared, Workers team) {
        this.k = k;
        this.team = team;
        Checks.size("the number of rows times that of the vectors", (long) layout.rows() * k, Checks.MAX_LENGTH);
        lambda = new double[layout.rows() * k];
        ax = new double[lambda.length];
        squares = squared && layout.ones() ? ax : new double[squared ? lambda.length : 0];
        priors = new LogPrior[k];
        powers = new double[k];
        Arrays.fill(priors, prior);
        Arrays.fill(powers, 1);
        tops = new double[k];
        totals = new double[k];
        int width = Math.max(1, RUN_CELLS / k);
        layout.unpack().forEach(block -> cut(block, width));
        long affordable = layout.nonZeros() / ENTRIES_PER_ROW / (layout.rows() + 1);
        shards = new Shard[(int) Math.max(1, Math.min(Math.min(Workers.MANY_TASKS, runs.size() / 4), affordable))];
        Arrays.setAll(shards, shard -> new Shard());
        strips = Stream.generate(() -> new Strips(k)).limit(team.active()).toArray(Strips[]::new);
        logits = new double[strips.length][width * k];
    }

    private void cut(CompressedColumns block, int width) {
        double[] own = squares == ax || squares.length == 0
                ? new double[0]
                : Vectors.map(block.values(), value -> value * value);
        Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
        int first = last == null ? 0 : last.first + last.to - last.from;
        for (int from = 0; from < block.starts().length - 1; from += width) {
            runs.add(new Run(block, own, from, Math.min(block.starts().length - 1, from + width), first + from));
        }
    }

    public void run(boolean squared) {
        withSquares = squared && squares != ax;
        team.run(shards.length, sweepShard);
        for (int v = 0; v < k; v++) {
            tops[v] = Double.NEGATIVE_INFINITY;
            totals[v] = 0;
            for (Shard shard : shards) {
                tops[v] = Math.max(tops[v], shard.references[v]);
            }
            for (Shard shard : shards) {
                shard.shifts[v] = Exp.rebase(shard.references[v], tops[v]);
                totals[v] += shard.shifts[v] * shard.masses[v];
            }
            for (Shard shard : shards) {
                shard.shifts[v] /= totals[v] > 0 ? totals[v] : 1;
            }
        }
        for (Shard shard : shards) {
            strips[0].scale(shard.sums, 0, ax.length, shard.shifts, shard != shards[0], ax);
            strips[0].scale(shard.ofSquares, 0, withSquares ? ax.length : 0, shard.shifts, shard != shards[0], squares);
        }
    }

    private void sweepShard(int index, int worker) {
        Shard shard = shards[index];
        double[] z = logits[worker];
        Arrays.fill(shard.sums, 0);
        Arrays.fill(shard.ofSquares, 0, withSquares ? ax.length : 0, 0);
        Arrays.fill(shard.references, Double.NEGATIVE_INFINITY);
        Arrays.fill(shard.masses, 0);
        for (int r = (int) ((long) runs.size() * index / shards.length);
                r < (long) runs.size() * (index + 1) / shards.length;
                r++) {
            Run run = runs.get(r);
            int cells = (run.to - run.from) * k;
            gather(run, z);
            strips[worker].maxima(z, 0, cells, shard.shifts);
            follow(shard);
            strips[worker].exp(z, 0, cells, shard.shifts, z, shard.masses);
            scatter(run, run.columns.values(), z, shard.sums);
            if (withSquares) {
                scatter(run, run.squares, z, shard.ofSquares);
            }
        }
    }

    private void gather(Run run, double[] z) {
        Arrays.fill(z, 0);
        for (int v = 0; v < k; v++) {
            double[] logs = priors[v].values();
            for (int j = priors[v].isConstant() ? run.to : run.from; j < run.to; j++) {
                z[(j - run.from) * k + v] = (logs[run.first + j - run.from] - priors[v].max()) * powers[v];
            }
        }
        int[] starts = run.columns.starts();
        for (int j = run.from; j < run.to; j++) {
            int at = (j - run.from) * k;
            loops.gather(run.columns.rows(), run.columns.values(), starts[j], starts[j + 1], lambda, k, z, at);
        }
    }

    private void scatter(Run run, double[] values, double[] weights, double[] sums) {
        int[] starts = run.columns.starts();
        for (int j = run.from; j < run.to; j++) {
            loops.scatter(run.columns.rows(), values, starts[j], starts[j + 1], weights, (j - run.from) * k, k, sums);
        }
    }

    /** Turns the run's maxima, which are in the shard's shifts, into what to exponentiate against. */
    private void follow(Shard shard) {
        for (int v = 0; v < k; v++) {
            if (shard.shifts[v] > shard.references[v] + HEADROOM) {
                double factor = Exp.rebase(shard.references[v], shard.shifts[v]);
                for (int at = v; at < ax.length && shard.masses[v] > 0; at += k) {
                    shard.sums[at] *= factor;
                    if (withSquares) {
                        shard.ofSquares[at] *= factor;
                    }
                }
                shard.masses[v] *= factor;
                shard.references[v] = shard.shifts[v];
            }
            shard.shifts[v] = Exp.shiftFor(shard.references[v]);
        }
    }
}
