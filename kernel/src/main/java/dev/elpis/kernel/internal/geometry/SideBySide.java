package dev.elpis.kernel.internal.geometry;

import static dev.elpis.kernel.internal.simd.Loops.MEMBERS;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.SmallPlan;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.List;

/**
 * Over-relaxed balancing of several small plans of one shape, with one in each lane. Nothing here is checked: the
 * multipliers serve only as starts.
 */
public final class SideBySide {
    /** A slower plan is better left to Anderson mixing. */
    private static final int MAX_ROUNDS = 96;

    private static final int ROUNDS_PER_CHECK = 6;

    /**
     * Over-relaxation: after the first check, a step is 1 + EXCESS times the plain one. That suits plans whose error
     * falls by about 0.85 in a plain round.
     */
    private static final double EXCESS = 0.44;

    private final Loops loops = Simd.get();
    private final int origins;
    private final int destinations;

    /** Each has the plans' numbers side by side: plan p's entry k is at k·MEMBERS + p. */
    private final double[] kernel;

    private final double[] supply;
    private final double[] demand;
    private final double[] row;

    private SideBySide(int origins, int destinations) {
        this.origins = origins;
        this.destinations = destinations;
        kernel = new double[MEMBERS * origins * destinations];
        supply = new double[MEMBERS * origins];
        demand = new double[MEMBERS * destinations];
        row = new double[destinations];
    }

    /**
     * Returns each plan's multipliers of the destinations, once no round changes any by more than the tolerance. They
     * may be NaN.
     */
    public static double[][] balance(List<SmallPlan> plans, double tolerance) {
        SideBySide lanes =
                new SideBySide(plans.get(0).supply().length, plans.get(0).demand().length);
        for (int lane = 0; lane < MEMBERS; lane++) {
            lanes.put(lane, plans.get(lane % plans.size()));
        }
        return lanes.balance(tolerance);
    }

    private void put(int lane, SmallPlan plan) {
        for (int i = 0, at = lane; i < origins; i++) {
            supply[i * MEMBERS + lane] = plan.supply()[i];
            double[] own = plan.costs().row(i, row);
            for (int j = 0; j < destinations; j++, at += MEMBERS) {
                kernel[at] = -plan.alpha() * own[j];
            }
        }
        for (int j = 0; j < destinations; j++) {
            demand[j * MEMBERS + lane] = plan.demand()[j];
        }
    }

    private double[][] balance(double tolerance) {
        loops.exp(kernel, 0, kernel.length, 0);
        double[] u = Vectors.filled(supply.length, 1);
        double[] v = demand.clone();
        double[] before = new double[v.length];
        for (int round = 0; round < MAX_ROUNDS && differ(v, before, tolerance); ) {
            double excess = round == 0 ? 0 : EXCESS;
            for (int end = round + ROUNDS_PER_CHECK; round < end; round++) {
                Vectors.copy(v, before);
                loops.blocks().balance(kernel, MEMBERS * destinations, MEMBERS, v, supply, excess, u);
                loops.blocks().balance(kernel, MEMBERS, MEMBERS * destinations, u, demand, excess, v);
            }
        }
        loops.log(v, v.length, before);
        double[][] multipliers = new double[MEMBERS][destinations];
        for (int k = 0; k < v.length; k++) {
            // The vector logarithm would hide a scaling that is not finite.
            multipliers[k % MEMBERS][k / MEMBERS] = v[k] == 0 ? 0 : before[k] + 0 * v[k];
        }
        return multipliers;
    }

    private static boolean differ(double[] a, double[] b, double tolerance) {
        for (int k = 0; k < a.length; k++) {
            if (Math.abs(a[k] - b[k]) > tolerance * a[k]) {
                return true;
            }
        }
        return false;
    }
}
