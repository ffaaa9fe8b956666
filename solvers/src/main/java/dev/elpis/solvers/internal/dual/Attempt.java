package dev.elpis.solvers.internal.dual;

import org.jspecify.annotations.Nullable;

/**
 * Where a method ended, and why.
 *
 * @param direction a direction that seems to prove the targets infeasible, if the method found one
 */
public record Attempt(Stop stop, Point point, double @Nullable [] direction) {
    private static final double[] NOWHERE = {};

    public static Attempt of(Stop stop, Point point) {
        return new Attempt(stop, point, null);
    }

    /** Ends at a λ that has not been evaluated. */
    public static Attempt at(Stop stop, double[] lambda) {
        return of(stop, new Point(lambda));
    }

    /** Ends in the middle of a pass, so that the oracle stands at no point. Only long sweeps over pairs end so. */
    public static Attempt brokenOff(Stop stop) {
        return at(stop, NOWHERE);
    }

    public boolean isBrokenOff() {
        return point.lambda == NOWHERE;
    }

    public static Attempt refuted(double[] direction, double[] lambda) {
        return new Attempt(Stop.REFUTED, new Point(lambda), direction);
    }
}
