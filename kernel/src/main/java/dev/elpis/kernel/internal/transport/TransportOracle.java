package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.geometry.OriginSweep;
import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.PlanOracle;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What both forms of the transport dual share: the costs, the margins and the current point. */
public abstract class TransportOracle implements PlanOracle, Tempering {
    /** Up to this range of the logits no method cares whether outliers cause it, so the costs are not sampled. */
    private static final double HARMLESS_RANGE = 200;

    final Geometry costs;
    final SideRule origins;
    final double[] supply;
    final double[] demand;
    final boolean costRow;
    final double alpha;

    /** The plan at the λ last evaluated. */
    final Scalings at;

    private final Resources resources;
    private final int firstDestination;
    private @Nullable OriginSweep sweep;
    private double theta = 1;

    /** A copy of the last evaluation, if a sweep is so long that a stop may break the next one off. */
    private final @Nullable Scalings lastWhole;

    TransportOracle(
            int firstDestination,
            Geometry costs,
            SideRule origins,
            double[] demand,
            double alpha,
            boolean costRow,
            Resources resources) {
        this.firstDestination = firstDestination;
        this.costs = costs;
        this.origins = origins;
        this.demand = demand;
        this.alpha = alpha;
        this.costRow = costRow;
        this.resources = resources;
        supply = origins.shares();
        at = new Scalings(supply.length, demand.length);
        lastWhole = OriginSweep.isLong(costs) ? at.times(1) : null;
    }

    final void endEvaluation() {
        if (lastWhole != null) {
            lastWhole.copy(at, 1);
        }
    }

    @Override
    public final Plan lastWholePlan(double total) {
        return Plan.of(costs, Objects.requireNonNull(lastWhole).times(total));
    }

    /** Returns the means to visit the rows of costs, which an easy solve never needs. */
    final OriginSweep sweep() {
        if (sweep == null) {
            sweep = new OriginSweep(costs, supply, demand, resources);
        }
        return sweep;
    }

    @Override
    public final int rows() {
        return firstDestination + demand.length + (costRow ? 1 : 0);
    }

    final void moveTo(double[] lambda) {
        mask(lambda, at.mu);
        at.factor = (costRow ? lambda[rows() - 1] : 0) - theta * alpha;
    }

    /** Copies the destinations' entries of a dual vector, with −∞ for those without trips. */
    private void mask(double[] dual, double[] out) {
        for (int j = 0; j < out.length; j++) {
            out[j] = demand[j] > 0 ? dual[firstDestination + j] : Double.NEGATIVE_INFINITY;
        }
    }

    /** Sets e to the origin's weights, the largest being 1, and returns their sum. */
    final double weights(int origin, double[] e) {
        return Simd.get().exp(e, 0, costs.length(origin), costs.logits(origin, at.mu, at.factor, e));
    }

    double firmness(int origin) {
        return origins.firmness(origin, at.masses[origin]);
    }

    /** Returns each origin's largest yⱼ + y_cost·cᵢⱼ over its allowed destinations with trips, in one pass. */
    private double[] steepest(double[] y) {
        double[] direction = new double[demand.length];
        double[] steepest = new double[supply.length];
        mask(y, direction);
        double factor = costRow ? y[rows() - 1] : 0;
        if (factor == 0 && costs.complete()) {
            Arrays.fill(steepest, Simd.get().max(direction, 0, direction.length));
        } else {
            sweep().run((origin, shard, scratch) ->
                    steepest[origin] = costs.logits(origin, direction, factor, scratch.e()));
        }
        return steepest;
    }

    @Override
    public final void originMultipliers(double[] out) {
        for (int i = 0; i < supply.length; i++) {
            out[i] = at.masses[i] > 0 ? Log.of(at.scale(i)) - at.references[i] : 0;
        }
    }

    @Override
    public final Plan plan(double total) {
        return Plan.of(costs, at.times(total));
    }

    @Override
    public final double priorRange() {
        double range = alpha == 0 ? 0 : Math.abs(alpha) * (costs.max() - costs.min());
        return range <= HARMLESS_RANGE ? range : Math.abs(alpha) * costs.typicalRange();
    }

    @Override
    public final void temper(double newTheta) {
        theta = newTheta;
    }

    /** Each origin's maximum is off by a few roundings of its terms, and the shares sum to 1 only to rounding. */
    @Override
    public final double exactSupport(double[] y) {
        double[] steepest = steepest(y);
        double size = 0;
        for (int j = 0; j < firstDestination + demand.length; j++) {
            size = Math.max(size, Math.abs(y[j]));
        }
        for (int i = 0; i < steepest.length; i++) {
            size = Math.max(size, supply[i] > 0 ? Math.abs(steepest[i]) : 0);
        }
        return support(y, steepest) + (8 + steepest.length) * Math.ulp(size);
    }

    @Override
    public final double support(double[] y) {
        return support(y, steepest(y));
    }

    abstract double support(double[] y, double[] steepest);

    @Override
    public final double sizes(double[] centres, double[] out) {
        for (int j = 0; j < firstDestination + demand.length; j++) {
            out[j] = Vectors.indicatorSize(
                    centres[j], Math.min(1, j < firstDestination ? at.masses[j] : at.trips[j - firstDestination]), 1);
        }
        if (costRow) {
            out[rows() - 1] = sweep().total(
                            new Plan(costs, at),
                            (trips, cost, n) -> Simd.get().dotDistances(cost, 0, centres[rows() - 1], trips, n));
        }
        return 1;
    }
}
