package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Transport whose margins are upper limits. After the destinations comes a row for the total, whose multiplier is added
 * to theirs.
 */
public final class PartialOracle extends WrappedPlans {
    private final SideRule origins;
    private final double[] limits;
    private final double[] levels;
    private final double[] step;
    private Optional<Curvature> curvature = Optional.empty();
    private final double[] last;

    /** The limits are shares of the total. */
    public PartialOracle(Geometry costs, SideRule origins, SideRule destinations, double alpha, Resources resources) {
        super(new DestinationOracle(costs, origins, destinations, alpha, false, resources));
        this.origins = origins;
        limits = destinations.shares();
        levels = new double[limits.length];
        step = new double[limits.length];
        last = new double[limits.length];
    }

    @Override
    public int rows() {
        return limits.length + 1;
    }

    private double[] joined(double[] lambda) {
        return shift(lambda, lambda[limits.length]);
    }

    private void withTotal(double[] byDestination, double[] out) {
        System.arraycopy(byDestination, 0, out, 0, limits.length);
        out[limits.length] = Simd.get().sum(byDestination, 0, limits.length);
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        System.arraycopy(lambda, 0, last, 0, last.length);
        double value = inner.evaluate(joined(lambda), miss);
        withTotal(inner.at.trips, ax);
        if (diagonal != null) {
            Vectors.copy(ax, diagonal);
        }
        miss = Math.abs(ax[limits.length] - 1) + inner.miss(lambda);
        return value;
    }

    /**
     * With the origins held, a destination gets its limit or eᵗ times what it would get without a multiplier, whichever
     * is less. This finds the t at which these add up to the total. A destination whose {@code wanted} is not positive
     * has no limit.
     */
    @Override
    public void balance(double[] wanted, double[] out) {
        for (int j = 0; j < levels.length; j++) {
            levels[j] = limits[j] > 0
                    ? Log.of(Math.max(inner.at.trips[j], Rounding.UNDERFLOW)) - last[j]
                    : Double.NEGATIVE_INFINITY;
            out[j] = wanted[j] > 0 ? Log.of(wanted[j]) - levels[j] : Double.POSITIVE_INFINITY;
        }
        double t = Double.NEGATIVE_INFINITY;
        for (double next = fill(wanted, out, t); next > t; next = fill(wanted, out, t)) {
            t = next;
        }
        for (int j = 0; j < levels.length; j++) {
            out[j] = Math.min(0, out[j] - t) - last[j];
        }
        out[limits.length] = t - spare();
    }

    /**
     * Once every origin is full, a larger t changes nothing but costs the logits their digits. Returns by how much it
     * can come down.
     */
    private double spare() {
        double least = Double.POSITIVE_INFINITY;
        for (int i = 0; i < origins.shares().length && least > 0; i++) {
            if (origins.shares()[i] > 0) {
                least = Math.min(least, inner.at.logSum(i) + origins.bases()[i] - Log.of(origins.shares()[i]));
            }
        }
        return Math.max(0, least);
    }

    /**
     * Returns the t that meets the total if only the destinations that are full at the given one are held; NaN if none
     * is left to take the rest.
     */
    private double fill(double[] wanted, double[] fullAt, double t) {
        double rest = wanted[limits.length];
        for (int j = 0; j < levels.length; j++) {
            rest -= fullAt[j] <= t ? wanted[j] : 0;
            step[j] = fullAt[j] <= t ? Double.NEGATIVE_INFINITY : levels[j];
        }
        double top = Simd.get().max(step, 0, step.length);
        return top == Double.NEGATIVE_INFINITY || !(rest > 0)
                ? Double.NaN
                : Log.of(rest / Simd.get().exp(step, 0, step.length, top)) - top;
    }

    /**
     * If every pair is allowed, the product of the limits has room for the total, unless a side's limits fall short of
     * it by more than rounding.
     */
    @Override
    public boolean mayClash() {
        double least = 1 - (limits.length + origins.shares().length) * Rounding.ULP;
        return !inner.costs.complete() || Vectors.sum(limits) < least || Vectors.sum(origins.shares()) < least;
    }

    @Override
    public boolean heedsLimits() {
        return true;
    }

    @Override
    public void originMultipliers(double[] out) {
        inner.originMultipliers(out);
    }

    @Override
    public Optional<Curvature> curvature() {
        if (curvature.isEmpty()) {
            curvature = Optional.of(inner.curvature(destination -> 0, true));
        }
        return curvature;
    }

    @Override
    public double support(double[] y) {
        return inner.support(joined(y));
    }

    @Override
    public double exactSupport(double[] y) {
        return inner.exactSupport(joined(y)) + 4 * Vectors.sum(inner.supply) * Math.ulp(Vectors.norm(y)) * rows();
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        withTotal(inner.at.trips, out);
        return out[limits.length];
    }

    @Override
    public RowProfile profile() {
        double[] margins = Arrays.copyOf(limits, rows());
        margins[limits.length] = 1;
        RowProfile.Ranges entries = inner.costs.ranges(margins, false);
        double most = Vectors.sum(inner.supply) + 1;
        return new RowProfile(entries, entries.min(), Vectors.map(entries.max(), entry -> entry * most), new double[0]);
    }
}
