package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;

/**
 * The targets, with all that is needed to say how well they are met.
 *
 * @param targets the targets of the rows after centring
 * @param offsets what centring has subtracted from the entries of each row
 * @param scales the largest magnitude in each row after centring, or before it if the row is constant. It is never 0
 * @param entries the entries after centring, except that no row's least entry has grown by it
 * @param totalIsRow whether the last row is Σx; otherwise the oracle meets the total by itself
 * @param leeway how much more than usual each row may be missed, because its target clashes with others by its
 *     rounding. Presolve and the method fill it in, and no entry passes {@link #maxLeeway}
 */
public record Goal(
        TargetSet targets,
        double[] offsets,
        double[] scales,
        RowProfile.Ranges entries,
        Total total,
        boolean totalIsRow,
        double[] leeway) {
    public Goal(
            TargetSet targets,
            double[] offsets,
            double[] scales,
            RowProfile.Ranges entries,
            Total total,
            boolean totalIsRow) {
        this(targets, offsets, scales, entries, total, totalIsRow, new double[scales.length]);
    }

    /** Returns how far a rounded target may be off. */
    public double maxLeeway(int row, double tolerance) {
        return tolerance * figure(row);
    }

    /**
     * Returns the magnitude of a target as the user stated it. A constant that is added to a row must not count, so the
     * row's range caps it, unless the row is constant and only restates the total.
     */
    public double figure(int row) {
        double bound = targets.lower(row) > Double.NEGATIVE_INFINITY ? targets.lower(row) : targets.upper(row);
        double stated = Math.abs(bound + offsets[row] * total.scale());
        double range = (entries.max()[row] - entries.min()[row]) * total.scale();
        return !Double.isFinite(stated) ? 0 : range > 0 ? Math.min(stated, range) : stated;
    }

    /** Returns the rounding of the part of a target that centring has taken out. */
    public double roundingOfOffset(int row) {
        return offsets[row] == 0 ? 0 : Allowances.rounding(entries.columns()) * Math.abs(offsets[row]) * total.scale();
    }

    /** Returns the size of entries at which a soft row's curvature equals that of its penalty, or 0 for a hard row. */
    public static double softScale(TargetSet targets, Total total, int row) {
        return targets.weight(row) > 0 ? 1 / Math.sqrt(targets.weight(row)) / Math.sqrt(total.scale()) : 0;
    }
    /** Returns the goal of rows that are not centred. */
    public static Goal of(TargetSet targets, RowProfile.Ranges entries, Total total, boolean totalIsRow) {
        return new Goal(
                targets, new double[targets.rows()], magnitudes(targets, entries, total), entries, total, totalIsRow);
    }

    /**
     * Returns each row's largest magnitude, or for a soft row its standard error if that is more. The rows of a ball or
     * cone get their common one.
     */
    static double[] magnitudes(TargetSet targets, RowProfile.Ranges entries, Total total) {
        double[] scales = new double[targets.rows()];
        for (int j = 0; j < scales.length; j++) {
            scales[j] = Math.max(entries.magnitude(j), softScale(targets, total, j));
        }
        targets.levelWithinRegions(scales);
        for (int j = 0; j < scales.length; j++) {
            // An empty row has no units of its own, so it takes those of its target.
            if (scales[j] == 0) {
                double miss = Math.max(targets.lower(j), -targets.upper(j));
                scales[j] = miss > 0 ? miss / total.scale() : 1;
            }
        }
        return scales;
    }

    public Goal centred(double[] centres, RowProfile.Ranges centred) {
        double[] least = Vectors.of(rows(), j -> Math.min(entries.least()[j], centred.least()[j]));
        RowProfile.Ranges moved =
                new RowProfile.Ranges(centred.min(), centred.max(), least, centred.fill(), entries.columns());
        TargetSet near = targets.centred(centres, total.high());
        double[] narrower = magnitudes(near, moved, total);
        Arrays.setAll(narrower, j -> moved.magnitude(j) == 0 && targets.isRange(j) ? scales[j] : narrower[j]);
        return new Goal(near, centres, narrower, moved, total, totalIsRow);
    }

    /**
     * Records that a constant of this size has already been taken out of the last row and its target, and returns this
     * goal.
     */
    public Goal withLastOffset(double offset) {
        int last = rows() - 1;
        if (offset != 0) {
            offsets[last] = offset;
            scales[last] = entries.magnitude(last) == 0 ? Math.abs(offset) : scales[last];
        }
        return this;
    }

    Goal with(TargetSet otherTargets) {
        return new Goal(otherTargets, offsets, scales, entries, total, totalIsRow);
    }

    public int rows() {
        return scales.length;
    }

    /** Returns whether the size of a row is measured from its target per unit of the total, rather than from 0. */
    public boolean isRelativeToTotal(int row) {
        return total.fixed() && !(totalIsRow && row == rows() - 1);
    }

    /** Returns by how much Σx exceeds a fixed total. */
    public double excess(double[] ax) {
        return totalIsRow && total.fixed() ? ax[rows() - 1] - total.high() : 0;
    }

    /** Returns the norm of a change in Ax, with the rows divided by the scales and per unit of the total. */
    public double scaledNorm(double[] change, double[] by) {
        double sum = 0;
        for (int j = 0; j < by.length; j++) {
            double scaled = change[j] / (by[j] * total.scale());
            sum += scaled * scaled;
        }
        return Math.sqrt(sum);
    }

    /**
     * Returns the norm of misses in the rows' own scales, less the rounding of their offsets and per unit of a mass.
     */
    public double residualNorm(double[] misses, double mass) {
        double sum = 0;
        for (int j = 0; j < scales.length; j++) {
            double beyond = Math.abs(misses[j]) - roundingOfOffset(j);
            double scaled = beyond <= 0 ? 0 : beyond / (scales[j] * mass);
            sum += scaled * scaled;
        }
        return Math.sqrt(sum);
    }

    /** Returns the norm of the multipliers of rows that are divided by the scales. */
    public static double dualNorm(double[] lambda, double[] by) {
        double sum = 0;
        for (int j = 0; j < by.length; j++) {
            sum += (lambda[j] * by[j]) * (lambda[j] * by[j]);
        }
        return Math.sqrt(sum);
    }
}
