package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.LogPrior;
import java.io.Serializable;

/** What the driver knows of some columns: the live columns' log priors, and the costs of passes. */
record Summary(long live, double min, double max, double gap, double passCost, double hessianCost)
        implements Serializable {
    static Summary of(LocalOracle local) {
        LogPrior prior = local.oracle.prior();
        double min = prior.live() == 0 ? Double.POSITIVE_INFINITY : prior.min();
        double max = prior.live() == 0 ? Double.NEGATIVE_INFINITY : prior.max();
        return new Summary(prior.live(), min, max, local.gap, local.oracle.passCost(), local.oracle.hessianCost());
    }

    Summary merge(Summary other) {
        return new Summary(
                live + other.live,
                Math.min(min, other.min),
                Math.max(max, other.max),
                Math.min(gap, other.gap),
                passCost + other.passCost,
                hessianCost + other.hessianCost);
    }
}
