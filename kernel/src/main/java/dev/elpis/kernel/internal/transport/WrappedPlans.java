package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.PlanOracle;
import java.util.Optional;

/** An oracle that restates the rows of a {@link DestinationOracle}, and leaves the plan to it. */
abstract class WrappedPlans implements PlanOracle, Scaling {
    final DestinationOracle inner;

    /** The multipliers that the inner oracle is given. */
    final double[] shifted;

    /** The share of the trips that went astray at the last point. */
    double miss = 1;

    WrappedPlans(DestinationOracle inner) {
        this.inner = inner;
        shifted = new double[inner.rows()];
    }

    final double[] shift(double[] mu, double by) {
        Simd.get().affine(mu, 0, shifted.length, -by, 1, shifted, 0);
        return shifted;
    }

    @Override
    public final int margins() {
        return rows();
    }

    @Override
    public final double balanceCost() {
        return 20.0 * rows();
    }

    @Override
    public final Plan plan(double total) {
        return inner.plan(total);
    }

    @Override
    public final Plan lastWholePlan(double total) {
        return inner.lastWholePlan(total);
    }

    @Override
    public final double meanCost() {
        return inner.meanCost();
    }

    @Override
    public final double passCost() {
        return inner.passCost();
    }

    @Override
    public final Optional<Tempering> tempering() {
        return inner.tempering();
    }

    @Override
    public final Optional<Approximation> approximation() {
        return inner.approximation();
    }

    @Override
    public final void tolerate(double error, boolean cold) {
        inner.tolerate(error, cold);
    }
}
