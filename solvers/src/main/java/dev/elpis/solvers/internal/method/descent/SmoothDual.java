package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;

/**
 * The function that descent minimises: ψ(λ) − h(λ), with h made smooth where it is not. Equalities and soft targets
 * enter as they are, ranges through a barrier or by projection, and balls and cones through an augmented Lagrangian.
 */
final class SmoothDual {
    /** The centre of the regions moves once the gradient is this small beside the move. */
    private static final double SETTLED = 0.3;

    /** A target may be moved by this many times its rounding, which the floor of the tolerance covers. */
    private static final double MAX_ABSORBED = 16;

    /** With fewer rows, a few more Newton steps cost less than finding the groups of margins. */
    private static final int MIN_BALANCED_ROWS = 200;

    /** A margin is flooded if it gets this many times the total. */
    private static final double FLOOD = 1e4;

    final Dual dual;

    /** Each row's place among those whose multipliers may move, or −1. */
    final int[] positions;

    final ProjectedRanges limits;
    final RangeBarrier ranges;
    final RegionLagrangian regions;

    /** Whether the function is the dual itself, and so the same at every step. */
    final boolean exact;

    /** The right-hand side of Newton's equations, negated, at the point last linearised. */
    final double[] gradient;

    /** What soft targets and ranges add to the Hessian's diagonal there. */
    final double[] added;

    /** The diagonal of Newton's equations there, before damping. */
    final double[] diagonal;

    /** Each row's distance from optimality at the point last judged, in the units of Ax. */
    final double[] error;

    /** The multipliers to report for that point: in the dual's domain, and exactly 0 for slack rows. */
    final double[] multipliers;

    /** How far each row's target may be off by rounding. */
    final double[] rounding;

    /** The active equalities, soft targets and projected ranges. */
    private final int[] plainRows;

    private final double[] softness;

    /** The targets of those rows, which may have absorbed some rounding. */
    private final double[] wanted;

    SmoothDual(Dual dual, int[] positions, boolean projected) {
        this.dual = dual;
        this.positions = positions;
        limits = new ProjectedRanges(dual, positions, projected);
        ranges = new RangeBarrier(dual, limits.isEmpty() ? positions : new int[0]);
        regions = new RegionLagrangian(dual);
        exact = limits.isEmpty() && ranges.isEmpty() && regions.isEmpty();
        TargetSet targets = dual.targets;
        plainRows = Indices.where(
                dual.rows(), j -> positions[j] >= 0 && (targets.lower(j) == targets.upper(j) || !limits.isEmpty()));
        softness = Vectors.of(dual.rows(), j -> targets.weight(j) > 0 ? 1 / targets.weight(j) : 0);
        gradient = new double[dual.rows()];
        rounding = new double[dual.rows()];
        Arrays.setAll(rounding, dual::rounding);
        added = softness.clone();
        wanted = Vectors.of(dual.rows(), targets::upper);
        diagonal = new double[dual.rows()];
        error = new double[dual.rows()];
        multipliers = new double[dual.rows()];
    }

    /** Evaluates the first point. */
    void begin(Iterate at) {
        limits.start(at.point.lambda, wanted);
        dual.evaluate(at.point, at.curvature);
        if ((!ranges.isEmpty() && regions.isEmpty() && dual.rows() >= MIN_BALANCED_ROWS) || isFlooded(at)) {
            dual.oracle.scaling().ifPresent(scaling -> BalancedStart.improve(dual, scaling, positions, at));
        }
        regions.start(at);
        restate(at, 0);
    }

    /**
     * Returns whether a plan's free zones send a margin far too much, from which a Newton step would gain only a factor
     * of e.
     */
    private boolean isFlooded(Iterate at) {
        return exact
                && dual.oracle.approximation().isPresent()
                && Arrays.stream(plainRows)
                        .anyMatch(j -> wanted[j] > 0
                                && at.point.ax[j] > FLOOD * dual.total
                                && dual.profile.highest()[j] == 1);
    }

    /** Leaves the first point, which has been judged, for the interior. */
    void enterBarrier(Iterate at) {
        if (ranges.isEmpty()) {
            return;
        }
        ranges.start(at, dual.scaledNorm(error));
        evaluate(at, 0);
    }

    /** Evaluates a point that lies {@code step} along the direction last followed. */
    void evaluate(Iterate at, double step) {
        limits.project(at.point.lambda);
        dual.evaluate(at.point, at.curvature);
        restate(at, step);
    }

    /** The same without finding the Hessian's diagonal, which is taken over from an earlier point. */
    void evaluate(Iterate at, double step, Iterate earlier) {
        limits.project(at.point.lambda);
        dual.evaluate(at.point, null);
        dual.vectors().copy(earlier.curvature, at.curvature);
        restate(at, step);
    }

