package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;

/**
 * Ranges and inequalities by a primal-dual interior-point method, whose number of steps hardly depends on how many
 * bounds are active or dependent. A row's λ is split into z₀ − z₁, one positive multiplier for each finite bound, and
 * μ(z/Z − ln z) is added for each. Eliminating them leaves Newton's equations for λ with a larger diagonal. A soft
 * range of weight w adds λ²/2w to ψ, and is otherwise the same.
 */
final class RangeBarrier {
    private static final double FIRST_MU = 0.1;
    private static final double TO_BOUNDARY = 0.995;
    private static final double MIN_MU = 1e-30;

    /** A start that is nearly right gets a μ to match, and μ does not run far ahead of the equations. */
    private static final double MU_PER_ERROR = 100;

    private static final double MU_PER_MISS = 0.01;
    private static final double MIN_CENTRING = 0.1;

    /** A slack shrinks by at most this factor in a step, and its product with z stays above this share of μ. */
    private static final double MIN_SLACK_FACTOR = 0.01;

    private static final double MIN_PRODUCT = 1e-3;

    /** Z, in scaled units. Where the targets leave x no freedom, the logarithms alone would drive z to infinity. */
    private static final double CENTRE = 10;

    /** The share of the slope that a bent direction may lose. */
    private static final double MAX_LOSS = 0.7;

    /** What a loop over the ranges spends on each, in entries of a dot product. */
    private static final int EFFORT = 64;

    /** One bound of a row. */
    private static final class Side {
        /** +1 for the lower bound and −1 for the upper. */
        final int sign;

        final double bound;
        final boolean present;
        double z;
        double change;

        /** An estimate of the distance from Ax to the bound, which tends to μ/z. It only shapes the step. */
        double slack;

        Side(int sign, double bound) {
            this.sign = sign;
            this.bound = bound;
            present = Double.isFinite(bound);
        }

        double distance(double value) {
            return sign * (value - bound);
        }

        /** By how much the change is too steep for z to stay positive over the step. */
        double excess(double step) {
            return Math.max(0, -change - TO_BOUNDARY * z / step);
        }

        double compliance() {
            return present ? z / slack : 0;
        }
    }

    private final Dual dual;
    private final int[] rows;
    private final Side[][] sides;
    private final double[] softness;

    /** Each row's share of μ, so that rows with little mass get barriers to match. */
    private final double[] weights;

    /** A value within each range, against which its terms are small. */
    private final double[] references;

    private double mu;
    private double lastStep;

    private final TeamVectors team;
    private final TeamVectors.Range eliminateSome = this::eliminateSome;
    private final TeamVectors.Range valueOfSome = this::valueOfSome;
    private final TeamVectors.Range slopeOfSome = this::slopeOfSome;
    private final TeamVectors.Range acceptSome = this::acceptSome;

    /** The arguments of the loop that the team is running: a point, a step, and up to two vectors over all rows. */
    private Point running = new Point(new double[0]);

    private double length;
    private double[] first = {};
    private double[] second = {};

    RangeBarrier(Dual dual, int[] positions) {
        this.dual = dual;
        TargetSet targets = dual.targets;
        rows = Indices.where(positions.length, j -> positions[j] >= 0 && targets.isInterval(j));
        softness = Vectors.over(rows, j -> targets.weight(j) > 0 ? 1 / targets.weight(j) : 0);
        sides = Arrays.stream(rows)
                .mapToObj(j -> new Side[] {new Side(1, targets.lower(j)), new Side(-1, targets.upper(j))})
                .toArray(Side[][]::new);
        weights = new double[rows.length];
        references = new double[rows.length];
        team = new TeamVectors(dual.monitor.team(), rows.length, EFFORT);
    }

    private double share(TeamVectors.Range loop, Point point, double step, double[] a, double[] b) {
        running = point;
        length = step;
        first = a;
        second = b;
        return team.sum(loop);
    }

    boolean isEmpty() {
        return rows.length == 0;
    }

    /** Returns the value that must lie between the bounds: Ax, less the miss that a soft row's multiplier pays for. */
    private double level(int k, Point point) {
        return point.ax[rows[k]] + softness[k] * point.lambda[rows[k]];
    }

