package dev.elpis.kernel.internal.util;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What one solve may use. It gets them at its start, and hands them down. Any thread may ask the two conditions.
 *
 * @param stopped whether the solve is to end. Work that takes longer than a pass then ends early
 * @param overdue whether it should have ended by now. Even a pass then ends, by throwing {@link Overdue}
 * @param port where the solve asks for a pass that its batch shares, if there is one
 */
public record Resources(
        Workers team,
        Budget memory,
        Spares spares,
        BooleanSupplier stopped,
        BooleanSupplier overdue,
        SharedPass.@Nullable Port port) {
    /** Ends a pass that would keep a stopped solve running for too long. */
    @SuppressWarnings("serial")
    public static final class Overdue extends RuntimeException {}

    /**
     * Returns the resources of work outside a solve. It is never stopped, and has no budget for what it can do without.
     */
    public static Resources of(Workers team) {
        return of(team, new Budget(0));
    }

    public static Resources of(Workers team, Budget memory) {
        return new Resources(team, memory, Spares.NONE, () -> false, () -> false, null);
    }

    /** Returns the resources of one of several parts of a solve, which all live at the same time. */
    public Resources part(Workers own) {
        return new Resources(own, memory.part(), Spares.NONE, stopped, overdue, null);
    }

    public void checkTime() {
        if (overdue.getAsBoolean()) {
            throw new Overdue();
        }
    }

    /** Returns the port if the shared pass is over these data. */
    public SharedPass.@Nullable Port portAt(Object data) {
        return port != null && port.data() == data ? port : null;
    }
}
