package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.FloatLoops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.OriginRule;
import dev.elpis.kernel.internal.util.Heap;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Each origin's weights at an anchor μ⁰, stored in single precision. At another μ the weights are these times
 * v = exp(μ − μ⁰), so a pass needs no exponentials: it is one sweep, with two products on each tile of origins.
 *
 * <p>Near the anchor, the sweep computes only the change from the anchor's sums, which are known in doubles. Its error
 * is then a float's rounding of that change, and so shrinks as the steps do.
 */
final class KernelMatrix {
    private static final int ROWS = FloatLoops.ROWS;
    private static final long MIN_CELLS = 1 << 13;

    /** Points have a quick pass of their own, so storing them pays later. */
    private static final long MIN_POINT_CELLS = 1 << 16;

    /** The matrix is stored only if this many times its size is free. */
    private static final double HEADROOM = 1.25;

    /** A weight below this share of its origin's largest is stored as 0, and the largest as SCALE. No product is subnormal. */
    private static final double FLOOR = 1e-30;

    private static final double SCALE = 0x1p60;

    /** This far from the anchor, the weights that were dropped are still negligible beside a sum of {@link #MIN_SUM}. */
    private static final double REACH = 16;

    private static final double MIN_SUM = 1e-18;

    /** Up to this distance the sums change by less than their own size, so computing only the change loses nothing. */
    private static final double NEAR = 0.7;

    private static final double FLOAT_ROUNDING = 1e-7;

    private final FloatLoops loops = Simd.get().floats();
    private final OriginSweep sweep;
    private final int destinations;

    /** The origins with trips of each shard, and their weights in tiles. */
    private final int[][] origins;

    private final float[][][] tiles;
    private final int[] places;

    /** Where each destination lies in a stored row. */
    private final int[] columns;

    private final float[][] partSums;
    private final float[][] room;
    private final Workers.Job multiplyShard = this::multiplyShard;
    private final Workers.Job mergeRun = (run, worker) -> mergeRun(run);

    /** The anchor, with its sums of weights by origin and its trips by destination. */
    private final double[] anchor;

    private final double[] anchorSums;
    private final double[] anchorWeights;
    private final double[] anchorTrips;
    private double anchorFactor = Double.NaN;

    /** μ − μ⁰, less a common shift. */
    final double[] moves;

    private final double[] scalings;
    private final float[] changes;
    private double shift;
    private double distance;

    /** The oracle's arrays by origin: reference logits, sums of weights, and trips. */
    private final double[] references;

    private final double[] sums;
    private final double[] masses;
    private final OriginRule rule;

    private KernelMatrix(TransportOracle oracle, OriginRule rule, double[] masses) {
        sweep = oracle.sweep;
        references = oracle.maxima;
        sums = oracle.sums;
        this.rule = rule;
        this.masses = masses;
        anchorWeights = new double[masses.length];
        destinations = sweep.destinations;
        anchor = new double[destinations];
        anchorSums = new double[sweep.supply.length];
        anchorTrips = new double[destinations];
        moves = new double[destinations];
        scalings = new double[destinations];
        changes = new float[destinations];
        places = new int[sweep.supply.length];
        columns = IntStream.range(0, destinations)
                .map(j -> loops.place(j, sweep.destinations))
                .toArray();
        partSums = new float[sweep.shards][destinations];
        room = new float[sweep.workers()][2 * 64];
        origins = new int[sweep.shards][];
        tiles = new float[sweep.shards][][];
        sweep.team.run(
                (shard, worker) -> {
                    origins[shard] = sweep.origins(shard).toArray();
                    for (int place = 0; place < origins[shard].length; place++) {
                        places[origins[shard][place]] = place;
                    }
                    tiles[shard] = new float[(origins[shard].length + ROWS - 1) / ROWS][ROWS * destinations];
                },
                sweep.shards);
    }

    /** Returns a matrix if the costs are dense, many enough to matter, and few enough for the heap that is free. */
    static @Nullable KernelMatrix ifItPays(TransportOracle oracle, OriginRule rule, double[] masses) {
        Costs costs = oracle.costs;
        if (!costs.dense()
                || costs.cells() < (costs.rule() == null ? MIN_CELLS : MIN_POINT_CELLS)
                || costs.destinations() >= Integer.MAX_VALUE / ROWS
                || !Heap.hasRoom(HEADROOM * Float.BYTES * costs.cells())) {
            return null;
        }
        try {
            return new KernelMatrix(oracle, rule, masses);
        } catch (OutOfMemoryError takenMeanwhile) {
            return null;
        }
    }

