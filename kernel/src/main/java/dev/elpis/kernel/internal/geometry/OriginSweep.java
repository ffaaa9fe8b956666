package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Passes over the origins that have trips, in shards that do not depend on the number of threads. */
public final class OriginSweep implements Workers.Job {
    private static final int MIN_SHARD_CELLS = 1 << 14;
    /**
     * A sweep over fewer pairs is over before a second thread has helped. In a new JVM that thread would also keep the
     * compiler waiting.
     */
    static final int MIN_SHARED_CELLS = 1 << 16;

    private static final int MAX_SHARDS = 128;
    private static final int MAX_COMPUTED_SUMS = 1 << 21;

    /** Destinations that one worker merges at a time. */
    static final int MERGE_RUN = 1 << 9;

    private static final int MIN_SHARED_MERGE = 1 << 16;

    /** Each shard has vectors over the destinations to clear and merge. */
    private static final int MIN_ROWS_OF_CELLS = 32;

    /** So many pairs take about a tenth of a second, and a millisecond. */
    private static final long LONG_CELLS = 1 << 26;

    private static final int CELLS_PER_CHECK = 1 << 19;

    /** What a sweep does at one origin. */
    public interface Visitor {
        void visit(int origin, int shard, Scratch scratch);
    }

    /** A sum over an origin's pairs, from their trips and their costs. */
    public interface RowSum {
        double of(double[] trips, double[] cost, int n);
    }

    /** Vectors over one origin's entries, and a number for each of four origins. */
    public record Scratch(double[] e, double[] cost, double[] work, int[] index, double[] four) {}

    public final Geometry costs;
    public final double[] supply;
    public final Resources resources;
    public final Workers team;
    public final int shards;
    public final int destinations;

    /** For each shard a vector over the destinations, with one more entry for the row of costs. */
    public final double[][] sums;

    public final double[] demand;
    private final int[] starts;
    private final int originsPerCheck;
    private final @Nullable Scratch[] scratch;
    private final Workers.Job mergeRun = (run, worker) -> mergeRun(run);
    private double[][] merging;
    private double[] merged;
    private int mergedCount;
    private Visitor visitor = (origin, shard, work) -> {};

    public OriginSweep(Geometry costs, double[] supply, double[] demand, Resources resources) {
        this.resources = resources;
        this.costs = costs;
        this.supply = supply;
        this.demand = demand;
        this.team = costs.cells() < MIN_SHARED_CELLS ? Workers.SINGLE : resources.team();
        destinations = costs.destinations();
        long affordable = Math.max(Math.min(2, costs.origins()), costs.cells() / MIN_ROWS_OF_CELLS / destinations);
        if (costs.cells() >= Workers.LARGE_WORK) {
            // The shards' vectors together stay shorter than the costs.
            affordable = Math.max(affordable, Math.min(Workers.MANY_TASKS, costs.cells() / destinations));
        }
        if (costs.isComputed()) {
            // Costs that take no memory must not bring it back through the shards' vectors.
            affordable =
                    Math.min(affordable, Math.max(2, Math.min(Workers.MANY_TASKS, MAX_COMPUTED_SUMS / destinations)));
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
        sums = resources.spares().sums(shards, destinations + 1, team);
        merging = sums;
        merged = sums[0];
        scratch = new Scratch[shards == 1 ? 1 : team.active()];
        originsPerCheck = (int) ((double) CELLS_PER_CHECK * costs.origins() / costs.cells());
    }

    /**
     * Returns whether a sweep may take so long that a stop cannot wait for it. Such a sweep may throw
     * {@link Resources.Overdue}.
     */
    public static boolean isLong(Geometry costs) {
        return costs.cells() >= LONG_CELLS;
    }

    void checkTime() {
        if (isLong(costs)) {
            resources.checkTime();
        }
    }

    public int workers() {
        return scratch.length;
    }

    /** A worker makes its own, if it ever visits a row. */
    public Scratch scratch(int worker) {
        Scratch own = scratch[worker];
        if (own == null) {
            int n = destinations;
            own = new Scratch(new double[n], new double[n], new double[n], new int[n], new double[4]);
            scratch[worker] = own;
        }
        return own;
    }

    /** Returns the first origin of a shard. */
    int start(int shard) {
        return starts[shard];
    }

    public void run(Visitor pass) {
        visitor = pass;
        team.run(shards, this);
    }

    /** Adds up a function of the trips and the costs over all origins, in one pass. */
    public double total(Plan plan, RowSum function) {
        run((origin, shard, own) -> {
            plan.entries(origin, own.e);
            sums[shard][0] += function.of(own.e, costs.finite(origin, own.cost), costs.length(origin));
        });
        return Arrays.stream(sums).mapToDouble(part -> part[0]).sum();
    }

    @Override
    public void run(int shard, int worker) {
        Arrays.fill(sums[shard], 0);

        for (int origin = starts[shard], untilCheck = 0; origin < starts[shard + 1]; origin++) {
            if (untilCheck-- == 0) {
                checkTime();
                untilCheck = originsPerCheck;
            }
            if (supply[origin] > 0) {
                visitor.visit(origin, shard, scratch(worker));
            }
        }
    }

    /** Adds up the shards' vectors, in order, into {@code count} entries of {@code out}. */
    public void merge(double[][] parts, double[] out, int count) {
        merging = parts;
        merged = out;
        mergedCount = count;
        inRuns(mergeRun, count);
    }

    /** Runs a job for each run of {@link #MERGE_RUN} entries, on the team if the shards have enough to merge. */
    void inRuns(Workers.Job job, int count) {
        ((long) shards * count < MIN_SHARED_MERGE ? Workers.SINGLE : team)
                .run((count + MERGE_RUN - 1) / MERGE_RUN, job);
    }

    private void mergeRun(int run) {
        int from = run * MERGE_RUN;
        int n = Math.min(MERGE_RUN, mergedCount - from);
        System.arraycopy(merging[0], from, merged, from, n);
        for (int shard = 1; shard < shards; shard++) {
            Simd.get().axpy(1, merging[shard], from, merged, from, n);
        }
    }

    public double passCost() {
        return passCost(costs);
    }

    public static double passCost(Geometry costs) {
        return 1.6 * costs.cells() + 50.0 * costs.origins();
    }
}
