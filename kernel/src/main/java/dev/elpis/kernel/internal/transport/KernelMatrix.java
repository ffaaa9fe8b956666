package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.Arrays;

/**
 * The origins' weights at one anchor μ⁰, stored. Near the anchor the weights at μ are these times exp(μ − μ⁰), so a
 * pass is one sweep with two products on each tile of origins, and takes no exponential.
 */
final class KernelMatrix {
    private static final int TILE_ROWS = 4;
    private static final long MIN_CELLS = 1 << 16;

    /** Weights that underflowed at the anchor are still negligible this far from it. */
    private static final double REACH = 100;

    private final Loops loops = Simd.get();
    private final OriginSweep sweep;

    /** Each shard's tiles, and the origins in each. */
    private final double[][][] tiles;

    private final int[][][] origins;
    private final int[] places;
    private final double[] anchor;
    private final double[] scaling;
    private final double[] weights;
    private final double[] sums;
    private final Workers.Job multiplyShard = (shard, worker) -> multiplyShard(shard);
    private double anchorFactor = Double.NaN;

    /** {@code sums} receives each origin's sum of weights. */
    KernelMatrix(OriginSweep sweep, double[] sums) {
        this.sweep = sweep;
        this.sums = sums;
        anchor = new double[sweep.destinations];
        scaling = new double[sweep.destinations];
        weights = new double[sums.length];
        places = new int[sums.length];
        tiles = new double[sweep.shards][][];
        origins = new int[sweep.shards][][];
        for (int shard = 0; shard < sweep.shards; shard++) {
            int[] live = sweep.origins(shard).toArray();
            for (int place = 0; place < live.length; place++) {
                places[live[place]] = place;
            }
            origins[shard] = new int[(live.length + TILE_ROWS - 1) / TILE_ROWS][];
            Arrays.setAll(
                    origins[shard],
                    tile -> Arrays.copyOfRange(live, tile * TILE_ROWS, Math.min(live.length, (tile + 1) * TILE_ROWS)));
            tiles[shard] = new double[origins[shard].length][];
        }
    }

    /** Whether the costs are dense, many enough to matter, and few enough for the heap to hold them twice. */
    static boolean pays(Costs costs) {
        return costs.dense()
                && costs.cells() >= MIN_CELLS
                && costs.destinations() < Integer.MAX_VALUE / TILE_ROWS
                && 2.6 * Double.BYTES * costs.cells() < Runtime.getRuntime().maxMemory();
    }

    void anchorAt(double[] mu, double factor) {
        System.arraycopy(mu, 0, anchor, 0, anchor.length);
        anchorFactor = factor;
    }

    void store(int origin, int shard, double[] e) {
        int tile = places[origin] / TILE_ROWS;
        if (tiles[shard][tile] == null) {
            tiles[shard][tile] = new double[origins[shard][tile].length * anchor.length];
        }
        System.arraycopy(e, 0, tiles[shard][tile], places[origin] % TILE_ROWS * anchor.length, anchor.length);
    }

    /** Sets {@code ax} to the trips to each destination at μ, unless that is too far from the anchor. */
    boolean multiply(double[] mu, double factor, double[] ax) {
        if (factor != anchorFactor) {
            return false;
        }
        for (int j = 0; j < anchor.length; j++) {
            scaling[j] = mu[j] == anchor[j] ? 0 : mu[j] - anchor[j];
            if (!(Math.abs(scaling[j]) <= REACH)) {
                return false;
            }
        }
        loops.exp(scaling, 0, scaling.length, 0);
        sweep.team.run(multiplyShard, sweep.shards);
        sweep.merge(sweep.sums, ax, anchor.length);
        for (int j = 0; j < anchor.length; j++) {
            ax[j] *= scaling[j];
        }
        return true;
    }

    private void multiplyShard(int shard) {
        Arrays.fill(sweep.sums[shard], 0);
        for (int tile = 0; tile < tiles[shard].length; tile++) {
            int[] rows = origins[shard][tile];
            for (int origin : rows) {
                sums[origin] = 0;
            }
            loops.scatterTile(tiles[shard][tile], rows, anchor.length, scaling, sums);
            for (int origin : rows) {
                weights[origin] = sweep.supply[origin] / sums[origin];
            }
            loops.gatherTile(tiles[shard][tile], rows, anchor.length, weights, sweep.sums[shard]);
        }
    }
}