    void store(int origin, int shard, double[] e) {
        loops.narrow(
                e,
                destinations,
                FLOOR,
                SCALE,
                tiles[shard][places[origin] / ROWS],
                places[origin] % ROWS * destinations);
    }

    /** Records the point at which all origins were just stored. */
    void anchorAt(double[] mu, double factor, double[] trips) {
        Vectors.copy(mu, anchor);
        Vectors.copy(sums, anchorSums);
        for (int i = 0; i < sums.length; i++) {
            anchorWeights[i] = masses[i] / sums[i];
        }
        Vectors.copy(trips, anchorTrips);
        anchorFactor = factor;
    }

    boolean isFor(double factor) {
        return factor == anchorFactor;
    }

    /** Returns the common shift of μ that the last product left out of the origins' sums. */
    double shift() {
        return shift;
    }

    /** Returns the relative error of the last product. */
    double error() {
        return FLOAT_ROUNDING * Math.min(1, distance);
    }

    /** Finds the origins' sums of weights and the trips to each destination. Returns false if μ is too far from the anchor. */
    boolean multiply(double[] mu, double factor, double[] trips) {
        if (!isFor(factor) || !moveTo(mu)) {
            return false;
        }

        sweep.team.run(multiplyShard, sweep.shards);
        sweep.inRuns(mergeRun, destinations);
        boolean near = distance <= NEAR;
        for (int j = 0; j < destinations; j++) {
            double sum = partSums[0][columns[j]] / SCALE + (near ? anchorTrips[j] : 0);
            if ((!near && sum < MIN_SUM && sweep.demand[j] > 0) || !Double.isFinite(sum)) {
                return false;
            }
            trips[j] = sum * scalings[j];
        }
        return true;
    }

    private void mergeRun(int run) {
        int from = run * OriginSweep.MERGE_RUN;
        for (int shard = 1; shard < sweep.shards; shard++) {
            loops.add(partSums[shard], partSums[0], from, Math.min(destinations, from + OriginSweep.MERGE_RUN));
        }
    }

    private boolean moveTo(double[] mu) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int j = 0; j < destinations; j++) {
            if (sweep.demand[j] > 0) {
                moves[j] = mu[j] - anchor[j];
                low = moves[j] >= low ? low : moves[j];
                high = moves[j] <= high ? high : moves[j];
            }
        }
        shift = (low + high) / 2;
        // A common shift changes the trips of origins whose margins are not fixed.
        distance = (high - low) / 2 + rule.slope() * Math.abs(shift);
        if (!(distance <= REACH)) {
            return false;
        }
        for (int j = 0; j < destinations; j++) {
            moves[j] = sweep.demand[j] > 0 ? moves[j] - shift : 0;
        }
        Simd.get().exp(moves, 0, destinations, 0, scalings);
        double known = distance <= NEAR ? 1 : 0;
        for (int j = 0; j < destinations; j++) {
            changes[columns[j]] = (float) (scalings[j] - known);
        }
        return true;
    }

    private void multiplyShard(int shard, int worker) {
        float[] byRow = room[worker];
        boolean near = distance <= NEAR;
        Arrays.fill(partSums[shard], 0);
        for (int tile = 0; tile < tiles[shard].length; tile++) {
            loops.dotRows(tiles[shard][tile], destinations, changes, byRow);
            for (int r = 0; r < Math.min(ROWS, origins[shard].length - tile * ROWS); r++) {
                int origin = origins[shard][tile * ROWS + r];
                double change = byRow[r] / SCALE;
                sums[origin] = change + (near ? anchorSums[origin] : 0);
                masses[origin] = rule.mass(origin, references[origin] + shift, sums[origin]);
                byRow[r] = (float) (masses[origin] / sums[origin] - (near ? anchorWeights[origin] : 0));
            }
            loops.addRows(tiles[shard][tile], destinations, byRow, partSums[shard]);
        }
    }
}
