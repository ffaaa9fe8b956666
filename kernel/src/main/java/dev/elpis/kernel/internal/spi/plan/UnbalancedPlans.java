package dev.elpis.kernel.internal.spi.plan;

/**
 * Transport whose margins are penalties of weight r, with the total mass solved for in closed form. Its rows are the
 * destinations' shares of the trips less the shares that their multipliers call for, so their targets are 0.
 */
public interface UnbalancedPlans extends PlanOracle {
    /** Returns the shares that the multipliers last evaluated call for. The array is read-only. */
    double[] impliedMargins();

    /** Returns ψ there. */
    double value();

    /** Returns r ln Σⱼ Wⱼ exp(−μⱼ/r) there, where the W sum to 1. */
    double destinationTerm();
}
