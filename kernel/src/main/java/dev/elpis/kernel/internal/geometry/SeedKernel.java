package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Applies a seed matrix as it stands. Its cells are the weights, so the only exponentials are those of μ. */
final class SeedKernel extends RowKernel implements SharedProducts.Request {
    /** While the scalings and the sums stay within this of 1, no product that matters underflows. */
    static final double RANGE = 1e100;

    /** Rows that are read side by side come faster from memory, and share each store of the sums. */
    private static final int GROUP = 4;

    private final double[][] cells;
    private final double[] scalings;
    private final Workers.Job sweepShard = this::sweepShard;
    private final SharedPass.@Nullable Port port;
    private double top;
    private boolean requested;

    SeedKernel(OriginSweep sweep, SideRule rule, double[][] cells) {
        super(sweep, rule, false);
        this.cells = cells;
        port = sweep.resources.portAt(cells);
        scalings = new double[sweep.destinations];
    }

    @Override
    public @Nullable Object request(Scalings at) {
        running = at;
        top = loops.max(at.mu, 0, scalings.length);
        loops.exp(at.mu, 0, scalings.length, top, scalings);
        requested = at.factor == -1 && areInRange(scalings, sweep.demand);
        return requested ? this : null;
    }

    @Override
    boolean sweepQuickly(Scalings at, double allowed) {
        boolean served = requested;
        if (!served && request(at) == null) {
            return false;
        }
        requested = false;
        if (!served && port != null) {
            port.post(this);
        } else if (!served) {
            sweep.team.run(sweep.shards, sweepShard);
            sweep.merge(sweep.sums, at.trips, scalings.length);
        }
        loops.multiply(at.trips, 0, scalings, 0, scalings.length, at.trips);
        if (!areInRange(at.sums, sweep.supply)) {
            return false;
        }
        // The plan and the Hessian expect sums against the largest weight. The mean one stands in for it.
        loops.log(at.sums, cells.length, at.references);
        loops.affine(at.references, 0, cells.length, Log.of(scalings.length) - top, 1, at.references, 0);
        for (int i = 0; i < cells.length; i++) {
            at.sums[i] = sweep.supply[i] > 0 ? scalings.length : 0;
        }
        return bounded(at, 0);
    }

    static boolean areInRange(double[] values, double[] margins) {
        for (int k = 0; k < values.length; k++) {
            if (margins[k] > 0 && !(values[k] > 1 / RANGE && values[k] < RANGE)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public double[] scalings() {
        return scalings;
    }

    @Override
    public double scale(int origin, double sum) {
        if (!(sweep.supply[origin] > 0)) {
            return 0;
        }
        Scalings at = running();
        at.sums[origin] = sum;
        at.masses[origin] = rule.mass(origin, top, sum);
        return at.scale(origin);
    }

    @Override
    public double[] sums() {
        return running().trips;
    }

    private void sweepShard(int shard, int worker) {
        double[] factors = sweep.scratch(worker).four();
        Arrays.fill(sweep.sums[shard], 0);
        int last = sweep.start(shard + 1) - 1;
        for (int first = sweep.start(shard); first <= last; first += GROUP) {
            // The last group of a shard is filled up with repeats, whose factors are 0.
            double[] b = cells[Math.min(last, first + 1)];
            double[] c = cells[Math.min(last, first + 2)];
            double[] d = cells[Math.min(last, first + 3)];
            double[] dots = loops.tiles().dotFour(cells[first], b, c, d, 0, 0, scalings.length, scalings);
            for (int k = 0; k < GROUP; k++) {
                factors[k] = first + k <= last ? scale(first + k, dots[k]) : 0;
            }
            loops.tiles().addFour(cells[first], b, c, d, 0, 0, scalings.length, factors, sweep.sums[shard]);
        }
    }

    @Override
    public double sweepCost() {
        return 0.3 * costs.cells();
    }
}