    private double curvature(int k, Iterate at) {
        return at.curvature[rows[k]] + softness[k];
    }

    /** Moves λ a little inside the barrier, by less the smaller the point's error is. */
    void start(Iterate at, double error) {
        double[] lambda = at.point.lambda;
        mu = Math.max(MIN_MU, Math.min(FIRST_MU, MU_PER_ERROR * error));
        lastStep = 0;
        for (int k = 0; k < rows.length; k++) {
            int j = rows[k];
            double scale = dual.scales[j];
            double ax = level(k, at.point);
            weights[k] = Math.min(dual.total, at.curvature[j] / scale / scale)
                    + dual.total * (0.01 * Math.min(1, error) / rows.length + 1e-12);
            references[k] = Math.max(sides[k][0].bound, Math.min(sides[k][1].bound, ax));
            double halfWidth = (sides[k][1].bound - sides[k][0].bound) / 2;
            for (Side side : sides[k]) {
                side.slack = Math.min(
                        halfWidth,
                        Math.max(Math.abs(side.distance(ax)), weights[k] * scale * Math.sqrt(mu / FIRST_MU)));
                side.z = side.present ? Math.max(0, side.sign * lambda[j]) + mu * weights[k] / side.slack : 0;
                side.change = 0;
            }
            lambda[j] = sides[k][0].z - sides[k][1].z;
        }
    }

    /** Lowers μ, by more after a longer step, but not far below what the equations still miss. */
    void relax(Point point, double otherError) {
        double products = 0;
        double weight = 0;
        double miss = otherError * otherError;
        for (int k = 0; k < rows.length; k++) {
            for (Side side : sides[k]) {
                if (!side.present) {
                    continue;
                }
                products += side.z * side.slack;
                weight += weights[k];
                double scale = dual.scales[rows[k]];
                double over = Math.max(0, side.slack - side.distance(level(k, point))) / (scale * dual.total);
                boolean binding = side.z * scale * weights[k] > side.slack / scale;
                miss += binding ? over * over : 0;
            }
        }
        double centring = Math.max(MIN_CENTRING, (1 - lastStep) * (1 - lastStep));
        double aim = Math.max(centring * products / weight, MU_PER_MISS * Math.sqrt(miss) * dual.total / weight);
        mu = Math.max(MIN_MU, Math.min(mu, aim));
    }

    /** The derivative of the function by a side's z, after a step. */
    private double pull(int k, Side side, Point point, double step) {
        return side.present
                ? side.distance(level(k, point)) + widening(k) - mu * weights[k] / (side.z + step * side.change)
                : 0;
    }

    /** What the linear term adds to each distance from a bound. */
    private double widening(int k) {
        return mu * weights[k] * dual.scales[rows[k]] / CENTRE;
    }

    /** Sets these rows' entries of the gradient, and of the diagonal that the targets add, in the equations for λ. */
    void eliminate(Point point, double[] gradient, double[] diagonal) {
        share(eliminateSome, point, 0, gradient, diagonal);
    }

    private double eliminateSome(int from, int to) {
        for (int k = from; k < to; k++) {
            Side low = sides[k][0];
            Side high = sides[k][1];
            double stiffness = 1 / (low.compliance() + high.compliance());
            first[rows[k]] =
                    (low.compliance() * pull(k, low, running, 0) - high.compliance() * pull(k, high, running, 0))
                            * stiffness;
            second[rows[k]] = stiffness + softness[k];
        }
        return 0;
    }

    /** Splits the direction of λ among the sides, and returns the longest step that keeps them positive. */
    double follow(Point point, double[] direction) {
        double longest = Double.POSITIVE_INFINITY;
        for (int k = 0; k < rows.length; k++) {
            Side low = sides[k][0];
            Side high = sides[k][1];
            double sum = low.compliance() + high.compliance();
            double together =
                    low.compliance() / sum * high.compliance() * (pull(k, low, point, 0) + pull(k, high, point, 0));
            for (Side side : sides[k]) {
                side.change = side.sign * side.compliance() / sum * direction[rows[k]] - together;
                if (side.change < 0) {
                    longest = Math.min(longest, -TO_BOUNDARY * side.z / side.change);
                }
            }
        }
        return longest;
    }

