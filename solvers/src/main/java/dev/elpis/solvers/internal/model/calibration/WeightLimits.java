package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.text.Words;
import java.util.stream.IntStream;

/**
 * Bounds on the weights and on their ratios to the base weights; an infinite one is no bound.
 *
 * @param keptPositive whether the distance keeps the weights positive by itself. Otherwise 0 is a bound like any other
 */
public record WeightLimits(Limit minRatio, Limit maxRatio, Limit minWeight, Limit maxWeight, boolean keptPositive) {
    /** A lower bound below this says that weights may fall without limit. */
    private static final double UNBOUNDED = -1e300;

    /** A weight that differs from a bound by this share of itself stands on it. */
    private static final double ON_BOUND = 1e-14;

    /** Looks up the bounds that are variables. */
    WeightLimits on(Sample sample) {
        return new WeightLimits(
                minRatio.on(sample), maxRatio.on(sample), minWeight.on(sample), maxWeight.on(sample), keptPositive);
    }

    /** Returns whether every ratio has two finite bounds, with 1 strictly between them. */
    boolean encloseBase() {
        return minRatio.least() > UNBOUNDED
                && minRatio.greatest() < 1
                && maxRatio.least() > 1
                && maxRatio.greatest() < -UNBOUNDED;
    }

    boolean ratiosVary() {
        return minRatio.varies() || maxRatio.varies();
    }

    private boolean vary() {
        return ratiosVary() || minWeight.varies() || maxWeight.varies();
    }

    boolean any() {
        return vary()
                || minRatio.at(0) > 0
                || minWeight.at(0) > 0
                || maxRatio.at(0) < Double.POSITIVE_INFINITY
                || maxWeight.at(0) < Double.POSITIVE_INFINITY;
    }

    /** Returns whether a weight may end on a bound, stated or that of 0. */
    boolean mayBind() {
        return any() || !keptPositive;
    }

    /** Returns whether respondents with the same answers get the same ratio, whatever their base weights. */
    boolean onRatiosAlone() {
        return !vary()
                && (minWeight.at(0) == 0 || minWeight.at(0) < UNBOUNDED)
                && maxWeight.at(0) == Double.POSITIVE_INFINITY;
    }

    /** Returns whether each weight is within its bounds, but for the rounding that lets two bounds meet. */
    boolean admit(double[] weights, double[] base) {
        double slack = 8 * Math.ulp(1.0);
        double floor = allowsNegative() ? Double.NEGATIVE_INFINITY : 0;
        boolean within = true;
        for (int i = 0; i < base.length; i++) {
            double low = weights[i] + slack * Math.abs(weights[i]);
            double high = weights[i] - slack * Math.abs(weights[i]);
            within &= base[i] == 0
                    ? weights[i] == 0
                    : low >= floor
                            && low >= minWeight.at(i)
                            && low >= minRatio.at(i) * base[i]
                            && high <= maxWeight.at(i)
                            && high <= maxRatio.at(i) * base[i];
        }
        return within;
    }

    /** Returns whether a lower bound was stated, which then replaces that of 0 under the linear distance. */
    boolean allowsNegative() {
        double stated = Math.max(minRatio.least(), minWeight.least());
        return !keptPositive && stated < 0 && stated > Double.NEGATIVE_INFINITY;
    }

    /** Counts the weights that stand on a bound. A weight of 0 under entropy stands on none. */
    int countOnBounds(double[] weights, double[] base) {
        if (!mayBind()) {
            return 0;
        }
        Bounds bounds = bounds(base);
        return (int) IntStream.range(0, base.length)
                .filter(i -> base[i] > 0)
                .filter(i -> Math.abs(weights[i] - bounds.upper()[i]) <= ON_BOUND * Math.abs(weights[i])
                        || (Math.abs(weights[i] - bounds.lower()[i]) <= ON_BOUND * Math.abs(weights[i])
                                && (!keptPositive || weights[i] > 0)))
                .count();
    }

    /** Returns whether a weight stands on a bound of its ratio, and so moves with its base weight. */
    boolean isOnRatio(int respondent, double weight, double base) {
        double nearest = Math.min(
                Math.abs(weight - minRatio.at(respondent) * base), Math.abs(weight - maxRatio.at(respondent) * base));
        return nearest <= ON_BOUND * Math.abs(weight);
    }

    /** Only the linear distance can go below 0, and only if a bound says that it may. */
    Bounds bounds(double[] base) {
        double floor = allowsNegative() ? Double.NEGATIVE_INFINITY : 0;
        double[] lower = new double[base.length];
        double[] upper = new double[base.length];
        for (int i = 0; i < base.length; i++) {
            if (base[i] == 0) {
                continue;
            }
            double stated = Math.max(minWeight.at(i), inside(minRatio.at(i), base[i], 1));
            lower[i] = Math.max(
                    minRatio.at(i) < UNBOUNDED && minWeight.at(i) < UNBOUNDED ? Double.NEGATIVE_INFINITY : stated,
                    floor);
            upper[i] = Math.min(maxWeight.at(i), inside(maxRatio.at(i), base[i], -1));
            if (lower[i] > upper[i] && lower[i] - upper[i] <= 4 * Math.ulp(upper[i])) {
                lower[i] = upper[i];
            }
            if (lower[i] > upper[i]) {
                throw new IllegalArgumentException(
                        "the bounds on the ratio and on the weight leave no weight for a respondent with the base weight "
                                + Words.number(base[i]) + ": at least " + Words.number(lower[i]) + " and at most "
                                + Words.number(upper[i]));
            }
        }
        return new Bounds(lower, upper);
    }

    /** ratio·base, moved inwards if dividing it by the base again would round to the wrong side of the ratio. */
    private static double inside(double ratio, double base, int inwards) {
        double bound = ratio * base;
        return (bound / base - ratio) * inwards < 0 ? Math.nextAfter(bound, inwards * Double.POSITIVE_INFINITY) : bound;
    }
}
