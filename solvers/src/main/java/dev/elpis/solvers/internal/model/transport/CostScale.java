package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Tells, mostly from a few entries, that stored costs have no constants worth taking out. So an ordinary problem pays
 * no pass for the normal form.
 */
final class CostScale {
    /** Up to this size of α·c, constants cost neither digits nor passes. */
    static final double HARMLESS = 200;

    /** Constants are taken out only if they are this many times what is left, since that takes a copy. */
    static final double DOMINANT = 32;

    /** Squared distances in a square stay below this many times the lower quartile of their interactions. */
    private static final double QUARTILES = 2 * DOMINANT;

    private static final int SAMPLE = 32;
    private static final int MAX_DRAWS = 256;

    private CostScale() {}

    static double magnitude(Geometry costs) {
        return Math.max(costs.max(), -costs.min());
    }

    /** Returns the size up to which a cost is ordinary. α is NaN if it is still to be found. */
    static double ordinary(Geometry costs, double alpha) {
        // Huge costs for "no route" can swell the interactions, and the constants of zones the range, but seldom both.
        double spread = Math.min(QUARTILES * interaction(costs), DOMINANT * costs.typicalRange());
        return Math.max(Double.isNaN(alpha) ? 0 : HARMLESS / Math.abs(alpha), spread);
    }

    /**
     * Returns the lower quartile of a sample of |cᵢⱼ − cᵢₗ − cₖⱼ + cₖₗ|, which no constant changes; or 0 if too few
     * such pairs are allowed.
     */
    private static double interaction(Geometry costs) {
        SplittableRandom random = new SplittableRandom(1);
        double[] sample = new double[SAMPLE];
        int count = 0;
        for (int draw = 0; draw < MAX_DRAWS && count < SAMPLE; draw++) {
            int one = random.nextInt(costs.origins());
            int other = random.nextInt(costs.origins());
            if (costs.length(one) > 0) {
                int first = random.nextInt(costs.length(one));
                int second = random.nextInt(costs.length(one));
                sample[count] = Math.abs(costs.at(one, first)
                        - costs.at(one, second)
                        - Deterrence.lookUp(costs, other, costs.destination(one, first))
                        + Deterrence.lookUp(costs, other, costs.destination(one, second)));
                count += one != other && first != second && Double.isFinite(sample[count]) ? 1 : 0;
            }
        }
        Arrays.sort(sample, 0, count);
        return 4 * count < SAMPLE ? 0 : sample[count / 4];
    }

    /**
     * Returns false if no favoured cost is beyond the ordinary, and each zone with trips has an ordinary one. No
     * constant is then much larger.
     */
    static boolean mayHoldConstants(Geometry costs, Margins margins, double alpha, double ordinary) {
        if ((alpha < 0 ? costs.max() : -costs.min()) > ordinary) {
            return true;
        }
        double[] supply = margins.supply();
        double[] demand = margins.demand();
        boolean[] reached = new boolean[demand.length];
        long left = Arrays.stream(demand).filter(trips -> trips != 0).count();
        for (int i = 0; i < supply.length; i++) {
            boolean found = supply[i] == 0;
            for (int k = 0; k < costs.length(i) && supply[i] != 0 && (!found || left > 0); k++) {
                int j = costs.destination(i, k);
                if (demand[j] != 0 && !(found && reached[j]) && Math.abs(costs.at(i, k)) <= ordinary) {
                    found = true;
                    left -= reached[j] ? 0 : 1;
                    reached[j] = true;
                }
            }
            if (!found) {
                return true;
            }
        }
        return left > 0;
    }
}
