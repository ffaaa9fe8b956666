package dev.elpis.solvers.internal.dual;

import dev.elpis.solvers.Status;
import org.jspecify.annotations.Nullable;

/** Where a method ended and why. Its claim of optimality is checked again before anybody sees it. */
public record Attempt(Status status, Point point, @Nullable Proof proof) {
    public static Attempt of(Status status, Point point) {
        return new Attempt(status, point, null);
    }

    /** Ends at a λ that has not been evaluated. */
    public static Attempt at(Status status, double[] lambda) {
        return of(status, new Point(lambda));
    }

    public static Attempt infeasible(Proof proof, double[] lambda) {
        return new Attempt(Status.INFEASIBLE, new Point(lambda), proof);
    }
}
