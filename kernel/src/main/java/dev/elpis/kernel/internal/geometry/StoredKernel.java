package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.simd.FloatLoops;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Each origin's weights at an anchor μ⁰, stored in single precision. At another μ the weights are these times v = exp(μ
 * − μ⁰), so a sweep needs no exponentials: it makes two products on each tile of origins.
 *
 * <p>Near the anchor, the sweep computes only the change from the anchor's sums, which are known in doubles. Its error
 * is then a float's rounding of that change, and so shrinks as the steps do.
 *
 * <p>While the margins are still far off, the anchor of a table is computed in floats too. A loose tolerance then needs
 * no doubles before the audit.
 */
final class StoredKernel extends RowKernel implements Workers.Job {
    private static final int ROWS = FloatLoops.ROWS;

    /** What a sweep over the stored matrix costs beside one that exponentiates. */
    static final double COST_SHARE = 0.12;

    private static final String USE = "the stored kernel matrix";

    /**
     * A weight below this share of its origin's largest is stored as 0, and the largest as SCALE. No product is
     * subnormal.
     */
    private static final double FLOOR = 1e-30;

    private static final double SCALE = 0x1p60;

    /** Within the reach of the anchor, the weights that were dropped are negligible beside such a sum. */
    private static final double MIN_SUM = 1e-18;

    /** Up to this distance the sums change by less than their own size, so computing only the change loses nothing. */
    private static final double NEAR = 0.7;

    private static final double FLOAT_ROUNDING = 1e-7;

    /**
     * A rougher anchor must be replaced sooner than an exact one, which costs a table of doubles more than it gains.
     */
    private static final double MAX_ROUGHNESS = 2e-5;

    private static final double LN2 = 0.6931471805599453;

    private final FloatLoops floats = loops.floats();
    private final @Nullable DenseArray table;
    private final int destinations;

    /** The weights of each shard's origins, four to a tile. An origin without trips has zeros. */
    private final float[][][] tiles;

    private final float[][] partSums;
    private final float[][] scratch;
    private final float[][] rows;
    private final Anchor anchor;
    private final Workers.Job mergeRun = (run, worker) -> mergeRun(run);

    /** What the tiles are multiplied by. */
    private final float[] changes;

    private double distance;
    /** The error of weights that were computed in floats, or 0. The anchor then has no sums. */
    private double roughness;

    private StoredKernel(OriginSweep sweep, SideRule rule, boolean withCost, @Nullable DenseArray table) {
        super(sweep, rule, withCost);
        this.table = withCost ? null : table;
        destinations = sweep.destinations;
        anchor = new Anchor(sweep);
        changes = new float[destinations];
        scratch = new float[sweep.workers()][2 * 64];
        rows = new float[table == null ? 0 : sweep.workers()][destinations];
        Spares spares = sweep.resources.spares();
        partSums = spares.take("float sums", () -> new float[sweep.shards][destinations], sweep.shards, destinations);
        tiles = spares.take(USE, () -> new float[sweep.shards][][], sweep.shards, costs.origins(), destinations);
        // The workers share the clearing of fresh memory.
        (tiles[0] == null ? sweep.team : Workers.SINGLE).run(sweep.shards, (shard, worker) -> prepare(shard));
    }

    private void prepare(int shard) {
        int count = sweep.start(shard + 1) - sweep.start(shard);
        if (tiles[shard] == null) {
            tiles[shard] = new float[(count + ROWS - 1) / ROWS][ROWS * destinations];
        }
        for (int place = 0; place < ROWS * tiles[shard].length; place++) {
            if (place >= count || !(sweep.supply[sweep.start(shard) + place] > 0)) {
                Arrays.fill(
                        tiles[shard][place / ROWS], place % ROWS * destinations, (place % ROWS + 1) * destinations, 0);
            }
        }
    }

    /**
     * Returns a kernel if the costs are many enough to matter, and few enough for the budget. They must be dense.
     * {@code table} has them if an anchor may be computed in floats.
     */
    static Optional<GibbsKernel> ifItPays(
            OriginSweep sweep, SideRule rule, boolean withCost, long minCells, @Nullable DenseArray table) {
        long cells = sweep.costs.cells();
        double bytes = (double) Float.BYTES * cells;
        Budget memory = sweep.resources.memory();
        // Points are meant to do without once they are many.
        if (cells < minCells
                || sweep.destinations >= Integer.MAX_VALUE / ROWS
                || !(sweep.costs.isComputed() ? memory.claimQuietly(USE, bytes) : memory.claim(USE, bytes))) {
            return Optional.empty();
        }
        try {
            return Optional.of(new StoredKernel(sweep, rule, withCost, table));
        } catch (OutOfMemoryError takenByHost) {
            sweep.resources.spares().drop(USE);
            memory.refuse(USE, bytes);
            return Optional.empty();
        }
    }

