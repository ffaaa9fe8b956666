package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.LogPrior;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What the driver knows of some columns: the first fault, the live columns' log priors, and the costs of passes. */
record Summary(
        @Nullable String fault, long live, double min, double max, double gap, double passCost, double hessianCost)
        implements Serializable {
    static Summary of(Chunk chunk, LocalOracle local) {
        LogPrior prior = local.oracle.prior();
        return new Summary(
                chunk.fault,
                prior.live(),
                prior.live() == 0 ? Double.POSITIVE_INFINITY : prior.min(),
                prior.live() == 0 ? Double.NEGATIVE_INFINITY : prior.max(),
                local.gap,
                local.oracle.passCost(),
                local.oracle.hessianCost());
    }

    Summary merge(Summary other) {
        return new Summary(
                fault != null ? fault : other.fault,
                live + other.live,
                Math.min(min, other.min),
                Math.max(max, other.max),
                Math.min(gap, other.gap),
                passCost + other.passCost,
                hessianCost + other.hessianCost);
    }
}
