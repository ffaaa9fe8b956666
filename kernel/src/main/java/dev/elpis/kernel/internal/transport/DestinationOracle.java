package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.CostRule;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.OriginRule;
import dev.elpis.kernel.internal.spi.PointCosts;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Transport with the origins' multipliers solved for in closed form, which leaves a row for each destination:
 *
 * <pre>ψ(μ) = Σᵢ Lᵢ ln(Σⱼ exp(μⱼ − αcᵢⱼ) / Lᵢ)</pre>
 *
 * Every origin then meets its margin Lᵢ at every μ, and the dual is about four times better conditioned. An {@link OriginRule} gives the terms of origins whose margins are not fixed.
 */
public final class DestinationOracle extends TransportOracle implements Scaling, Approximation {
    /** A product with the stored matrix is used only if its error is below this share of the destinations' miss. */
    private static final double MAX_ERROR_SHARE = 1e-3;

    /** A margin that underflowed is below this, so scaling it as if it were this never overshoots. */
    static final double UNDERFLOW = 1e-300;

    /** What a pass over the stored matrix costs beside one that exponentiates. */
    private static final double STORED_SHARE = 0.12;

    /** A grid's pass takes logarithms of sums, and from logits of this size on it would lose digits of the margins. */
    private static final double MAX_GRID_LOGIT = 5e5;

    /** A grid with more pairs is never visited pair by pair, not even for a Hessian. */
    private static final long MAX_GRID_PAIRS = 1L << 28;

    private final @Nullable KernelMatrix kernel;
    private final @Nullable Shortcut shortcut;
    private final Optional<Curvature> curvature;
    private final OriginRule rule;

    /** What each destination should get, or NaN where that is not known. */
    private final double[] shares;

    private final double[] masses;
    private final OriginSweep.Visitor evaluateOrigin = this::evaluateOrigin;

    /** By shard: how the mean cost changes with each μⱼ, and last with the factor of the costs. */
    private final double[][] costSlopes;

    /** The trips by destination and the mean cost, at the last point that was evaluated in full precision. */
    private final double[] exact;

    private double error;
    private boolean insisted;

    private boolean tookShortcut;

    /** The share of the trips that go astray, if an oracle around this one is the judge of that; otherwise NaN. */
    double outerMiss = Double.NaN;

    /** {@code shares} has each destination's share of the trips: 0 if it gets none, and NaN if that is not known. */
    public DestinationOracle(
            Costs costs, OriginRule rule, double[] shares, double alpha, boolean costRow, Workers team) {
        super(
                0,
                costs,
                rule.shares(),
                Arrays.stream(shares)
                        .map(share -> Double.isNaN(share) ? 1 : share)
                        .toArray(),
                alpha,
                costRow,
                team);
        this.rule = rule;
        this.shares = shares;
        masses = new double[rule.shares().length];
        exact = new double[shares.length + 1];
        costSlopes = new double[costRow ? sweep.shards : 0][shares.length + 1];
        CostRule computed = costRow ? null : costs.rule();
        kernel = computed == null || computed instanceof PointCosts ? KernelMatrix.ifItPays(this, rule, masses) : null;
        shortcut = kernel == null ? shortcutFor(computed) : null;
        curvature = Optional.of(
                shortcut instanceof GridPass grid && costs.cells() > MAX_GRID_PAIRS
                        ? new ProductCurvature(rows(), grid::passCost, grid::hessianProduct)
                        : new PlanCurvature(this));
    }

    private @Nullable Shortcut shortcutFor(@Nullable CostRule computed) {
        if (computed instanceof PointCosts points && shares.length > PointTiles.SIZE) {
            return new PointPass(
                    this, rule, masses, points, rule.isFixed() && !Double.isNaN(Vectors.sum(shares)) ? shares : null);
        }
        if (computed instanceof CostRule.Seed seed) {
            return new SeedPass(this, rule, masses, seed.cells());
        }
        return computed instanceof CostRule.Grid grid ? new GridPass(this, rule, masses, grid) : null;
    }

    @Override
    double share(int origin) {
        return masses[origin];
    }

    @Override
    double firmness(int origin) {
        return 1 - rule.response(origin, masses[origin]);
    }

    /** Returns the logarithm of an origin's sum of weights at the last point. */
    double logSum(int origin) {
        return maxima[origin] + shift + Log.of(sums[origin]);
    }

    /** Multiplies all trips of the last point by a factor. */
    void rescale(double by) {
        Vectors.scale(by, masses, masses);
        Vectors.scale(by, current, current);
    }

    /** Sets {@code out} to ∇²ψ·v in the quickest way. */
    void hessianProduct(double[] v, double[] out) {
        if (tookShortcut && shortcut instanceof GridPass grid) {
            grid.hessianProduct(v, out);
        } else {
            curvature.orElseThrow().hessianProduct(v, out);
        }
    }

