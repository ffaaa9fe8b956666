package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/** Multiplies vectors by a plan that is never formed. */
public final class PlanProducts {
    private PlanProducts() {}

    /** Returns P·in[k], or Pᵀ·in[k], for each k. */
    public static double[][] of(Trips trips, boolean transposed, double[][] in, Resources resources) {
        Geometry costs = trips.costs();
        double[][] out = new double[in.length][transposed ? costs.destinations() : costs.origins()];
        // A bound says that the solve visited no single pairs, and then the product need not either.
        if (trips instanceof Plan plan && plan.at().provedError > 0 && costs.isComputed()) {
            SideRule destinations = SideRule.fixed(Arrays.copyOf(plan.at().trips, costs.destinations()));
            costs.kernel(SideRule.fixed(plan.at().masses), destinations, false, resources)
                    .apply(plan.at(), transposed, in, out);
        } else {
            double[] everyOrigin = Vectors.filled(costs.origins(), 1);
            byRows(trips, new OriginSweep(costs, everyOrigin, everyOrigin, resources), transposed, in, out);
        }
        return out;
    }

    static void byRows(Trips trips, OriginSweep sweep, boolean transposed, double[][] in, double[][] out) {
        Geometry costs = sweep.costs;
        double[][][] parts = new double[transposed ? in.length : 0][sweep.shards][sweep.destinations];
        for (double[] vector : out) {
            Arrays.fill(vector, 0);
        }
        sweep.run((origin, shard, scratch) -> {
            trips.entries(origin, scratch.e());
            for (int k = 0; k < in.length; k++) {
                if (transposed) {
                    costs.addTo(origin, in[k][origin], scratch.e(), parts[k][shard]);
                } else {
                    out[k][origin] = Simd.get()
                            .dot(scratch.e(), 0, costs.pick(origin, in[k], scratch.work()), 0, costs.length(origin));
                }
            }
        });
        for (int k = 0; k < parts.length; k++) {
            sweep.merge(parts[k], out[k], sweep.destinations);
        }
    }
}
