package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Vectors;

/**
 * Finds a step along a descent direction. Near the optimum differences of the value are lost in rounding, but the
 * slope is not, and on a convex function a slope that has not turned up by much vouches for a decrease.
 */
final class LineSearch {
    private static final double DECREASE = 1e-4;
    private static final double STILL_STEEP = 0.9;
    private static final double EXPANSION = 4;
    private static final int MAX_TRIALS = 60;

    /** No logit moves by more than about this on a first trial. */
    private static final double MAX_FIRST_STEP = 1e12;

    private static final int MAX_EXPANSIONS = 6;

    private final SmoothDual function;

    LineSearch(SmoothDual function) {
        this.function = function;
    }

    /** Leaves the accepted point, evaluated last, in {@code to} and returns the step; 0 if none was found. */
    double search(Iterate from, double[] direction, double longest, Iterate to) {
        double slope = function.slope(from, direction, 0);
        if (!(slope < 0)) {
            return 0;
        }
        double low = 0;
        double high = Double.POSITIVE_INFINITY;
        double step = Math.min(Math.min(1, longest), MAX_FIRST_STEP / function.dual.goal.dualNorm(direction));
        for (int trial = 0;
                trial < MAX_TRIALS && (trial == 0 || function.dual.monitor.interruption() == null);
                trial++) {
            Vectors.copy(from.point.lambda, to.point.lambda);
            Vectors.add(step, direction, to.point.lambda);
            function.evaluate(to, step);
            double rise = to.value - from.value;
            double endSlope = function.slope(to, direction, step);
            boolean lost = Math.abs(rise) <= from.noise;
            boolean lower = Double.isFinite(rise + endSlope)
                    && (lost ? endSlope <= -STILL_STEEP * slope : rise <= DECREASE * step * slope || endSlope <= 0);
            if (lower && (endSlope >= STILL_STEEP * slope || trial >= MAX_EXPANSIONS || step * EXPANSION > longest)) {
                return step;
            }
            if (lower) {
                low = step;
            } else {
                high = step;
            }
            if (high == Double.POSITIVE_INFINITY) {
                step *= EXPANSION;
            } else {
                step = low > 0 ? (low + high) / 2 : step * shrink(slope, endSlope, lost ? Double.NaN : rise / step);
            }
        }
        return 0;
    }

    /** The minimum of the parabola through the values, or else the zero of the line through the slopes. */
    private static double shrink(double slope, double endSlope, double meanSlope) {
        double fraction = Double.isNaN(meanSlope) ? slope / (slope - endSlope) : slope / (2 * (slope - meanSlope));
        return fraction > 0.1 ? Math.min(fraction, 0.5) : 0.1;
    }
}
