package dev.elpis.solvers.internal.method.descent;

/**
 * Finds a step along a descent direction. Near the optimum, differences of the value are lost in rounding. The slope is
 * not, and on a convex function a slope that has not turned up by much vouches for a decrease.
 */
final class LineSearch {
    private static final double DECREASE = 1e-4;

    /** A step that leaves more than this share of the slope is too short. */
    private static final double STILL_STEEP = 0.9;

    /**
     * A Newton step that overshoots has usually crossed a kink, such as a bound on x. Stopping short of it would leave
     * the next Hessian as blind to it as this one, so the search goes on until only this share of the slope is left.
     */
    private static final double FLAT = 0.1;

    private static final double EXPANSION = 4;
    private static final int MAX_EXPANSIONS = 6;
    private static final int MAX_TRIALS = 100;

    /** No logit moves by more than about this on a first trial. */
    private static final double MAX_FIRST_STEP = 1e12;

    private final SmoothDual function;

    LineSearch(SmoothDual function) {
        this.function = function;
    }

    /**
     * Returns the step, or 0 if none was found. It leaves the accepted point in {@code to}, as the one evaluated last.
     */
    double search(Iterate from, double[] direction, double longest, Direction.Search kind, Iterate to) {
        if (kind == Direction.Search.FORCED) {
            return Double.isFinite(probe(from, direction, 1, kind, to) + to.value) ? 1 : 0;
        }
        double slope = function.slope(from, direction, 0);
        if (!(slope < 0)) {
            return 0;
        }
        // A slope that the rounding of the targets could explain is no reason for more than one trial.
        double doubt = function.doubt(direction);

        // A path that bends at the bounds of the multipliers may rise and then fall again.
        boolean convex = function.limits.isEmpty();
        double low = 0;
        double high = Double.POSITIVE_INFINITY;
        double step = Math.min(
                Math.min(1, longest),
                Math.max(MAX_FIRST_STEP, function.dual.dualNorm(from.point.lambda))
                        / function.dual.dualNorm(direction));
        for (int trial = 0; trial < MAX_TRIALS && (trial == 0 || !function.dual.monitor.stopped()); trial++) {
            double endSlope = probe(from, direction, step, kind, to);
            double rise = to.value - from.value;
            boolean lost = Math.abs(rise) <= Math.max(from.noise, to.point.error * function.dual.total);
            boolean lower = Double.isFinite(rise + endSlope)
                    && (lost
                            ? endSlope <= doubt - STILL_STEEP * slope
                            : rise <= DECREASE * step * slope || (endSlope <= 0 && convex));
            if (kind == Direction.Search.ONCE) {
                return lower ? step : 0;
            }
            boolean bracketed = high < Double.POSITIVE_INFINITY;
            boolean enough = bracketed && kind == Direction.Search.CLOSE
                    ? Math.abs(endSlope) <= doubt - FLAT * slope
                    : endSlope >= STILL_STEEP * slope - doubt;
            if (lower && (enough || (!bracketed && (trial >= MAX_EXPANSIONS || step * EXPANSION > longest)))) {
                return step;
            }
            if (lower && endSlope < 0) {
                low = step;
            } else {
                high = step;
            }
            if (high == Double.POSITIVE_INFINITY) {
                step *= EXPANSION;
            } else if (high - low > 4 * Math.ulp(high) && resolves(from, direction, high - low)) {
                step = low > 0 ? (low + high) / 2 : step * shrink(slope, endSlope, lost ? Double.NaN : rise / step);
            } else {
                break;
            }
        }
        if (low > 0 && !function.dual.monitor.stopped()) {
            probe(from, direction, low, kind, to);
            return low;
        }
        return 0;
    }

    /** Returns whether two steps that lie so far apart give different multipliers, and so different logits. */
    private boolean resolves(Iterate from, double[] direction, double width) {
        for (int j = 0; j < direction.length; j++) {
            if (4 * width * Math.abs(direction[j])
                    > Math.ulp(Math.abs(from.point.lambda[j]) + 0.01 / function.dual.scales[j])) {
                return true;
            }
        }
        return false;
    }

    /** Evaluates a step, and returns the slope there. */
    private double probe(Iterate from, double[] direction, double step, Direction.Search kind, Iterate to) {
        function.dual.vectors().copy(from.point.lambda, to.point.lambda);
        function.dual.vectors().add(step, direction, to.point.lambda);
        if (kind == Direction.Search.LOOSE_WITH_OLD_DIAGONAL) {
            function.evaluate(to, step, from);
        } else {
            function.evaluate(to, step);
        }
        return function.slope(to, direction, step);
    }

    /** Returns the minimum of the parabola through the values, or else the zero of the line through the slopes. */
    private static double shrink(double slope, double endSlope, double meanSlope) {
        double fraction = Double.isNaN(meanSlope) ? slope / (slope - endSlope) : slope / (2 * (slope - meanSlope));
        return fraction > 0.1 ? Math.min(fraction, 0.5) : 0.1;
    }
}
