package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.PairLoops;
import dev.elpis.kernel.internal.simd.Rehearsal;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.OriginRule;
import java.util.Arrays;

/** A pass over a seed matrix as it stands. Its cells are the weights, so the only exponentials are those of μ. */
final class SeedPass implements Shortcut {
    /** While the scalings and the sums stay within this of 1, no product that matters underflows. */
    private static final double RANGE = 1e100;

    /** Rows that are read side by side come faster from memory, and share each store of the sums. */
    private static final int GROUP = 4;

    private final Loops loops = Simd.get();
    private final PairLoops pairs = loops.pairs();
    private final TransportOracle oracle;
    private final OriginRule rule;
    private final double[][] cells;
    private final double[] masses;
    private final double[] scalings;
    private final double[] factors;

    /** The origins that are visited with each one: four with the first of them, and so none with the other three. A shard's last few go alone. */
    private final int[][] groups;

    private final OriginSweep.Visitor visitOrigin = (origin, shard, scratch) -> visit(origin, shard);
    private double top;

    SeedPass(TransportOracle oracle, OriginRule rule, double[] masses, double[][] cells) {
        this.oracle = oracle;
        this.rule = rule;
        this.masses = masses;
        this.cells = cells;
        scalings = new double[oracle.mu.length];
        factors = new double[cells.length];
        groups = new int[cells.length][0];
        for (int shard = 0; shard < oracle.sweep.shards; shard++) {
            int[] own = oracle.sweep.origins(shard).toArray();
            for (int k = 0; k < own.length; k += groups[own[k]].length) {
                groups[own[k]] = Arrays.copyOfRange(own, k, k + (own.length - k < GROUP ? 1 : GROUP));
            }
        }
        Rehearsal.SEED.before(oracle.costs.cells());
    }

    @Override
    public double pass(double allowed, double[] trips) {
        top = loops.max(oracle.mu, 0, scalings.length);
        loops.exp(oracle.mu, 0, scalings.length, top, scalings);
        if (oracle.factor != -1 || !areInRange(scalings, oracle.sweep.demand)) {
            return Double.NaN;
        }
        oracle.sweep.run(visitOrigin);
        oracle.sweep.merge(oracle.sweep.sums, trips, scalings.length);
        for (int j = 0; j < scalings.length; j++) {
            trips[j] *= scalings[j];
        }
        if (!areInRange(oracle.sums, rule.shares())) {
            return Double.NaN;
        }
        for (int i = 0; i < masses.length; i++) {
            // The plan and the Hessian expect sums against the largest weight. An even spread stands in for the true
            // one.
            oracle.maxima[i] = rule.shares()[i] > 0 ? top + Log.of(oracle.sums[i] / scalings.length) : 0;
            oracle.sums[i] = rule.shares()[i] > 0 ? scalings.length : 0;
        }
        return 0;
    }

    private static boolean areInRange(double[] values, double[] margins) {
        for (int k = 0; k < values.length; k++) {
            if (margins[k] > 0 && !(values[k] > 1 / RANGE && values[k] < RANGE)) {
                return false;
            }
        }
        return true;
    }

    private void visit(int origin, int shard) {
        int[] group = groups[origin];
        if (group.length == GROUP) {
            pairs.dotFour(cells, group, scalings, oracle.sums);
            for (int member : group) {
                scale(member);
            }
            pairs.addFour(cells, group, factors, oracle.sweep.sums[shard]);
        } else if (group.length == 1) {
            oracle.sums[origin] = loops.dot(cells[origin], 0, scalings, 0, scalings.length);
            scale(origin);
            loops.axpy(factors[origin], cells[origin], 0, oracle.sweep.sums[shard], 0, scalings.length);
        }
    }

    private void scale(int origin) {
        masses[origin] = rule.mass(origin, top, oracle.sums[origin]);
        factors[origin] = masses[origin] / oracle.sums[origin];
    }

    @Override
    public Double meanCost() {
        return Double.NaN;
    }

    @Override
    public double passCost() {
        return 0.3 * oracle.costs.cells();
    }
}
