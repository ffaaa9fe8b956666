package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.spi.plan.UnbalancedPlans;
import dev.elpis.kernel.internal.util.Checks;
import java.util.Arrays;

/** The way back from margins that are penalties, whose oracle has solved for the total in closed form. */
record Penalties(UnbalancedPlans oracle, Margins.Rho weights, double[] supply, double received) {
    /**
     * {@code supply} has 0 for the origins that no trips can reach, and {@code received} is the total of the
     * destinations that they can.
     */
    static Penalties of(UnbalancedPlans oracle, Margins.Rho weights, double[] supply, MarginRows rows) {
        boolean[] isolated = rows.pairs().isolated();
        double[] demand = rows.margins().demand().clone();
        Arrays.setAll(demand, j -> isolated[supply.length + j] ? 0 : demand[j]);
        return new Penalties(oracle, weights, supply, Margins.size(demand));
    }

    /** Returns the total of the plan at the oracle's point. */
    double total() {
        double total = anyTotal();
        Checks.that(
                total > 1e-290 && total < 1e290,
                "the plan's total is beyond what doubles can hold; rescale the costs or rho");
        return total;
    }

    /** The same, though it may have overflowed or underflowed. */
    double anyTotal() {
        return received * StrictMath.exp(-shortfall());
    }

    private double shortfall() {
        return shortfall(received, Margins.size(supply), weights.origins());
    }

    /** Returns ln(a side's total over the mass), in a form that keeps its digits under a huge penalty. */
    private double shortfall(double own, double other, double otherWeight) {
        return (otherWeight * StrictMath.log(own / other) + StrictMath.log(own) - oracle.value())
                / (1 + weights.origins() + weights.destinations());
    }

    /**
     * Returns the dual value at the best total T, which is −T plus each side's weight times what T falls short of its
     * margins.
     */
    double dualValue(Margins stated) {
        double sent = Margins.size(supply);
        double ofOrigins = Margins.size(stated.supply())
                - sent
                - sent * StrictMath.expm1(-shortfall(sent, received, weights.destinations()));
        double ofDestinations = Margins.size(stated.demand()) - received - received * StrictMath.expm1(-shortfall());
        return weights.origins() * ofOrigins + weights.destinations() * ofDestinations - anyTotal();
    }

    /** Shifts the duals to where each zone's trips are its margin times exp(−multiplier/r). */
    void shift(double[] duals) {
        double shift = oracle.destinationTerm() + weights.destinations() * shortfall();
        for (int zone = 0; zone < duals.length; zone++) {
            duals[zone] += zone < supply.length ? -shift : shift;
        }
    }

    /** Shifts the duals, makes the trips that they imply the targets, and returns the penalties. */
    double settle(double[] sums, double[] duals, double[] wanted) {
        int origins = supply.length;
        double total = total();
        shift(duals);
        SideRule[] sides = {
            SideRule.penalised(wanted, 1, weights.origins()), SideRule.penalised(wanted, 1, weights.destinations())
        };
        double sum = 0;
        for (int zone = 0; zone < wanted.length; zone++) {
            SideRule stated = sides[zone < origins ? 0 : 1];
            sum += stated.weight() < Margins.Rho.FIXED ? stated.penalty(zone, sums[zone]) : 0;
            wanted[zone] = zone >= origins
                    ? total * oracle.impliedMargins()[zone - origins]
                    : supply[zone] == 0 ? 0 : stated.implied(zone, duals[zone]);
        }
        return sum;
    }
}
