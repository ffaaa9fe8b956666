package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import org.jspecify.annotations.Nullable;

/**
 * The rule that each target is met relative to its own size. A ball or a cone counts as one target, whose miss and size
 * are the 2-norms over its rows.
 */
final class TargetRule implements TeamVectors.Range {
    /** A target may be missed by this many times the tolerance, relative to its size. */
    private static final double PER_TARGET = 100;

    private static final double ULP = Math.ulp(1.0);

    /** The roundings that a short sum suffers, and that the user's own calculation of a target may have suffered. */
    private static final double FEW_ULPS = 32;

    /** If all of x vanishes, the floor stays at that of this share of the total. */
    private static final double LEAST_MASS = 1e-30;

    private final Goal goal;
    private final double[] nearest;
    private final double[] misses;
    private final double[] sizes;
    private final double[] floors;
    private final double[] aims;
    private final @Nullable TeamVectors team;
    /** The arguments of the last measurement. */
    private double tolerance;

    private double mass;
    private double[] plainMiss;
    private double[] plainSizes;
    private double share;

    TargetRule(Goal goal, @Nullable TeamVectors team) {
        this.team = team;
        this.goal = goal;
        nearest = Arena.doubles(goal.rows());
        misses = Arena.doubles(goal.rows());
        sizes = Arena.doubles(goal.rows());
        floors = Arena.doubles(goal.rows());
        aims = Arena.doubles(goal.rows());
        plainMiss = misses;
        plainSizes = sizes;
    }

    /**
     * Measures a point. If Σx misses a fixed total, a row has two misses: the plain one, and the one that is left once x
     * is rescaled to the total. The larger counts.
     */
    void measure(Point point, Point sized, double[] plainMiss, double tolerance) {
        this.tolerance = tolerance;
        this.plainMiss = plainMiss;
        plainSizes = sized.sizes;
        mass = Math.max(sized.mass, LEAST_MASS * goal.total().scale());
        share = PER_TARGET * tolerance;
        Vectors.scale(1 - goal.excess(point.ax) / goal.total().scale(), point.ax, misses);
        goal.targets().project(misses, nearest);
        if (team == null) {
            run(0, misses.length);
        } else {
            team.sum(this);
        }
        goal.targets().joinWithinRegions(aims);
        goal.targets().joinWithinRegions(misses);
        goal.targets().joinWithinRegions(sizes);
        goal.targets().joinWithinRegions(floors);
    }

    /** Measures some of the rows. */
    @Override
    public double run(int from, int to) {
        double noise = FEW_ULPS + Math.sqrt(goal.entries().columns());
        for (int j = from; j < to; j++) {
            misses[j] = Math.max(Math.abs(misses[j] - nearest[j]), Math.abs(plainMiss[j]));
            sizes[j] = plainSizes[j] + (goal.isRelativeToTotal(j) ? 0 : Math.abs(nearest[j]));
            double target = Math.max(Math.abs(nearest[j]), goal.targets().magnitude(j));
            double rounding = ULP * noise * (plainSizes[j] + target);
            double dust = ULP * goal.entries().least()[j] * mass;
            floors[j] = rounding + dust + ULP * noise * Math.abs(goal.offsets()[j]) * mass;
            aims[j] = share * sizes[j] + rounding + (target == 0 ? dust : Math.min(dust, share * target));
            aims[j] += tolerance * goal.total().scale() * Goal.softScale(goal.targets(), goal.total(), j);
            // A constant row only restates the total, so it has no size, and is met as closely as the total is.
            boolean constant = goal.isRelativeToTotal(j)
                    && goal.entries().min()[j] == goal.entries().max()[j];
            double leeway = constant ? Double.POSITIVE_INFINITY : goal.leeway()[j];
            floors[j] += leeway > 0 ? Math.min(leeway, goal.maxLeeway(j, tolerance)) : 0;
        }
        return 0;
    }

    boolean isMet() {
        for (int j = 0; j < misses.length; j++) {
            if (!(misses[j] <= allowed(j))) {
                return false;
            }
        }
        return true;
    }

    double allowed(int row) {
        return share * sizes[row] + floors[row];
    }

    /** The floor is a share of all the mass, beside which a ratio's denominator may vanish. So a ratio is allowed only a share of its own terms. */
    double allowedOfRatio(int row, double denominator) {
        return Math.min(
                allowed(row),
                share * (sizes[row] + goal.entries().least()[row] * Math.abs(denominator)) + goal.leeway()[row]);
    }

    /** Returns the miss that methods try for. It does without those parts of the floor that are often not needed. */
    double aim(int row) {
        return aims[row];
    }

    /** Returns by how much the allowed misses can change the objective. */
    double worth(double[] lambda) {
        double sum = 0;
        for (int j = 0; j < lambda.length; j++) {
            // The total's multiplier is not reported, so it may explain only the miss that there is.
            double allowed = goal.totalIsRow() && j == lambda.length - 1 ? misses[j] + floors[j] : allowed(j);
            sum += allowed * (Math.abs(lambda[j]) + goal.targets().weight(j) * allowed);
        }
        return sum;
    }

    /** Returns a target's miss over its size. It is 0 if both are lost in rounding. */
    double relativeMiss(int row) {
        double size = Math.max(sizes[row], misses[row]);
        return size <= floors[row] ? 0 : misses[row] / size;
    }
}
