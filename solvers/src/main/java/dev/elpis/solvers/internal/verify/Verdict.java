package dev.elpis.solvers.internal.verify;

import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.Status;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** How a solve ended, with the figures of the point that the user gets. */
public record Verdict(
        Status status,
        String reason,
        double[] duals,
        double objective,
        double residual,
        double gap,
        OptionalInt worstTarget,
        double relativeMiss,
        @Nullable Infeasibility proof) {}
