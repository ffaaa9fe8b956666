package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.solvers.internal.dual.Dual;

/**
 * Ranges by projection: each faces one of its ends, and its multiplier keeps the sign of that end. Newton's method is
 * Bertsekas's projected one: a range with room to spare is held out of the equations, and its multiplier goes to 0.
 * This serves where a barrier would have to leave good multipliers behind: for a plan's upper limits, whose bounds
 * balancing steps land on in each stage, and from a warm start.
 */
final class ProjectedRanges {
    /** A bound that is met within this share of a step blocks it. */
    private static final double AT_ONCE = 1e-3;

    /**
     * Whether the ranges are a plan's limits. Any others are on trial, since dependent ones can make the steps crawl.
     */
    private final boolean ofPlan;

    private final int[] rows;
    private final Dual dual;
    private final boolean[] held;

    /** +1 for a range that faces its lower end, and −1 for the upper. */
    private final int[] signs;

    ProjectedRanges(Dual dual, int[] positions, boolean onTrial) {
        this.dual = dual;
        ofPlan = areOfPlan(dual);
        rows = Indices.where(
                ofPlan || onTrial ? positions.length : 0, j -> positions[j] >= 0 && dual.targets.isInterval(j));
        held = new boolean[rows.length];
        signs = new int[rows.length];
    }

    static boolean areOfPlan(Dual dual) {
        return !dual.targets.onlyEqualities()
                && dual.oracle.approximation().isPresent()
                && dual.oracle.scaling().filter(Scaling::heedsLimits).isPresent();
    }

    boolean isEmpty() {
        return rows.length == 0;
    }

    /** Turns each range to the end that its multiplier presses on, which it writes to {@code wanted}. */
    void start(double[] lambda, double[] wanted) {
        for (int k = 0; k < rows.length; k++) {
            int j = rows[k];
            turn(k, !ofPlan && (lambda[j] > 0 || dual.targets.upper(j) == Double.POSITIVE_INFINITY), wanted);
        }
    }

    private void turn(int k, boolean lower, double[] wanted) {
        signs[k] = lower ? 1 : -1;
        wanted[rows[k]] = dual.targets.landmark(rows[k], !lower);
    }

    /**
     * Sets these rows' distance from optimality, and their multipliers to exactly 0 where they have room. A slack range
     * turns to an end that it has passed.
     */
    void judge(Iterate at, double[] wanted, double[] softness, double[] error, double[] multipliers) {
        for (int k = 0; k < rows.length; k++) {
            int j = rows[k];
            if (at.point.lambda[j] == 0 && signs[k] * dual.targets.beyond(j, at.point.ax[j]) > 0) {
                turn(k, signs[k] < 0, wanted);
                at.gradient[j] = at.point.ax[j] - wanted[j];
            }
            // A plan's limit bounds the curvature of a margin that is full.
            double released = (ofPlan ? dual.targets.upper(j) : at.curvature[j] + softness[j]) * at.point.lambda[j];
            held[k] = signs[k] * (at.gradient[j] - released) > 0;
            error[j] = held[k] ? released : at.gradient[j];
            multipliers[j] = held[k] ? 0 : at.point.lambda[j];
        }
    }

    /** Takes the rows that were held at the point last judged out of Newton's equations. */
    void eliminate(double[] softness, double[] gradient, double[] diagonal) {
        for (int k = 0; k < rows.length; k++) {
            int j = rows[k];
            gradient[j] = held[k] ? 0 : gradient[j];
            diagonal[j] = held[k] ? dual.total * dual.scales[j] * dual.scales[j] / Math.ulp(1.0) : softness[j];
        }
    }

    /** Holds the rows whose multipliers a Newton step would at once push past 0, and returns whether there were any. */
    boolean holdBlocked(Iterate at, double[] direction) {
        boolean any = false;
        for (int k = 0; k < rows.length; k++) {
            boolean blocked = !held[k] && signs[k] * (at.point.lambda[rows[k]] + AT_ONCE * direction[rows[k]]) < 0;
            held[k] |= blocked;
            any |= blocked;
        }
        return any;
    }

    /** Completes a Newton step with the rows that were held. */
    void release(Iterate at, double[] direction) {
        for (int k = 0; k < rows.length; k++) {
            direction[rows[k]] = held[k] ? -at.point.lambda[rows[k]] : direction[rows[k]];
        }
    }

    void project(double[] lambda) {
        for (int k = 0; k < rows.length; k++) {
            lambda[rows[k]] = signs[k] > 0 ? Math.max(0, lambda[rows[k]]) : Math.min(0, lambda[rows[k]]);
        }
    }

    /** Returns the part of the slope along a direction that is lost, because multipliers stand at their bound. */
    double blockedSlope(Iterate at, double[] direction) {
        double sum = 0;
        for (int k = 0; k < rows.length; k++) {
            int j = rows[k];
            sum += at.point.lambda[j] == 0 && signs[k] * direction[j] < 0 ? at.gradient[j] * direction[j] : 0;
        }
        return sum;
    }
}