    static boolean fits(OriginSweep sweep) {
        return sweep.resources.memory().hasRoom(USE, (double) Float.BYTES * sweep.costs.cells());
    }

    @Override
    void weighed(int origin, int shard, double[] weights) {
        int place = origin - sweep.start(shard);
        floats.narrow(weights, destinations, FLOOR, SCALE, tiles[shard][place / ROWS], place % ROWS * destinations);
    }

    @Override
    void swept(Scalings at) {
        anchor.at.copy(at, 1);
        roughness = 0;
    }

    /** Makes the scalings the anchor, with weights in floats, if that is close enough. */
    private boolean anchorRoughly(Scalings at, double allowed) {
        if (table == null) {
            return false;
        }
        double top = loops.max(at.mu, 0, destinations);
        double range = 0;
        for (int j = 0; j < destinations; j++) {
            range = sweep.demand[j] > 0 ? Math.max(range, top - at.mu[j]) : range;
        }
        double error = FLOAT_ROUNDING * (3 + range + Math.abs(at.factor) * Math.max(costs.max(), -costs.min()));
        if (!(error <= allowed
                && (table.holdsFloats() || error <= Math.min(MAX_ROUGHNESS, Math.max(at.bias, at.allowedError))))) {
            return false;
        }
        anchor.at.copy(at, 1);
        roughness = error;
        for (int j = 0; j < destinations; j++) {
            changes[place(j)] = (float) ((at.mu[j] - top) / LN2);
        }
        DenseArray cells = table;
        sweep.team.run(sweep.shards, (shard, worker) -> weighInFloats(cells, top, shard, worker));
        if (!Double.isFinite(Vectors.sum(anchor.at.references))) {
            anchor.at.factor = Double.NaN;
        }
        return !Double.isNaN(anchor.at.factor);
    }

    private void weighInFloats(DenseArray cells, double top, int shard, int worker) {
        double factor = anchor.at.factor / LN2;
        // Doubles take the factor before they are rounded, so that any unit will do.
        float left = (float) (cells.holdsFloats() ? factor : Math.signum(factor));
        double least = Math.max(Double.MIN_VALUE, FLOOR / Math.abs(factor));
        for (int origin = sweep.start(shard), place = 0; origin < sweep.start(shard + 1); origin++, place++) {
            if (sweep.supply[origin] > 0) {
                double level = top;
                if (cells.holdsFloats()) {
                    cells.read(origin, rows[worker]);
                } else {
                    double[] row = cells.row(origin, sweep.scratch(worker).e());
                    // Rounding would hide a NaN that the host has written since the costs were checked.
                    level += 0 * loops.sum(row, 0, destinations);
                    floats.narrow(row, destinations, least, Math.abs(factor), rows[worker], 0);
                }
                float[] tile = tiles[shard][place / ROWS];
                int at = place % ROWS * destinations;
                float largest = floats.weigh(changes, left, rows[worker], destinations, tile, at, scratch[worker]);
                anchor.at.references[origin] = level + LN2 * largest;
            }
        }
    }

    /** Only weights that come from floats are stored in their plain order. */
    private int place(int destination) {
        return roughness > 0 && table != null && table.holdsFloats()
                ? destination
                : floats.place(destination, destinations);
    }

    private boolean isNear() {
        return roughness == 0 && distance <= NEAR;
    }

    @Override
    boolean sweepQuickly(Scalings at, double allowed) {
        // Noise must keep shrinking with the steps, even below the allowed error. Otherwise tiny margins stall.
        double rough =
                allowed > 0 ? Math.max(allowed < FLOAT_ROUNDING ? 0 : Math.max(allowed, at.bias), at.allowedError) : 0;
        boolean reached = at.factor == anchor.at.factor && moveTo(at.mu, roughness > 0 ? rough : allowed);
        if (!reached && !(anchorRoughly(at, rough) && moveTo(at.mu, rough))) {
            return false;
        }
        sumShards(this);
        boolean near = isNear();
        for (int j = 0; j < destinations; j++) {
            double sum = partSums[0][place(j)] / SCALE + (near ? anchor.at.trips[j] : 0);
            if ((!near && sum < MIN_SUM && sweep.demand[j] > 0) || !Double.isFinite(sum)) {
                return false;
            }
            at.trips[j] = sum * anchor.scalings[j];
        }
        if (withCost) {
            // The stored matrix has no costs, so their total is carried on from the anchor to first order.
            at.trips[destinations] =
                    anchor.at.trips[destinations] + loops.dot(costSlopes[0], 0, anchor.moves, 0, destinations);
        }
        at.estimatedError = error();
        return true;
    }

