package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import org.jspecify.annotations.Nullable;

/**
 * The rule that each target is met relative to its own size. A ball or a cone counts as one target, whose miss and size
 * are the 2-norms over its rows.
 */
final class TargetRule implements TeamVectors.Range {
    private final Goal goal;
    private final double[] nearest;
    private final double[] misses;
    private final double[] sizes;
    private final double[] floors;
    private final double[] allowed;
    private final double[] aims;
    private final @Nullable TeamVectors team;

    /** The arguments of the last measurement. */
    private double tolerance;

    private double mass;
    private double[] plainMiss;
    private double[] plainSizes;

    TargetRule(Goal goal, @Nullable TeamVectors team) {
        this.team = team;
        this.goal = goal;
        nearest = new double[goal.rows()];
        misses = new double[goal.rows()];
        sizes = new double[goal.rows()];
        floors = new double[goal.rows()];
        allowed = new double[goal.rows()];
        aims = new double[goal.rows()];
        plainMiss = misses;
        plainSizes = sizes;
    }

    /**
     * Measures a point. If Σx misses a fixed total, a row has two misses: the plain one, and the one that is left once
     * x is rescaled to the total. The larger counts.
     */
    void measure(Point point, Point sized, double[] plainMiss, double tolerance) {
        this.tolerance = tolerance;
        this.plainMiss = plainMiss;
        plainSizes = sized.sizes;
        Vectors.scale(1 - goal.excess(point.ax) / goal.total().scale(), point.ax, misses);
        goal.targets().project(misses, nearest);
        mass = goal.total().fixed() ? goal.total().high() : targetedMass(sized.mass);
        if (team == null) {
            run(0, misses.length);
        } else {
            team.sum(this);
        }
        goal.targets().joinWithinRegions(aims);
        goal.targets().joinWithinRegions(allowed);
        goal.targets().joinWithinRegions(misses);
        goal.targets().joinWithinRegions(sizes);
        goal.targets().joinWithinRegions(floors);
    }

    /**
     * A column that no target touches may hold any mass, which must not loosen the targets. Those that a row touches
     * hold at most Σ|a|·|x|/least.
     */
    private double targetedMass(double whole) {
        double touched = 0;
        boolean anyScale = false;
        boolean anyRow = false;
        for (int j = 0; j < nearest.length; j++) {
            double least = goal.entries().least()[j];
            if (least > 0 && !goal.targets().isFree(j)) {
                touched += (plainSizes[j] + Math.abs(nearest[j])) / least;
                anyScale |= goal.targets().beyond(j, 0) != 0;
                anyRow = true;
            }
        }
        double found = anyRow ? Math.min(whole, touched) : whole;
        return anyScale
                ? found
                : Math.max(found, Allowances.LEAST_MASS * goal.total().scale());
    }

    /** Measures some of the rows. */
    @Override
    public double run(int from, int to) {
        double share = Allowances.share(tolerance);
        double noise = Allowances.rounding(goal.entries().columns());
        boolean limited = !goal.total().isFree();
        for (int j = from; j < to; j++) {
            misses[j] = Math.max(Math.abs(misses[j] - nearest[j]), Math.abs(plainMiss[j]));
            sizes[j] = plainSizes[j] + (goal.isRelativeToTotal(j) ? 0 : Math.abs(nearest[j]));
            double target = Math.max(Math.abs(nearest[j]), goal.targets().magnitude(j));
            double rounding = noise * (plainSizes[j] + target);
            double unresolved = limited || target == 0
                    ? Allowances.unresolved(goal.entries().least()[j], mass)
                    : 0;
            floors[j] = rounding + unresolved;
            aims[j] = share * sizes[j] + rounding + (target == 0 ? unresolved : Math.min(unresolved, share * target));
            aims[j] += tolerance * goal.total().scale() * Goal.softScale(goal.targets(), goal.total(), j);
            double leeway = leeway(j);
            allowed[j] = floors[j] + share * sizes[j];
            if (leeway > 0) {
                double most = Allowances.MAX_SHARE * Math.max(sizes[j], goal.figure(j));
                allowed[j] = floors[j] + Math.min(share * sizes[j] + leeway, most);
            }
        }
        return 0;
    }

    /**
     * Returns how far the stated target may be off by its own rounding. A constant row has no size, and is met as
     * closely as the total is.
     */
    private double leeway(int row) {
        boolean constant = goal.isRelativeToTotal(row)
                && goal.entries().min()[row] == goal.entries().max()[row];
        double granted = constant ? Double.POSITIVE_INFINITY : goal.leeway()[row];
        return goal.roundingOfOffset(row) + (granted > 0 ? Math.min(granted, goal.maxLeeway(row, tolerance)) : 0);
    }

    boolean isMet() {
        for (int j = 0; j < misses.length; j++) {
            if (!(misses[j] <= allowed[j])) {
                return false;
            }
        }
        return true;
    }

    /** Returns M: a fixed total, or else the mass of the columns that the targets touch. */
    double mass() {
        return mass;
    }

    double allowed(int row) {
        return allowed[row];
    }

    /** Returns what doubles cannot resolve of a row's sum. */
    double floor(int row) {
        return floors[row];
    }

    /**
     * The floor is a share of all the mass, beside which a ratio's denominator may vanish. So a ratio is allowed only a
     * share of its own terms.
     */
    double allowedOfRatio(int row, double denominator) {
        double terms = sizes[row] + goal.entries().least()[row] * Math.abs(denominator);
        return Math.min(allowed[row], Allowances.share(tolerance) * terms + goal.leeway()[row]);
    }

    /**
     * Returns the miss that methods try for. It does without those parts of the allowance that are often not needed.
     */
    double aim(int row) {
        return aims[row];
    }

    /** Returns a target's miss over its size. It is 0 if both are lost in rounding. */
    double relativeMiss(int row) {
        double size = Math.max(sizes[row], misses[row]);
        return size <= floors[row] + leeway(row) ? 0 : misses[row] / size;
    }
}