    private void restate(Iterate at, double step) {
        double[] lambda = at.point.lambda;
        double sum = at.point.psi;
        double size = dual.total + Math.abs(sum);
        for (int j : plainRows) {
            double give = softness[j] * lambda[j];
            double term = lambda[j] * (wanted[j] - give / 2);
            at.gradient[j] = at.point.ax[j] - wanted[j] + give;
            sum -= term;
            size += Math.abs(term);
        }
        for (int j = 0; j < lambda.length && !exact; j++) {
            size += Math.abs(lambda[j] * at.point.ax[j]);
        }
        at.value = sum + regions.value(at) + ranges.value(at.point, step);
        at.noise = 1e-14 * size + at.point.error * dual.total;
    }

    /** Fills {@link #error} and {@link #multipliers}, and returns the scaled norm of the former. */
    double judge(Iterate at) {
        dual.vectors().copy(at.gradient, error);
        dual.vectors().copy(at.point.lambda, multipliers);
        if (!exact) {
            limits.judge(at, wanted, softness, error, multipliers);
            ranges.judge(at, error, multipliers);
            regions.judge(at, error, multipliers);
            dual.targets.admit(multipliers);
        }
        return dual.scaledNorm(error);
    }

    /** Brings the smoothing closer to the dual, as far as the point allows, and sets up Newton's equations there. */
    void linearise(Iterate at) {
        if (!exact) {
            double slope = dual.scaledNorm(at.gradient);
            if (slope < SETTLED * regions.drift(at)) {
                regions.recentre(at);
            }
            regions.limitSigma(at);
            if (!ranges.isEmpty()) {
                ranges.relax(at.point, slope);
            }
            restate(at, 0);
            regions.linearise(at);
        }
        dual.vectors().copy(at.gradient, gradient);
        limits.eliminate(softness, gradient, added);
        ranges.eliminate(at.point, gradient, added);
        dual.vectors().copy(at.curvature, diagonal);
        dual.vectors().add(1, added, diagonal);
        regions.jacobian.addDiagonalTo(diagonal);
    }

    /**
     * Sets up Newton's equations at the point last judged, with each range held at the end that it presses on, or else
     * left out.
     */
    void holdRanges(Iterate at) {
        for (int j = 0; j < gradient.length; j++) {
            gradient[j] = at.gradient[j];
            if (positions[j] >= 0 && dual.targets.isInterval(j)) {
                boolean slack = multipliers[j] == 0;
                gradient[j] = slack
                        ? 0
                        : at.point.ax[j] + softness[j] * multipliers[j] - dual.targets.landmark(j, multipliers[j] < 0);
                added[j] = slack ? dual.total * dual.scales[j] * dual.scales[j] / Math.ulp(1.0) : softness[j];
            }
            diagonal[j] = at.curvature[j] + added[j];
        }
    }

    /** Takes up a direction, which it may bend, and returns the longest step along it. */
    double follow(Iterate at, double[] direction) {
        double longest = ranges.follow(at.point, direction);
        return longest < 1 ? ranges.bend(at, direction, slope(at, direction, 0), longest) : longest;
    }

    double slope(Iterate at, double[] direction, double step) {
        return dual.vectors().dot(at.gradient, direction)
                + ranges.slope(at.point, direction, step)
                - limits.blockedSlope(at, direction);
    }

    /** Returns the largest error of a scaled row at the point last judged. It is never 0. */
    double largestError() {
        double largest = 1e-20 * dual.total;
        for (int j = 0; j < error.length; j++) {
            largest = Math.max(largest, Math.abs(error[j]) / dual.scales[j]);
        }
        return largest;
    }

    /** Returns the largest ratio of a row's error to its curvature, and at least 1, at the point last linearised. */
    double starvation() {
        double largest = 1;
        for (int j : plainRows) {
            double off = Math.abs(gradient[j]) * dual.scales[j];
            largest = off > largest * diagonal[j] ? off / diagonal[j] : largest;
        }
        return largest;
    }

    /**
     * Moves each equality that only rounding keeps from being met to where its row stands. Dependent rows then agree,
     * and no longer pull against each other.
     */
    void absorbRounding(Iterate at) {
        for (int j : plainRows) {
            if (softness[j] == 0
                    && Math.abs(at.point.ax[j] - dual.targets.upper(j)) <= MAX_ABSORBED * dual.rounding(j)) {
                wanted[j] = at.point.ax[j];
                rounding[j] = dual.rounding(j) + Math.abs(wanted[j] - dual.targets.upper(j));
            }
        }
        restate(at, 0);
    }

    /** Returns how much of the slope along a direction may come from the rounding of the targets. */
    double doubt(double[] direction) {
        double sum = 0;
        for (int j = 0; j < direction.length; j++) {
            sum += rounding[j] * Math.abs(direction[j]);
        }
        return sum;
    }
}
