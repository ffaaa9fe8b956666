package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.solvers.internal.dual.Dual;

/**
 * Margins that are upper limits, by projection onto λ ≤ 0. Balancing steps land on those bounds, and a barrier would have to leave them again in each
 * stage of a continuation. Newton's method is Bertsekas's projected one: a margin with room to spare is held out of the equations, and its multiplier
 * goes to 0.
 */
final class UpperLimits {
    /** A bound that is met within this share of a step blocks it. */
    private static final double AT_ONCE = 1e-3;

    private final int[] rows;
    private final Dual dual;
    private final boolean[] held;

    UpperLimits(Dual dual, int[] positions) {
        this.dual = dual;
        boolean heeded = !dual.targets.onlyEqualities()
                && dual.oracle.approximation().isPresent()
                && dual.oracle.scaling().filter(Scaling::heedsLimits).isPresent();
        rows = Indices.where(heeded ? positions.length : 0, j -> positions[j] >= 0 && dual.targets.isInterval(j));
        held = new boolean[rows.length];
    }

    boolean isEmpty() {
        return rows.length == 0;
    }

    /** Sets these rows' distance from optimality, and their multipliers to exactly 0 where they have room. The limit bounds a full margin's curvature. */
    void judge(Iterate at, double[] error, double[] multipliers) {
        for (int k = 0; k < rows.length; k++) {
            int j = rows[k];
            double released = dual.targets.upper(j) * at.point.lambda[j];
            held[k] = at.gradient[j] < released;
            error[j] = held[k] ? released : at.gradient[j];
            multipliers[j] = held[k] ? 0 : at.point.lambda[j];
        }
    }

    /** Takes the rows that were held at the point last judged out of Newton's equations. */
    void eliminate(double[] gradient, double[] diagonal) {
        for (int k = 0; k < rows.length; k++) {
            gradient[rows[k]] = held[k] ? 0 : gradient[rows[k]];
            diagonal[rows[k]] = held[k] ? dual.total / Math.ulp(1.0) : 0;
        }
    }

    /** Holds the rows whose multipliers a Newton step would at once push past 0, and returns whether there were any. */
    boolean holdBlocked(Iterate at, double[] direction) {
        boolean any = false;
        for (int k = 0; k < rows.length; k++) {
            boolean blocked = !held[k] && at.point.lambda[rows[k]] + AT_ONCE * direction[rows[k]] > 0;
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
        for (int j : rows) {
            lambda[j] = Math.min(0, lambda[j]);
        }
    }

    /** Returns the part of the slope along a direction that is lost, because multipliers stand at their bound. */
    double blockedSlope(Iterate at, double[] direction) {
        double sum = 0;
        for (int j : rows) {
            sum += at.point.lambda[j] == 0 && direction[j] > 0 ? at.gradient[j] * direction[j] : 0;
        }
        return sum;
    }
}
