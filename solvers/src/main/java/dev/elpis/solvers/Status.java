package dev.elpis.solvers;

import java.util.Locale;

/** How a solve ended. */
public enum Status {
    /** The certificate holds for the point returned. */
    OPTIMAL,
    /** No point meets the targets, and {@link Result#infeasibility()} proves it. */
    INFEASIBLE,
    /** The limit on iterations, or a theorem's prescribed number, was used up without a certificate. */
    ITERATION_LIMIT,
    /** The time limit passed. */
    TIME_LIMIT,
    /** There is no more progress, and neither a certificate nor a proof. {@link Result#reason()} gives the cause. */
    STALLED,
    /**
     * The calling thread was interrupted, and stays so, or the condition of {@link Options.Builder#stopWhen} came true.
     */
    CANCELLED;

    /** Returns the name in lower case, as on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