    /**
     * A few sides near 0 can hold every step to a crawl. This bends the direction so that they stop short of 0 at a
     * longer step, if that costs little of the descent, and returns the longest step.
     */
    double bend(Iterate at, double[] direction, double slope, double longest) {
        for (double step = 1; step > 2 * longest; step /= 2) {
            if (!isHarmless(at, step, slope)) {
                continue;
            }
            for (int k = 0; k < rows.length; k++) {
                for (Side side : sides[k]) {
                    direction[rows[k]] += side.sign * side.excess(step);
                    side.change += side.excess(step);
                }
            }
            return step;
        }
        return longest;
    }

    private boolean isHarmless(Iterate at, double step, double slope) {
        double curving = 0;
        double loss = 0;
        for (int k = 0; k < rows.length; k++) {
            for (Side side : sides[k]) {
                double excess = side.excess(step);
                curving += step * curvature(k, at) * excess * excess;
                loss += excess * pull(k, side, at.point, 0);
            }
        }
        return curving <= -slope && loss <= -MAX_LOSS * slope;
    }

    /** These rows' part of the function after a step, but for a constant that changes with every step taken. */
    double value(Point point, double step) {
        return share(valueOfSome, point, step, first, second);
    }

    private double valueOfSome(int from, int to) {
        double[] lambda = running.lambda;
        double step = length;
        double sum = 0;
        for (int k = from; k < to; k++) {
            sum -= (references[k] - softness[k] * lambda[rows[k]] / 2) * lambda[rows[k]];
            for (Side side : sides[k]) {
                if (side.present && step > 0) {
                    sum += (side.distance(references[k]) + widening(k)) * step * side.change
                            - mu * weights[k] * StrictMath.log1p(step * side.change / side.z);
                }
            }
        }
        return sum;
    }

    double slope(Point point, double[] direction, double step) {
        return share(slopeOfSome, point, step, direction, second);
    }

    private double slopeOfSome(int from, int to) {
        double sum = 0;
        for (int k = from; k < to; k++) {
            // The part that the sides share is taken from λ's own direction, as their changes may nearly cancel.
            Side near = sides[k][0].compliance() > sides[k][1].compliance() ? sides[k][0] : sides[k][1];
            Side far = sides[k][near.sign > 0 ? 1 : 0];
            double pull = pull(k, near, running, length);
            sum += near.sign * pull * first[rows[k]] + far.change * (pull + pull(k, far, running, length));
        }
        return sum;
    }

    void accept(double step) {
        lastStep = Math.min(1, step);
        share(acceptSome, running, step, first, second);
    }

    private double acceptSome(int from, int to) {
        for (int k = from; k < to; k++) {
            for (Side side : sides[k]) {
                if (!side.present) {
                    continue;
                }
                double aim = (mu * weights[k] - side.slack * side.change) / side.z;
                side.z += length * side.change;
                side.slack =
                        Math.max(Math.max(aim, MIN_SLACK_FACTOR * side.slack), MIN_PRODUCT * mu * weights[k] / side.z);
                side.change = 0;
            }
        }
        return 0;
    }

    /**
     * Sets these rows' distance from optimality, Ax less the projection of Ax − Hλ with H the row's curvature, and
     * their multipliers to exactly 0 where that finds them slack.
     */
    void judge(Iterate at, double[] error, double[] multipliers) {
        for (int k = 0; k < rows.length; k++) {
            int j = rows[k];
            double curvature = curvature(k, at) + 1e-6 * weights[k] * dual.scales[j] * dual.scales[j];
            double shifted = level(k, at.point) - curvature * at.point.lambda[j];
            double nearest = Math.max(sides[k][0].bound, Math.min(sides[k][1].bound, shifted));
            error[j] = level(k, at.point) - nearest;
            multipliers[j] = nearest == shifted ? 0 : at.point.lambda[j];
        }
    }
}
