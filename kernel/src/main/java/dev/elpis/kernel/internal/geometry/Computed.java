package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;

/** Costs that are computed whenever they are needed. */
abstract class Computed extends Costs {
    Computed(int origins, int destinations, Range range) {
        super(origins, destinations, range);
    }

    /** Returns a kernel that makes use of how the costs are computed. */
    abstract GibbsKernel kernel(OriginSweep sweep, SideRule origins, SideRule destinations);

    @Override
    public final GibbsKernel kernel(SideRule origins, SideRule destinations, boolean withCost, Resources resources) {
        OriginSweep sweep = new OriginSweep(this, origins.shares(), destinations.shares(), resources);
        return withCost ? new RowKernel(sweep, origins, true) : kernel(sweep, origins, destinations);
    }

    @Override
    public final double bytes() {
        return 0;
    }

    @Override
    public final boolean isComputed() {
        return true;
    }

    @Override
    public final Geometry with(double[][] others) {
        return new Table(DenseArray.of(others));
    }
}