    double productCost() {
        return shortcut instanceof GridPass ? passCost() : 2 * sweep.passCost();
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        moveTo(lambda);
        shift = 0;
        tookShortcut = shortcut != null && evaluateBy(shortcut);
        if (kernel != null
                && !insisted
                && kernel.multiply(mu, factor, current)
                && kernel.error() <= MAX_ERROR_SHARE * miss()) {
            error = Math.max(kernel.error(), Double.MIN_NORMAL);
            shift = kernel.shift();
            if (costRow) {
                // The stored matrix has no costs, so their mean is carried on from the anchor to first order.
                current[mu.length] = exact[mu.length] + loops.dot(costSlopes[0], 0, kernel.moves, 0, mu.length);
            }
        } else if (!tookShortcut) {
            evaluateAfresh();
        }
        Vectors.copy(current, ax);
        if (diagonal != null) {
            // A destination's trips bound its variance, which would take a second sum.
            Vectors.copy(current, diagonal);
            diagonal[rows() - 1] = costRow ? costSlopes[0][mu.length] : diagonal[rows() - 1];
        }
        double value = 0;
        for (int i = 0; i < sums.length; i++) {
            value += masses[i] > 0 ? rule.value(i, logSum(i), masses[i]) : 0;
        }
        return value;
    }

    private boolean evaluateBy(Shortcut way) {
        error = way.pass(insisted ? 0 : Math.max(Double.MIN_NORMAL, MAX_ERROR_SHARE * miss()), current);
        if (way instanceof GridPass && costs.cells() <= MAX_GRID_PAIRS && logitMagnitude() > MAX_GRID_LOGIT) {
            error = Double.NaN;
        }
        insisted &= Double.isNaN(error);
        return !Double.isNaN(error);
    }

    /** Returns the share of the trips that go to the wrong destinations. */
    private double miss() {
        if (!Double.isNaN(outerMiss)) {
            return outerMiss;
        }
        double sum = 0;
        for (int j = 0; j < shares.length; j++) {
            sum += Double.isNaN(shares[j]) ? 0 : Math.abs(current[j] - shares[j]);
        }
        return sum;
    }

    /** Exponentiates each origin against its own largest logit, which is stable at any α. */
    private void evaluateAfresh() {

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
            kernel.anchorAt(mu, factor, exact);
        }
        error = 0;
        insisted = false;
    }

    private void evaluateOrigin(int origin, int shard, OriginSweep.Scratch scratch) {
        double[] e = scratch.e();
        int n = costs.length(origin);
        weigh(origin, e);
        masses[origin] = rule.mass(origin, maxima[origin], sums[origin]);
        if (kernel != null) {
            kernel.store(origin, shard, e);
        }
        double weight = share(origin) / sums[origin];
        costs.spread(origin, weight, e, sweep.sums[shard]);
        if (costRow) {
            double mean = loops.dot(e, 0, costs.finite(origin, scratch.cost()), 0, n) / sums[origin];
            sweep.sums[shard][mu.length] += share(origin) * mean;
            double[] deviations = scratch.work();
            loops.shiftFinite(costs.row(origin, deviations), n, mean, deviations);
            for (int k = 0; k < n; k++) {
                e[k] *= deviations[k];
            }
            costs.spread(origin, weight, e, costSlopes[shard]);
            costSlopes[shard][mu.length] += weight * loops.dot(e, 0, deviations, 0, n);
        }
    }

    /** A logit is off by a few roundings, and a sum of positive terms by one for each. What the passes skip is far less. */
    @Override
    double sumsError() {
        return tookShortcut ? error + Math.ulp(1.0) * (16 * (50 + logitMagnitude()) + sums.length + mu.length) : 0;
    }

    @Override
    public boolean isAudited() {
        return kernel != null && !costRow;
    }

    @Override
    public double meanCost() {
        Double known = tookShortcut && shortcut != null ? shortcut.meanCost() : null;
        return known != null ? known : super.meanCost() / Vectors.sum(masses);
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
            out[j] = wanted[j] == 0
                    ? 0
                    : Log.of(wanted[j]
                            / Math.max(current[j], Math.max(UNDERFLOW, tookShortcut ? error * wanted[j] : 0)));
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
        return shortcut != null ? shortcut.passCost() : sweep.passCost() * (kernel == null ? 1 : STORED_SHARE);
    }

    @Override
    public double support(double[] y) {
        double[] steepest = steepest(y);
        double sum = 0;
        double ofFree = 0;
        for (int i = 0; i < sums.length; i++) {
            if (sweep.supply[i] > 0 && (rule.isFixed(i) || rule.capped())) {
                sum += sweep.supply[i] * (rule.capped() ? Math.max(0, steepest[i]) : steepest[i]);
            } else if (sweep.supply[i] > 0) {
                ofFree = Math.max(ofFree, steepest[i]);
            }
        }
        // Free origins together send no more to the destinations with margins than those may get, which is at most the
        // total.
        return sum + ofFree;
    }

    @Override
    public RowProfile profile() {
        return RowProfile.onSimplex(costs.spread(sweep.demand, costRow), new double[0]);
    }
}
