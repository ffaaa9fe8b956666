package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Optional;

/**
 * The stored kernel of a narrow table, {@link Panel} by panel and in doubles. At another μ than its anchor's, the
 * weights are multiplied by exp(μ − μ⁰).
 */
final class PanelKernel extends RowKernel implements Workers.Job {
    private static final String USE = "the stored panels";

    /** The weights at the anchor: by shard, panel, destination and origin. */
    private final double[][][][] weights;

    private final Panel[] panels;
    private final Anchor anchor;
    private boolean anchoring;

    /** How far the rounding of the anchor's logits may be from that of another μ's. */
    private double rounding;

    private PanelKernel(OriginSweep sweep, SideRule rule, DenseArray table) {
        super(sweep, rule, false);
        anchor = new Anchor(sweep);
        panels = new Panel[sweep.workers()];
        Arrays.setAll(panels, worker -> new Panel(table));
        weights = sweep.resources.spares().take(USE, this::newWeights, sweep.shards, table.rows(), table.columns());
    }

    private double[][][][] newWeights() {
        double[][][][] fresh = new double[sweep.shards][][][];
        sweep.team.run(sweep.shards, (shard, worker) -> {
            int count = (sweep.start(shard + 1) - sweep.start(shard) + Panel.ORIGINS - 1) / Panel.ORIGINS;
            fresh[shard] = new double[count][sweep.destinations][Panel.ORIGINS];
        });
        return fresh;
    }

    /** Returns a kernel if the budget has room. */
    static Optional<GibbsKernel> ifItFits(OriginSweep sweep, SideRule rule, DenseArray table) {
        double bytes =
                Double.BYTES * (sweep.costs.cells() + (double) sweep.shards * Panel.ORIGINS * sweep.destinations);
        if (!sweep.resources.memory().claimQuietly(USE, bytes)) {
            return Optional.empty();
        }
        try {
            return Optional.of(new PanelKernel(sweep, rule, table));
        } catch (OutOfMemoryError takenByHost) {
            sweep.resources.memory().refuse(USE, bytes);
            return Optional.empty();
        }
    }

    @Override
    boolean sweepQuickly(Scalings at, double allowed) {
        anchoring = !(at.factor == anchor.at.factor && rounding <= allowed && anchor.measure(at.mu) <= Anchor.REACH);
        if (anchoring) {
            anchor.at.factor = at.factor;
            System.arraycopy(at.mu, 0, anchor.at.mu, 0, at.mu.length);
            anchor.measure(at.mu);
        }
        anchor.scale();
        sweep.team.run(sweep.shards, this);
        sweep.merge(sweep.sums, at.trips, at.trips.length);
        loops.multiply(at.trips, 0, anchor.scalings, 0, at.mu.length, at.trips);
        if (anchoring) {
            rounding = Math.ulp(1 + logitMagnitude(at));
        }
        at.estimatedError = anchoring ? 0 : rounding;
        return true;
    }

    /** Makes both products on one shard. */
    @Override
    public void run(int shard, int worker) {
        sweep.checkTime();
        Scalings at = running();
        Panel panel = panels[worker];
        Arrays.fill(sweep.sums[shard], 0);
        int first = sweep.start(shard);
        for (double[][] stored : weights[shard]) {
            int count = Math.min(Panel.ORIGINS, sweep.start(shard + 1) - first);
            if (anchoring) {
                panel.read(first, first + count);
                panel.weigh(at, sweep.supply, stored);
                System.arraycopy(panel.references, 0, anchor.at.references, first, count);
            }
            Arrays.fill(panel.sums, 0);
            for (int j = 0; j < stored.length; j++) {
                loops.axpy(anchor.scalings[j], stored[j], 0, panel.sums, 0, count);
            }
            findMasses(at, panel, first, count);
            for (int j = 0; j < stored.length; j++) {
                sweep.sums[shard][j] += loops.dot(stored[j], 0, panel.scales, 0, count);
            }
            first += count;
        }
    }

    private void findMasses(Scalings at, Panel panel, int first, int count) {
        for (int i = 0, origin = first; i < count; i++, origin++) {
            if (sweep.supply[origin] > 0) {
                at.references[origin] = anchor.at.references[origin] + anchor.shift;
                at.sums[origin] = panel.sums[i];
                at.masses[origin] = rule.mass(origin, at.references[origin], at.sums[origin]);
            }
            panel.scales[i] = at.scale(origin);
        }
    }

    @Override
    public double sweepCost() {
        return StoredKernel.COST_SHARE * sweep.passCost();
    }
}
