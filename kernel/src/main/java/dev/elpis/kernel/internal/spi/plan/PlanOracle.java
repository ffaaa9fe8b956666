package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.spi.Oracle;

/**
 * Transport with a total of 1. Its rows are margins and, if the mean cost is a target, one more whose entries are the
 * costs. A zone with a margin of 0 has exact zeros whatever its multiplier.
 */
public interface PlanOracle extends Oracle {

    /**
     * Fills the first entries of {@code out} with the λᵢ at which exp(λᵢ + μⱼ − αcᵢⱼ) is a pair's share of the total.
     */
    void originMultipliers(double[] out);

    /**
     * Lets the sums have this relative error even in full precision. The plan carries the bound. From a {@code cold}
     * start, the first passes may also have a much larger one that is the same in each. A warm start may be the answer
     * already, from which that would lead away.
     */
    default void tolerate(double error, boolean cold) {}

    /** Returns the plan at the λ last evaluated. */
    Plan plan(double total);

    /**
     * After a pass has been broken off, returns the plan of the last whole evaluation. It has no trips if there was
     * none.
     */
    Plan lastWholePlan(double total);

    /** Returns the mean cost there, in at most one pass. */
    double meanCost();
}
