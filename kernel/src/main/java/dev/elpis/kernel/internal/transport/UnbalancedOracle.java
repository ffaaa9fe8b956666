package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.spi.plan.UnbalancedPlans;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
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
    private final Curvature curvature;
    private double shift;
    private double value;
    private double destinationTerm;

    public UnbalancedOracle(
            Geometry costs, SideRule origins, SideRule destinations, double alpha, Resources resources) {
        super(new DestinationOracle(costs, origins, destinations, alpha, false, resources));
        supply = origins.shares();
        demand = destinations.shares();
        weight = origins.weight();
        logSupply = Vectors.map(supply, Log::of);
        byOrigin = new double[supply.length];
        impliedMargins = new double[demand.length];
        curvature = inner.curvature(this::stiffness, false);
    }

    @Override
    public int rows() {
        return demand.length;
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        double originTerm = originTerm(lambda);
        if (Math.abs(originTerm) > MAX_DRIFT * (1 + weight) && Double.isFinite(originTerm)) {
            shift -= originTerm;
            inner.insist();
            originTerm = originTerm(lambda);
        }
        inner.at.copy(inner.at, StrictMath.exp(-originTerm / (1 + weight)));
        Vectors.scale(-1, lambda, impliedMargins);
        destinationTerm = softMean(impliedMargins, demand, inner.destinations.weight());
        Vectors.subtract(inner.at.trips, impliedMargins, ax);
        miss = 0;
        for (int j = 0; j < ax.length; j++) {
            miss += Math.abs(ax[j]);
            if (diagonal != null) {
                diagonal[j] = inner.at.trips[j] + stiffness(j);
            }
        }
        value = originTerm - shift + destinationTerm;
        return value;
    }

    private double stiffness(int destination) {
        return impliedMargins[destination] / inner.destinations.weight();
    }

    private double originTerm(double[] lambda) {
        inner.evaluate(shift(lambda, shift), miss);
        for (int i = 0; i < supply.length; i++) {
            byOrigin[i] = supply[i] > 0 ? inner.at.logSum(i) - logSupply[i] : 0;
        }
        return softMean(byOrigin, supply, 1 + weight);
    }

    /**
     * Returns scale·ln Σ w exp(v/scale) for weights that sum to 1, and replaces each v by its term's share of that sum.
     */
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
        double tail = 1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040 + x / 40_320));
        return x * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * tail))));
    }

    @Override
    public void balance(double[] wanted, double[] out) {
        for (int j = 0; j < out.length; j++) {
            out[j] = Math.min(
                    Double.MAX_VALUE,
                    Math.max(impliedMargins[j], Rounding.UNDERFLOW) / Math.max(inner.at.trips[j], Rounding.UNDERFLOW));
        }
        inner.destinations.steps(out, out.length);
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
            double z = inner.at.logSum(i) - logSupply[i];
            out[i] = supply[i] > 0 ? (z - (value - destinationTerm + shift)) / (1 + weight) - z + shift : 0;
        }
    }

    /** It differs from the Hessian only along the common shift, which no step needs. */
    @Override
    public Optional<Curvature> curvature() {
        return Optional.of(curvature);
    }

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
        Vectors.copy(inner.at.trips, out);
        return 1;
    }

    @Override
    public RowProfile profile() {
        RowProfile.Ranges entries = inner.profile().entries();
        Vectors.scale(-1, entries.max(), entries.min());
        return RowProfile.onSimplex(entries);
    }
}
