package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.spi.plan.UnbalancedPlans;
import dev.elpis.kernel.internal.util.Checks;
import java.util.Arrays;

/** The way back from margins that are penalties, whose oracle has solved for the total in closed form. */
record Penalties(UnbalancedPlans oracle, Margins.Rho weights, double[] supply, double received) {
    /** {@code supply} has 0 for the origins that no trips can reach, and {@code received} is the total of the destinations that they can. */
    static Penalties of(UnbalancedPlans oracle, Margins.Rho weights, double[] supply, MarginRows rows) {
        boolean[] isolated = rows.pairs().isolated();
        double[] demand = rows.margins().demand().clone();
        Arrays.setAll(demand, j -> isolated[supply.length + j] ? 0 : demand[j]);
        return new Penalties(oracle, weights, supply, Margins.size(demand));
    }

    /** Returns the total of the plan at the oracle's point. */
    double total() {
        double total = received * StrictMath.exp(-shortfall());
        Checks.that(
                total > 1e-290 && total < 1e290,
                "the plan's total is beyond what doubles can hold; rescale the costs or rho");
        return total;
    }

    /** Returns ln(the destinations' total over the mass), in a form that keeps its digits under a huge penalty. */
    private double shortfall() {
        return (weights.origins() * StrictMath.log(received / Margins.size(supply))
                        + StrictMath.log(received)
                        - oracle.value())
                / (1 + weights.origins() + weights.destinations());
    }

    /** Shifts the duals to where each zone's trips are its margin times exp(−multiplier/r), makes those the targets, and returns the penalties. */
    double settle(double[] sums, double[] duals, double[] wanted) {
        int origins = supply.length;
        double total = total();
        double shift = oracle.destinationTerm() + weights.destinations() * shortfall();
        SideRule[] sides = {
            SideRule.penalised(wanted, 1, weights.origins()), SideRule.penalised(wanted, 1, weights.destinations())
        };
        double sum = 0;
        for (int zone = 0; zone < wanted.length; zone++) {
            SideRule stated = sides[zone < origins ? 0 : 1];
            sum += stated.weight() < Margins.Rho.FIXED ? stated.penalty(zone, sums[zone]) : 0;
            duals[zone] += zone < origins ? -shift : shift;
            wanted[zone] = zone >= origins
                    ? total * oracle.impliedMargins()[zone - origins]
                    : supply[zone] == 0 ? 0 : stated.implied(zone, duals[zone]);
        }
        return sum;
    }
}
