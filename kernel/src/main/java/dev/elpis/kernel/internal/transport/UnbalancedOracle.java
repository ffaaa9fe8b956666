package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.OriginRule;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.UnbalancedPlans;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * With zᵢ for the logarithm of an origin's sum of weights over its margin, and margins L and W that sum to 1,
 *
 * <pre>ψ(μ) = (1 + r) ln Σᵢ Lᵢ exp(zᵢ/(1 + r)) + r ln Σⱼ Wⱼ exp(−μⱼ/r)</pre>
 *
 * A common shift of μ leaves it as it is. That shift is what plain scaling needs about r steps to find.
 */
public final class UnbalancedOracle extends WrappedPlans implements UnbalancedPlans {
    /** If the origins' trips are this far from a total of 1, in logarithms, μ is shifted and the pass repeated. */
    private static final double MAX_DRIFT = 8;

    /** Below this, exp(x) − 1 would lose digits that a large r brings back. */
    private static final double SMALL = 0.03;

    private final double[] supply;
    private final double[] logSupply;
    private final double[] demand;
    private final double weight;
    private final double[] byOrigin;
    private final double[] impliedMargins;
    private double shift;
    private double value;
    private double destinationTerm;

    public UnbalancedOracle(Costs costs, double[] supply, double[] demand, double alpha, double weight, Workers team) {
        super(new DestinationOracle(costs, OriginRule.penalised(supply, weight), demand, alpha, false, team));
        this.supply = supply;
        this.demand = demand;
        this.weight = weight;
        logSupply = Arrays.stream(supply).map(Log::of).toArray();
        byOrigin = new double[supply.length];
        impliedMargins = new double[demand.length];
        inner.stiffness = new double[demand.length];
    }

    @Override
    public int rows() {
        return demand.length;
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        double originTerm = originTerm(lambda, ax);
        if (Math.abs(originTerm) > MAX_DRIFT * (1 + weight) && Double.isFinite(originTerm)) {
            shift -= originTerm;
            inner.insist();
            originTerm = originTerm(lambda, ax);
        }
        inner.rescale(StrictMath.exp(-originTerm / (1 + weight)));
        Vectors.scale(-1, lambda, impliedMargins);
        destinationTerm = softMean(impliedMargins, demand, weight);
        Vectors.subtract(inner.current, impliedMargins, ax);
        Vectors.scale(1 / weight, impliedMargins, inner.stiffness);
        if (diagonal != null) {
            Vectors.copy(inner.current, diagonal);
            Vectors.add(1, inner.stiffness, diagonal);
        }
        double miss = 0;
        for (double off : ax) {
            miss += Math.abs(off);
        }
        inner.outerMiss = Double.isNaN(miss) ? 0 : miss;
        value = originTerm - shift + destinationTerm;
        return value;
    }

    private double originTerm(double[] lambda, double[] ax) {
        inner.evaluate(shift(lambda, shift), ax, null);
        for (int i = 0; i < supply.length; i++) {
            byOrigin[i] = supply[i] > 0 ? inner.logSum(i) - logSupply[i] : 0;
        }
        return softMean(byOrigin, supply, 1 + weight);
    }

    /** Returns scale·ln Σ w exp(v/scale) for weights that sum to 1, and replaces each v by its term's share of that sum. */
    private static double softMean(double[] values, double[] weights, double scale) {
        double top = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < values.length; k++) {
            top = weights[k] > 0 && values[k] > top ? values[k] : top;
        }
        double sum = 0;
        double belowOne = 0;
        for (int k = 0; k < values.length; k++) {
            double x = weights[k] > 0 ? (values[k] - top) / scale : 0;
            double less = x > -SMALL ? smallExpm1(x) : Double.NaN;
            values[k] = weights[k] * (x > -SMALL ? 1 + less : StrictMath.exp(x));
            sum += values[k];
            belowOne += x > -SMALL ? weights[k] * less : values[k] - weights[k];
        }
        Vectors.scale(1 / sum, values, values);
        return top + scale * (sum > 0.5 ? StrictMath.log1p(belowOne) : Log.of(sum));
    }

    private static double smallExpm1(double x) {
        return x
                * (1
                        + x
                                * (1.0 / 2
                                        + x
                                                * (1.0 / 6
                                                        + x
                                                                * (1.0 / 24
                                                                        + x
                                                                                * (1.0 / 120
                                                                                        + x
                                                                                                * (1.0 / 720
                                                                                                        + x
                                                                                                                * (1.0
                                                                                                                                / 5040
                                                                                                                        + x
                                                                                                                                / 40_320)))))));
    }

    @Override
    public void balance(double[] wanted, double[] out) {
        for (int j = 0; j < out.length; j++) {
            out[j] = weight
                    / (1 + weight)
                    * Log.of(Math.max(impliedMargins[j], DestinationOracle.UNDERFLOW)
                            / Math.max(inner.current[j], DestinationOracle.UNDERFLOW));
        }
    }

    @Override
    public double[] floatingMargins() {
        return impliedMargins;
    }

    @Override
    public double[] impliedMargins() {
        return impliedMargins;
    }

    @Override
    public double value() {
        return value;
    }

    @Override
    public double destinationTerm() {
        return destinationTerm;
    }

    @Override
    public void originMultipliers(double[] out) {
        for (int i = 0; i < supply.length; i++) {
            // The trips of a remote origin may have underflowed, but its multiplier is known all the same.
            double z = inner.logSum(i) - logSupply[i];
            out[i] = supply[i] > 0 ? (z - (value - destinationTerm + shift)) / (1 + weight) - z + shift : 0;
        }
    }

    /** It differs from the Hessian only along the common shift, which no step needs. */
    @Override
    public Optional<Curvature> curvature() {
        return inner.curvature();
    }

    @Override
    public double[] steepest(double[] y) {
        return inner.steepest(y);
    }

    /** Penalties can always be paid, so nothing proves them infeasible. */
    @Override
    public double support(double[] y) {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double exactSupport(double[] y) {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        Vectors.copy(inner.current, out);
        return 1;
    }

    @Override
    public RowProfile profile() {
        RowProfile.Spread entries = inner.profile().entries();
        Vectors.scale(-1, entries.max(), entries.min());
        return RowProfile.onSimplex(entries, new double[0]);
    }
}
