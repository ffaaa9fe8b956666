package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;

/**
 * Symmetric costs between equal margins. The optimum has λ = μ, so a step of balancing goes to their mean. That never
 * lowers the dual, and at least halves the error if the kernel is positive definite, where alternating steps can take
 * thousands of passes.
 */
public final class SymmetricOracle extends DestinationOracle {
    public SymmetricOracle(Geometry costs, SideRule margins, double alpha, Resources resources) {
        super(costs, margins, margins, alpha, false, resources);
    }

    @Override
    public void balance(double[] wanted, double[] out) {
        originMultipliers(out);
        for (int j = 0; j < demand.length; j++) {
            out[j] = demand[j] > 0 ? (out[j] - at.mu[j]) / 2 : 0;
        }
    }
}