    private void sumShards(Workers.Job products) {
        sweep.team.run(sweep.shards, products);
        if (sweep.shards > 1) {
            sweep.inRuns(mergeRun, destinations);
        }
    }

    /** Only the anchor's own plan is stored. */
    @Override
    public boolean applyBothRoughly(Scalings at, IntToDoubleFunction firmness, double[] v, double[] out) {
        double top = Vectors.maxMagnitude(v);
        if (roughness > 0 || at.factor != anchor.at.factor || !Arrays.equals(at.mu, anchor.at.mu) || top == 0) {
            return false;
        }
        for (int j = 0; j < destinations; j++) {
            changes[place(j)] = (float) (v[j] / top);
        }
        sumShards((shard, worker) -> {
            float[] byRow = scratch[worker];
            Arrays.fill(partSums[shard], 0);
            int origin = sweep.start(shard);
            for (float[] tile : tiles[shard]) {
                floats.dotRows(tile, destinations, changes, byRow);
                for (int r = 0; r < ROWS && origin < sweep.start(shard + 1); r++, origin++) {
                    double mean = sweep.supply[origin] > 0 ? byRow[r] / SCALE / at.sums[origin] : 0;
                    byRow[r] = (float) (mean * firmness.applyAsDouble(origin) * at.scale(origin));
                }
                floats.addRows(tile, destinations, byRow, partSums[shard]);
            }
        });
        for (int j = 0; j < destinations; j++) {
            out[j] = partSums[0][place(j)] / SCALE * top;
        }
        return true;
    }

    private void mergeRun(int run) {
        int to = Math.min(destinations, (run + 1) * OriginSweep.MERGE_RUN);
        float[] sums = partSums[0];
        for (int shard = 1; shard < sweep.shards; shard++) {
            float[] part = partSums[shard];
            for (int j = run * OriginSweep.MERGE_RUN; j < to; j++) {
                sums[j] += part[j];
            }
        }
    }

    private double error() {
        return roughness > 0 ? roughness : Math.max(Double.MIN_NORMAL, FLOAT_ROUNDING * Math.min(1, distance));
    }

    /** Returns false if μ is too far from the anchor. */
    private boolean moveTo(double[] mu, double allowed) {
        // A common shift changes the trips of origins whose margins are not fixed.
        distance = anchor.measure(mu) + rule.slope() * Math.abs(anchor.shift);
        if (!(distance <= Anchor.REACH && error() <= allowed)) {
            return false;
        }
        anchor.scale();
        double known = isNear() ? 1 : 0;
        for (int j = 0; j < destinations; j++) {
            changes[place(j)] = (float) (anchor.scalings[j] - known);
        }
        return true;
    }

    /** Makes both products on one shard. */
    @Override
    public void run(int shard, int worker) {
        Scalings at = running();
        float[] byRow = scratch[worker];
        boolean near = isNear();
        Arrays.fill(partSums[shard], 0);
        int origin = sweep.start(shard);
        for (float[] tile : tiles[shard]) {
            floats.dotRows(tile, destinations, changes, byRow);
            for (int r = 0; r < ROWS && origin < sweep.start(shard + 1); r++, origin++) {
                if (sweep.supply[origin] > 0) {
                    at.references[origin] = anchor.at.references[origin] + anchor.shift;
                    at.sums[origin] = byRow[r] / SCALE + (near ? anchor.at.sums[origin] : 0);
                    at.masses[origin] = rule.mass(origin, at.references[origin], at.sums[origin]);
                    byRow[r] = (float) (at.scale(origin) - (near ? anchor.at.scale(origin) : 0));
                }
            }
            floats.addRows(tile, destinations, byRow, partSums[shard]);
        }
    }

    @Override
    public double sweepCost() {
        return COST_SHARE * sweep.passCost();
    }
}
