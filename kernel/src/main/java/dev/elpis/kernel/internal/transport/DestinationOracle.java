package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Transport with the origins' multipliers solved for in closed form, which leaves a row for each destination:
 *
 * <pre>ψ(μ) = Σᵢ Lᵢ ln(Σⱼ exp(μⱼ − αcᵢⱼ) / Lᵢ)</pre>
 *
 * Every origin then meets its margin Lᵢ at every μ, and the dual is about four times better conditioned.
 */
public final class DestinationOracle extends TransportOracle implements Scaling, Approximation {
    /** A product with the stored matrix is used only if its error is below this share of the destinations' miss. */
    private static final double MAX_ERROR_SHARE = 1e-3;

    /** A margin that underflowed is below this, so scaling it as if it were this never overshoots. */
    private static final double UNDERFLOW = 1e-300;

    /** What a pass over the stored matrix costs beside one that exponentiates. */
    private static final double STORED_SHARE = 0.12;

    private final @Nullable KernelMatrix kernel;
    private final Optional<Curvature> curvature = Optional.of(new PlanCurvature(this));
    private final double[] shares;
    private final double entropyOfSupply;
    private final OriginSweep.Visitor evaluateOrigin = this::evaluateOrigin;

    /** By shard: how the mean cost changes with each μⱼ, and last with the factor of the costs. */
    private final double[][] costSlopes;

    /** The trips by destination and the mean cost, at the last point that was evaluated in full precision. */
    private final double[] exact;

    private double error;
    private boolean insisted;
    private boolean withCost;

    public DestinationOracle(
            Costs costs, double[] supply, double[] demand, double alpha, boolean costRow, Workers team) {
        super(0, costs, supply, demand, alpha, costRow, team);
        shares = new double[demand.length];
        Vectors.scale(1 / Vectors.sum(demand), demand, shares);
        entropyOfSupply = Arrays.stream(supply)
                .map(share -> share > 0 ? -share * Log.of(share) : 0)
                .sum();
        exact = new double[demand.length + 1];
        costSlopes = new double[costRow ? sweep.shards : 0][demand.length + 1];
        kernel = KernelMatrix.ifItPays(sweep);
    }

    @Override
    double share(int origin) {
        return sweep.supply[origin];
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        moveTo(lambda);
        double value = entropyOfSupply;
        if (kernel != null
                && !insisted
                && kernel.multiply(mu, factor, sums, current)
                && kernel.error() <= MAX_ERROR_SHARE * miss()) {
            error = Math.max(kernel.error(), Double.MIN_NORMAL);
            value += kernel.shift();
            if (costRow) {
                // The stored matrix has no costs, so their mean is carried on from the anchor to first order.
                current[mu.length] = exact[mu.length] + loops.dot(costSlopes[0], 0, kernel.moves, 0, mu.length);
            }
        } else {
            evaluateAfresh();
        }
        Vectors.copy(current, ax);
        if (diagonal != null) {
            // A destination's trips bound its variance, which would take a second sum.
            Vectors.copy(current, diagonal);
            diagonal[rows() - 1] = costRow ? costSlopes[0][mu.length] : diagonal[rows() - 1];
        }
        for (int i = 0; i < sums.length; i++) {
            value += share(i) > 0 ? share(i) * (maxima[i] + Log.of(sums[i])) : 0;
        }
        return value;
    }

    /** Returns the share of the trips that go to the wrong destinations. */
    private double miss() {
        double sum = 0;
        for (int j = 0; j < shares.length; j++) {
            sum += Math.abs(current[j] - shares[j]);
        }
        return sum;
    }

    /** Exponentiates each origin against its own largest logit, which is stable at any α. */
    private void evaluateAfresh() {
        // A pass that renews the stored matrix is often the last, and then saves the plan a pass for its mean cost.
        withCost = costRow || insisted || (kernel != null && kernel.isFor(factor));
        for (double[] slopes : costSlopes) {
            Arrays.fill(slopes, 0);
        }
        sweep.run(evaluateOrigin);
        sweep.merge(sweep.sums, exact, exact.length);
        Vectors.copy(exact, current);
        if (costRow) {
            sweep.merge(costSlopes, costSlopes[0], exact.length);
        }
        if (kernel != null) {
            kernel.anchorAt(mu, factor, sums, exact);
        }
        error = 0;
        insisted = false;
    }

    private void evaluateOrigin(int origin, int shard, OriginSweep.Scratch scratch) {
        double[] e = scratch.e();
        int n = costs.row(origin).length;
        weigh(origin, e);
        if (kernel != null) {
            kernel.store(origin, shard, e);
        }
        double weight = share(origin) / sums[origin];
        costs.spread(origin, weight, e, sweep.sums[shard]);
        double mean = withCost ? loops.dot(e, 0, costs.finite(origin, scratch.cost()), 0, n) / sums[origin] : 0;
        sweep.sums[shard][mu.length] += share(origin) * mean;
        if (costRow) {
            double[] deviations = scratch.work();
            loops.shiftFinite(costs.row(origin), n, mean, deviations);
            for (int k = 0; k < n; k++) {
                e[k] *= deviations[k];
            }
            costs.spread(origin, weight, e, costSlopes[shard]);
            costSlopes[shard][mu.length] += weight * loops.dot(e, 0, deviations, 0, n);
        }
    }

    @Override
    double meanCost() {
        return withCost ? exact[mu.length] : super.meanCost();
    }

    @Override
    public double error() {
        return error;
    }

    @Override
    public void insist() {
        insisted = true;
    }

    @Override
    public int margins() {
        return mu.length;
    }

    @Override
    public void balance(double[] wanted, double[] out) {
        for (int j = 0; j < mu.length; j++) {
            out[j] = wanted[j] == 0 ? 0 : Log.of(wanted[j] / Math.max(current[j], UNDERFLOW));
        }
    }

    @Override
    public double balanceCost() {
        return 0;
    }

    @Override
    public Optional<Curvature> curvature() {
        return curvature;
    }

    @Override
    public double passCost() {
        return sweep.passCost() * (kernel == null ? 1 : STORED_SHARE);
    }

    @Override
    public double support(double[] y) {
        return loops.dot(steepest(y), 0, sweep.supply, 0, sums.length);
    }

    @Override
    public RowProfile profile() {
        return RowProfile.onSimplex(costs.spread(sweep.demand, costRow), new double[0]);
    }
}
