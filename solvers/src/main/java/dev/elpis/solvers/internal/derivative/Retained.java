package dev.elpis.solvers.internal.derivative;

import dev.elpis.solvers.internal.dual.Monitor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a result has kept for its derivatives.
 *
 * @param uncovered the part of the problem that has no derivatives, if that is why nothing was kept
 */
public record Retained<L extends Linearisation>(
        @Nullable L kept, @Nullable String uncovered) {
    public static <L extends Linearisation> Retained<L> nothing() {
        return new Retained<>(null, null);
    }

    /**
     * Keeps an answer if the options ask for that. {@code uncovered} names the part of the problem that rules it out,
     * or gives null.
     */
    public static <L extends Linearisation> Retained<L> of(
            boolean optimal, Monitor monitor, Supplier<@Nullable String> uncovered, Supplier<L> maker) {
        if (!monitor.settings().retain) {
            return nothing();
        }
        String lack = uncovered.get();
        if (lack != null || !optimal) {
            return new Retained<>(null, lack);
        }
        L kept = maker.get();
        kept.settle(monitor);
        return new Retained<>(kept, null);
    }

    /** Returns what was kept of an optimal result, or throws what the API documents. */
    public L require() {
        if (uncovered != null) {
            throw new UnsupportedOperationException("derivatives do not cover " + uncovered);
        }
        if (kept == null) {
            throw new IllegalStateException("derivatives need a result that was retained; set retain in the options");
        }
        return kept;
    }
}
