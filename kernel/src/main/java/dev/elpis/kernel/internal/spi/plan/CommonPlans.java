package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.spi.Oracle;

/**
 * Several plans with given origins, which are to have the same destinations. For each plan k and destination j there is
 * a row wₖ(cₖⱼ − pⱼ) with the target 0, where c are the plan's shares by destination and p is their weighted mean.
 */
public interface CommonPlans extends Oracle {
    /** Returns p at the λ last evaluated. The array is read-only. */
    double[] mean();

    /** Returns one of the plans there, with a total of 1. */
    Plan plan(int index);
}
