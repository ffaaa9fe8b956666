package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.ProductCurvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Transport with the origins' multipliers solved for in closed form, which leaves a row for each destination:
 *
 * <pre>ψ(μ) = Σᵢ Lᵢ ln(Σⱼ exp(μⱼ − αcᵢⱼ) / Lᵢ)</pre>
 *
 * Every origin then meets its margin Lᵢ at every μ, and the dual is about four times better conditioned. A
 * {@link SideRule} gives the terms of origins whose margins are not fixed.
 */
public class DestinationOracle extends TransportOracle implements Scaling, Approximation {
    /** A sweep may err by this share of the trips that went astray at the point before. */
    private static final double MAX_ERROR_SHARE = 1e-3;

    /** An error that repeats only moves the point that the steps aim at, so they bear much more of it. */
    private static final double MAX_BIAS_SHARE = 0.2;

    /** With more pairs, a Hessian is known only by its products if those are quick. */
    private static final long MAX_HESSIAN_PAIRS = 1L << 28;

    final SideRule destinations;
    final GibbsKernel kernel;
    private final double[] byOrigin;
    private @Nullable Curvature curvature;

    /** Whether a destination gets most of a fixed total. */
    private final boolean anyDominant;

    private boolean insisted;
    private double biasShare;
    private double miss = 1;

    public DestinationOracle(
            Geometry costs,
            SideRule origins,
            SideRule destinations,
            double alpha,
            boolean costRow,
            Resources resources) {
        super(0, costs, origins, destinations.shares(), alpha, costRow, resources);
        this.destinations = destinations;
        byOrigin = new double[supply.length];
        anyDominant = origins.isFixed() && destinations.isFixed() && Simd.get().max(demand, 0, demand.length) > 0.5;
        kernel = costs.kernel(origins, destinations, costRow, resources);
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        double value = evaluate(lambda, miss);
        miss = miss(lambda);
        Vectors.copy(at.trips, ax);
        if (anyDominant) {
            Vectors.meetTotal(ax, 0, demand.length, 1);
        }
        if (diagonal != null) {
            // A destination's trips bound its variance, which would take a second sum.
            Vectors.copy(at.trips, diagonal);
            diagonal[rows() - 1] = costRow ? at.costVariance : diagonal[rows() - 1];
        }
        return value;
    }

    /**
     * Returns ψ, and leaves the plan in {@link #at}. The more trips are {@code astray}, the rougher the sweep may be.
     */
    double evaluate(double[] lambda, double astray) {
        moveTo(lambda);
        at.bias = biasShare * astray;
        kernel.sweep(at, insisted ? 0 : astray > 0 ? MAX_ERROR_SHARE * astray : Double.MIN_NORMAL);
        insisted = false;
        endEvaluation();
        return origins.value(at, byOrigin);
    }

    /** See {@link GibbsKernel#request}. The next evaluation must be at the same λ. */
    @Nullable
    Object request(double[] lambda) {
        moveTo(lambda);
        return kernel.request(at);
    }

    /** Returns the share of the trips that go to the wrong destinations. */
    double miss(double[] multipliers) {
        double sum = 0;
        for (int j = 0; j < demand.length; j++) {
            sum += destinations.miss(j, multipliers[j], at.trips[j]);
        }
        return sum;
    }

    /** Fixed margins have the same total, so their product is a plan if every pair is allowed. */
    @Override
    public boolean mayClash() {
        return costRow || !costs.complete() || !origins.isFixed() || !destinations.isFixed();
    }

    @Override
    public Optional<Curvature> curvature() {
        if (curvature == null) {
            curvature = curvature(destination -> 0, false);
        }
        return Optional.of(curvature);
    }

    /** Returns the Hessian with more on its diagonal, and perhaps with a last row for the sum of all trips. */
    Curvature curvature(IntToDoubleFunction diagonal, boolean massRow) {
        PlanCurvature own = new PlanCurvature(this, kernel, diagonal, massRow);
        return own.hasQuickProducts() && costs.cells() > MAX_HESSIAN_PAIRS
                ? new ProductCurvature(rows() + (massRow ? 1 : 0), this::productCost, own::hessianProduct)
                : own;
    }

    double productCost() {
        return 2 * kernel.applyCost();
    }

    @Override
    public boolean isAudited() {
        return at.provedError == 0 && !costRow;
    }

    @Override
    public double meanCost() {
        return kernel.totalCost(at) / Vectors.sum(at.masses);
    }

    @Override
    public double error() {
        return at.estimatedError;
    }

    @Override
    public void tolerate(double error, boolean cold) {
        biasShare = cold ? MAX_BIAS_SHARE : 0;
        at.allowedError = error;
    }

    @Override
    public void insist() {
        insisted = true;
    }

    @Override
    public int margins() {
        return demand.length;
    }

    /** A sweep that skips pairs may have found no trips for a destination that has a few. */
    @Override
    public void balance(double[] wanted, double[] out) {
        double skipped = at.provedError > 0 ? at.estimatedError : 0;
        for (int j = 0; j < demand.length; j++) {
            double least = skipped * wanted[j] + Rounding.UNDERFLOW;
            out[j] = wanted[j] == 0 ? 1 : wanted[j] / (at.trips[j] > least ? at.trips[j] : least);
        }
        destinations.steps(out, demand.length);
    }

    @Override
    public double balanceCost() {
        return 0;
    }

    @Override
    public double passCost() {
        return kernel.sweepCost();
    }

    @Override
    double support(double[] y, double[] steepest) {
        double sum = 0;
        double ofFree = 0;
        for (int i = 0; i < supply.length; i++) {
            if (supply[i] > 0 && (origins.isFixed(i) || origins.capped())) {
                sum += supply[i] * (origins.capped() ? Math.max(0, steepest[i]) : steepest[i]);
            } else if (supply[i] > 0) {
                ofFree = Math.max(ofFree, steepest[i]);
            }
        }
        // Free origins together send the destinations with margins no more than those may get, which is the total.
        return sum + ofFree;
    }

    @Override
    public RowProfile profile() {
        return RowProfile.onSimplex(costs.ranges(demand, costRow));
    }
}
