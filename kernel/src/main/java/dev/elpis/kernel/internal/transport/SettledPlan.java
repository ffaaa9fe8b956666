package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.PlanResponse;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The oracle of a plan that has been found. It stands at that plan, whose own sums are its margins, and never moves.
 */
public final class SettledPlan extends DestinationOracle implements PlanResponse {
    private final Loops loops = Simd.get();
    private final double[] firmness;
    private final Curvature hessian;
    private final Plan plan;
    private final double[][] partSizes;

    /** See {@link SideRule#firmness}. With {@code massRow}, the sum of all trips is one more row. */
    public SettledPlan(Plan found, double[] firmness, boolean massRow, Resources resources) {
        super(
                found.costs(),
                shares(found.at().masses),
                shares(Vectors.map(found.at().mu, mu -> mu > Double.NEGATIVE_INFINITY ? 1 : 0)),
                -found.at().factor,
                false,
                resources);
        this.firmness = firmness;
        insist();
        evaluate(found.at().mu, 0);
        hessian = new PlanCurvature(this, kernel, destination -> 0, massRow);
        plan = plan(1);
        partSizes = new double[sweep().shards][demand.length];
    }

    private static SideRule shares(double[] trips) {
        double total = Vectors.sum(trips);
        return SideRule.fixed(Vectors.map(trips, own -> own / total));
    }

    @Override
    double firmness(int origin) {
        return firmness[origin];
    }

    @Override
    public Scalings at() {
        return at;
    }

    @Override
    public Curvature hessian() {
        return hessian;
    }

    @Override
    public void respond(Source h, double[] wanted, double[] u, double[] sums, double[] sizes, @Nullable Sink sink) {
        double[] ofDestinations = Arrays.copyOfRange(u, supply.length, u.length);
        for (double[] part : partSizes) {
            Arrays.fill(part, 0);
        }
        sweep().run((origin, shard, scratch) -> {
            int n = costs.length(origin);
            double[] p = scratch.e();
            double[] y = scratch.work();
            double[] spare = scratch.cost();
            plan.entries(origin, p);
            weigh(origin, p, h.row(origin, y, spare), spare, y);
            loops.multiply(p, 0, costs.pick(origin, ofDestinations, spare), 0, n, spare);
            u[origin] = firmness[origin]
                    * (wanted[origin] - loops.sum(y, 0, n) - loops.sum(spare, 0, n))
                    / at.masses[origin];
            loops.axpy(u[origin], p, 0, spare, 0, n);
            for (int k = 0; k < n; k++) {
                p[k] = Math.abs(y[k]) + Math.abs(y[k] + spare[k]);
            }
            loops.axpy(1, spare, 0, y, 0, n);
            costs.addTo(origin, 1, y, sweep().sums[shard]);
            costs.addTo(origin, 1, p, partSizes[shard]);
            if (sink != null) {
                sink.accept(origin, spread(origin, y, p), spare);
            }
        });
        sweep().merge(sweep().sums, sums, demand.length);
        sweep().merge(partSizes, sizes, demand.length);
    }

    /** Sets {@code out} to P·h over the origin's entries. */
    private void weigh(int origin, double[] p, double[] h, double[] scratch, double[] out) {
        int n = costs.length(origin);
        loops.multiply(p, 0, costs.pick(origin, h, scratch), 0, n, out);
        if (!Double.isFinite(loops.sum(out, 0, n))) {
            for (int k = 0; k < n; k++) {
                out[k] = p[k] == 0 ? 0 : out[k];
            }
        }
    }

    /** Returns an origin's entries as a vector over all destinations. */
    private double[] spread(int origin, double[] entries, double[] scratch) {
        if (costs.length(origin) == demand.length) {
            return entries;
        }
        Arrays.fill(scratch, 0);
        costs.addTo(origin, 1, entries, scratch);
        return scratch;
    }
}
