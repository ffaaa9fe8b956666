package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Applies the kernel a row of costs at a time. Each origin is exponentiated against its own largest logit, which is
 * stable at any α. Subclasses know a quicker way, and fall back on this one where theirs does not suit the scalings.
 */
class RowKernel implements GibbsKernel, OriginSweep.Visitor {
    final Loops loops = Simd.get();
    final OriginSweep sweep;
    final Geometry costs;
    final SideRule rule;
    final boolean withCost;

    /**
     * By shard: how the total cost changes with each μⱼ, and last with the factor. After a sweep the first has their
     * sum.
     */
    final double[][] costSlopes;

    /** The argument of the sweep that is running, for the workers. */
    @Nullable
    Scalings running;

    RowKernel(OriginSweep sweep, SideRule rule, boolean withCost) {
        this.sweep = sweep;
        this.rule = rule;
        this.withCost = withCost;
        costs = sweep.costs;
        costSlopes = sweep.resources.spares().sums(withCost ? sweep.shards : 0, sweep.destinations + 1, sweep.team);
    }

    final Scalings running() {
        return Objects.requireNonNull(running);
    }

    /** Makes a sweep in the subclass's way, and returns false if that does not suit the scalings. */
    boolean sweepQuickly(Scalings at, double allowed) {
        return false;
    }

    /** Sees an origin's weights during a sweep by rows. */
    void weighed(int origin, int shard, double[] weights) {}

    /** Sees the result of a sweep by rows. */
    void swept(Scalings at) {}

    @Override
    public final void sweep(Scalings at, double allowed) {
        running = at;
        at.estimatedError = 0;
        at.provedError = 0;
        if (sweepQuickly(at, allowed)) {
            return;
        }
        for (double[] slopes : costSlopes) {
            Arrays.fill(slopes, 0);
        }
        sweep.run(this);
        sweep.merge(sweep.sums, at.trips, at.trips.length);
        if (withCost) {
            sweep.merge(costSlopes, costSlopes[0], at.trips.length);
            at.costVariance = costSlopes[0][at.mu.length];
        }
        swept(at);
    }

    @Override
    public final void visit(int origin, int shard, OriginSweep.Scratch scratch) {
        Scalings at = running();
        double[] e = scratch.e();
        int n = costs.length(origin);
        at.references[origin] = costs.logits(origin, at.mu, at.factor, e);
        at.sums[origin] = loops.exp(e, 0, n, at.references[origin]);
        at.masses[origin] = rule.mass(origin, at.references[origin], at.sums[origin]);
        weighed(origin, shard, e);
        double weight = at.masses[origin] / at.sums[origin];
        costs.addTo(origin, weight, e, sweep.sums[shard]);
        if (withCost) {
            double mean = loops.dot(e, 0, costs.finite(origin, scratch.cost()), 0, n) / at.sums[origin];
            sweep.sums[shard][at.mu.length] += at.masses[origin] * mean;
            double[] deviations = scratch.work();
            loops.shiftFinite(costs.row(origin, deviations), n, mean, deviations);
            for (int k = 0; k < n; k++) {
                e[k] *= deviations[k];
            }
            costs.addTo(origin, weight, e, costSlopes[shard]);
            costSlopes[shard][at.mu.length] += weight * loops.dot(e, 0, deviations, 0, n);
        }
    }

    /** Returns how large the logits of the pairs that matter can be. */
    final double logitMagnitude(Scalings at) {
        return largest(at.mu, sweep.demand) + largest(at.references, sweep.supply);
    }

    private static double largest(double[] values, double[] margins) {
        double largest = 0;
        for (int k = 0; k < values.length; k++) {
            largest = margins[k] > 0 && Math.abs(values[k]) > largest ? Math.abs(values[k]) : largest;
        }
        return largest;
    }

    /**
     * Ends a sweep that visited no single pairs. A logit is off by a few roundings, and a sum of positive terms by one
     * for each term.
     */
    final boolean bounded(Scalings at, double error) {
        at.estimatedError = error;
        at.provedError = error + Math.ulp(1.0) * (16 * (50 + logitMagnitude(at)) + at.sums.length + at.mu.length);
        return true;
    }

    @Override
    public void apply(Scalings at, boolean transposed, double[][] in, double[][] out) {
        PlanProducts.byRows(new Plan(costs, at), sweep, transposed, in, out);
    }

    @Override
    public double totalCost(Scalings at) {
        return sweep.total(new Plan(costs, at), (trips, cost, n) -> loops.dot(trips, 0, cost, 0, n));
    }

    @Override
    public double sweepCost() {
        return sweep.passCost();
    }

    @Override
    public double applyCost() {
        return sweep.passCost();
    }
}
