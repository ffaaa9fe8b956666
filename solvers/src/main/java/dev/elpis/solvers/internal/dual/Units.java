package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;

/**
 * The units in which a problem is solved, as exponents of two, so that changing to them and back is exact. They keep
 * squares and products of extreme rows, totals and objectives within the range of doubles.
 *
 * @param rows the unit of each row's entries
 * @param mass the unit of x
 * @param objective the unit of f
 */
public record Units(int[] rows, int mass, int objective) {
    /** Numbers within 2⁻⁶⁴ to 2⁶⁴ keep their unit, which spares a copy of the matrix. */
    private static final int ORDINARY = 64;

    /** Returns the exponent of the unit for numbers of about this size. */
    public static int exponent(double size) {
        int exponent = Math.getExponent(size);
        return Math.abs(exponent) > ORDINARY ? exponent : 0;
    }

    /** Returns the user's own units. */
    public static Units plain(int rows) {
        return new Units(new int[rows], 0, 0);
    }

    public boolean changeRows() {
        return Indices.first(rows.length, row -> rows[row] != 0) >= 0;
    }

    public boolean arePlain() {
        return mass == 0 && objective == 0 && !changeRows();
    }

    /** Returns a goal in these units. */
    public Goal apply(Goal goal) {
        if (arePlain()) {
            return goal;
        }
        int[] ofEntries = Indices.map(rows, exponent -> -exponent);
        return new Goal(
                goal.targets().scaled(Indices.map(ofEntries, exponent -> exponent - mass), -objective),
                times(goal.offsets(), -1, 0),
                times(goal.scales(), -1, 0),
                goal.entries().scaled(ofEntries),
                goal.total().scaled(-mass),
                goal.totalIsRow());
    }

    /** Returns the first few multipliers of the user's rows in these units. */
    public double[] multipliers(double[] stated) {
        return times(stated, 1, mass - objective);
    }

    /** The inverse of {@link #multipliers}. */
    public double[] statedMultipliers(double[] lambda) {
        return times(lambda, -1, objective - mass);
    }

    /** Returns a direction over the user's rows. Its length does not matter. */
    public double[] statedDirection(double[] direction) {
        return times(direction, -1, 0);
    }

    /** Returns sums of the rows in the user's units. */
    public double[] statedSums(double[] sums) {
        return times(sums, 1, mass);
    }

    /** Returns evidence in the user's units, for a goal that was stated in these. */
    public Evidence undo(Evidence evidence) {
        return undo(
                evidence,
                new Units(Indices.map(rows, exponent -> -exponent), -mass, -objective).apply(evidence.goal()));
    }

    /**
     * Returns evidence in the user's units. {@code stated} is the goal before {@link #apply}, and gets the leeway that
     * was granted.
     */
    public Evidence undo(Evidence evidence, Goal stated) {
        if (arePlain()) {
            return evidence;
        }
        Vectors.copy(times(evidence.goal().leeway(), 1, mass), stated.leeway());
        Point own = evidence.point();
        Point point = new Point(statedMultipliers(own.lambda));
        Vectors.copy(times(own.ax, 1, mass), point.ax);
        Vectors.copy(times(own.sizes, 1, mass), point.sizes);
        point.psi = Math.scalb(own.psi, objective);
        point.mass = Math.scalb(own.mass, mass);
        point.sized = own.sized;

        double[] duals = statedMultipliers(evidence.duals());
        double offset = Math.scalb(evidence.offset(), objective);
        return new Evidence(
                stated, point, duals, offset, evidence.claim(), evidence.audit().scaled(objective));
    }

    /** Returns a snapshot in the user's units. */
    public Snapshot undo(Snapshot own) {
        return new Snapshot(
                statedMultipliers(own.duals()), Math.scalb(own.value(), objective), Math.scalb(own.gap(), objective));
    }

    /** Multiplies each value by a power of its row's unit, and by 2^common. */
    private double[] times(double[] values, int power, int common) {
        return Vectors.of(values.length, j -> Math.scalb(values[j], power * rows[j] + common));
    }
}
