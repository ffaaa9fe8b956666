package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.geometry.OriginSweep;
import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Smoothness;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The paper's form: a row for each origin and each destination, on the unit simplex. It has no Hessian. */
public final class BothMarginsOracle extends TransportOracle implements Smoothness {
    private final Loops loops = Simd.get();
    private final OriginSweep sweep = sweep();
    private final double[] margins;
    private final double[] lambda;
    private final double[] references;
    private final OriginSweep.Visitor evaluateOrigin = this::evaluateOrigin;

    public BothMarginsOracle(
            Geometry costs, double[] supply, double[] demand, double alpha, boolean costRow, Resources resources) {
        super(supply.length, costs, SideRule.fixed(supply), demand, alpha, costRow, resources);
        margins = Vectors.concat(supply, demand);
        lambda = new double[supply.length];
        references = new double[sweep.shards];
    }

    @Override
    public double evaluate(double[] point, double[] ax, double @Nullable [] diagonal) {
        moveTo(point);
        System.arraycopy(point, 0, lambda, 0, lambda.length);
        Arrays.fill(references, Double.NEGATIVE_INFINITY);
        sweep.run(evaluateOrigin);
        double top = loops.max(references, 0, references.length);
        Arrays.fill(ax, 0);
        for (int i = 0; i < lambda.length; i++) {
            ax[i] = supply[i] > 0 ? Exp.rebase(lambda[i] + at.references[i], top) * at.sums[i] : 0;
        }
        double total = loops.sum(ax, 0, lambda.length);
        for (int shard = 0; shard < sweep.shards; shard++) {
            double share = Exp.rebase(references[shard], top);
            loops.axpy(share, sweep.sums[shard], 0, ax, lambda.length, rows() - lambda.length);
        }
        loops.affine(ax, 0, rows(), 0, 1 / total, ax, 0);
        Vectors.copy(ax, at.masses);
        System.arraycopy(ax, lambda.length, at.trips, 0, rows() - lambda.length);
        endEvaluation();
        return top + StrictMath.log(total);
    }

    private void evaluateOrigin(int origin, int shard, OriginSweep.Scratch scratch) {
        double[] partial = sweep.sums[shard];
        at.references[origin] = costs.logits(origin, at.mu, at.factor, scratch.e());
        at.sums[origin] = loops.exp(scratch.e(), 0, costs.length(origin), at.references[origin]);
        double peak = lambda[origin] + at.references[origin];
        if (peak > references[shard]) {
            loops.affine(partial, 0, partial.length, 0, Exp.rebase(references[shard], peak), partial, 0);
            references[shard] = peak;
        }
        double weight = Exp.rebase(peak, references[shard]);
        costs.addTo(origin, weight, scratch.e(), partial);
        if (costRow) {
            partial[demand.length] +=
                    weight * loops.dot(scratch.e(), 0, costs.finite(origin, scratch.cost()), 0, costs.length(origin));
        }
    }

    @Override
    public double meanCost() {
        return sweep.total(new Plan(costs, at), (trips, cost, n) -> loops.dot(trips, 0, cost, 0, n));
    }

    @Override
    public double passCost() {
        return sweep.passCost();
    }

    @Override
    double support(double[] y, double[] steepest) {
        double max = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < lambda.length; i++) {
            if (sweep.supply[i] > 0) {
                max = Math.max(max, y[i] + steepest[i]);
            }
        }
        return max;
    }

    @Override
    public RowProfile profile() {
        return RowProfile.onSimplex(costs.ranges(margins, costRow));
    }

    @Override
    public double lipschitz() {
        return 2 + (costRow ? Math.max(costs.max() * costs.max(), costs.min() * costs.min()) : 0);
    }

    @Override
    public double maxObjective() {
        return Math.max(alpha * costs.max(), alpha * costs.min());
    }
}
