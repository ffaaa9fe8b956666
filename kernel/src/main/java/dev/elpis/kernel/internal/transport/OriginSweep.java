package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Rehearsal;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.CostRule;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Passes over the origins that have trips, in shards that do not depend on the number of threads. */
final class OriginSweep {
    private static final int MIN_SHARD_CELLS = 1 << 14;
    private static final int MAX_SHARDS = 128;

    /** Destinations that one worker merges at a time. */
    static final int MERGE_RUN = 1 << 9;

    private static final int MIN_SHARED_MERGE = 1 << 16;

    /** Each shard has vectors over the destinations to clear and merge. */
    private static final int MIN_ROWS_OF_CELLS = 32;

    interface Visitor {
        void visit(int origin, int shard, Scratch scratch);
    }

    /** Vectors over one origin's entries. */
    record Scratch(double[] e, double[] cost, double[] work, int[] index) {}

    final Costs costs;
    final double[] supply;
    final Workers team;
    final int shards;
    final int destinations;

    /** Vectors over the destinations, with one more entry for the row of costs. */
    final double[][] sums;

    final double[] demand;
    private final int[] starts;
    private final Scratch[] scratch;
    private final Workers.Job visitShard = this::visitShard;
    private final Workers.Job mergeRun = (run, worker) -> mergeRun(run);
    private double[][] merging = {};
    private double[] merged = {};
    private int mergedCount;
    private Visitor visitor = (origin, shard, work) -> {};

    OriginSweep(Costs costs, double[] supply, double[] demand, Workers team) {
        this.costs = costs;
        this.supply = supply;
        this.demand = demand;
        this.team = team;
        Rehearsal.TRANSPORT.before(costs.cells());
        destinations = costs.destinations();
        long affordable = Math.max(Math.min(2, costs.origins()), costs.cells() / MIN_ROWS_OF_CELLS / destinations);
        if (costs.cells() >= Workers.LARGE_WORK) {
            // The shards' vectors together stay shorter than the costs.
            affordable = Math.max(affordable, Math.min(Workers.MANY_TASKS, costs.cells() / destinations));
        }
        if (costs.rule() != null) {
            // Costs that take no memory must not bring it back through the shards' vectors. A grid's own pass has no
            // use for them.
            affordable = Math.min(affordable, costs.rule() instanceof CostRule.Grid ? 2 : Workers.MANY_TASKS);
        }
        shards = Integer.highestOneBit(
                (int) Math.max(1, Math.min(Math.min(MAX_SHARDS, affordable), costs.cells() / MIN_SHARD_CELLS)));
        starts = new int[shards + 1];
        long done = 0;
        for (int shard = 1, origin = 0; shard < shards; shard++) {
            while (done < costs.cells() * shard / shards) {
                done += costs.length(origin++);
            }
            starts[shard] = origin;
        }
        starts[shards] = costs.origins();
        sums = new double[shards][destinations + 1];

        scratch = new Scratch[shards == 1 ? 1 : team.active()];
        Arrays.setAll(
                scratch,
                worker -> new Scratch(
                        new double[destinations],
                        new double[destinations],
                        new double[destinations],
                        new int[destinations]));
    }

    int workers() {
        return scratch.length;
    }

    Scratch scratch(int worker) {
        return scratch[worker];
    }

    /** The origins of a shard that have trips. */
    IntStream origins(int shard) {
        return IntStream.range(starts[shard], starts[shard + 1]).filter(origin -> supply[origin] > 0);
    }

    void run(Visitor pass) {
        visitor = pass;
        team.run(visitShard, shards);
    }

    private void visitShard(int shard, int worker) {
        Arrays.fill(sums[shard], 0);

        for (int origin = starts[shard]; origin < starts[shard + 1]; origin++) {
            if (supply[origin] > 0) {
                visitor.visit(origin, shard, scratch[worker]);
            }
        }
    }

    /** Copies the destinations' entries of a dual vector, with −∞ for those without trips. */
    void mask(double[] dual, int from, double[] out) {
        for (int j = 0; j < destinations; j++) {
            out[j] = demand[j] > 0 ? dual[from + j] : Double.NEGATIVE_INFINITY;
        }
    }

    /** Adds up the shards' vectors, in order, into {@code count} entries of {@code out}. */
    void merge(double[][] parts, double[] out, int count) {
        merging = parts;
        merged = out;
        mergedCount = count;
        inRuns(mergeRun, count);
    }

    /** Runs a job for each run of {@link #MERGE_RUN} entries, on the team if the shards have enough to merge. */
    void inRuns(Workers.Job job, int count) {
        ((long) shards * count < MIN_SHARED_MERGE ? Workers.SINGLE : team)
                .run(job, (count + MERGE_RUN - 1) / MERGE_RUN);
    }

    private void mergeRun(int run) {
        int from = run * MERGE_RUN;
        int n = Math.min(MERGE_RUN, mergedCount - from);
        System.arraycopy(merging[0], from, merged, from, n);
        for (int shard = 1; shard < shards; shard++) {
            Simd.get().axpy(1, merging[shard], from, merged, from, n);
        }
    }

    double passCost() {
        return 1.6 * costs.cells() + 50.0 * costs.origins();
    }
}
