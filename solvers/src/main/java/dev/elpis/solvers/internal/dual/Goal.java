package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;

/**
 * The targets, with all that is needed to say how well they are met.
 *
 * @param targets the targets of the rows after centring
 * @param offsets what centring has subtracted from the entries of each row
 * @param scales the largest magnitude in each of the user's rows, which is never 0
 * @param entries the entries after centring, except that no row's least entry has grown by it
 * @param totalIsRow whether the last row is Σx; otherwise the oracle meets the total by itself
 */
public record Goal(
        TargetSet targets,
        double[] offsets,
        double[] scales,
        RowProfile.Spread entries,
        Total total,
        boolean totalIsRow) {
    /** Returns the goal of rows that are not centred. */
    public static Goal of(TargetSet targets, RowProfile.Spread entries, Total total, boolean totalIsRow) {
        return new Goal(
                targets, new double[targets.rows()], magnitudes(targets, entries, total), entries, total, totalIsRow);
    }

    /** Returns each row's largest magnitude. The rows of a ball or cone get their common one. */
    static double[] magnitudes(TargetSet targets, RowProfile.Spread entries, Total total) {
        double[] scales = new double[targets.rows()];
        Arrays.setAll(scales, entries::magnitude);
        targets.levelWithinRegions(scales);
        for (int j = 0; j < scales.length; j++) {
            // An empty row has no units of its own, so it takes those of its target.
            double miss = Math.max(targets.lower(j), -targets.upper(j));
            if (scales[j] == 0) {
                scales[j] = miss > 0 ? miss / total.scale() : 1;
            }
        }
        return scales;
    }

    public Goal centred(double[] centres, RowProfile.Spread centredEntries) {
        RowProfile.Spread moved = new RowProfile.Spread(
                centredEntries.min(),
                centredEntries.max(),
                centredEntries.least().clone(),
                centredEntries.fill(),
                entries.columns());
        Arrays.setAll(moved.least(), j -> Math.min(entries.least()[j], moved.least()[j]));
        return new Goal(targets.centred(centres, total.high()), centres, scales, moved, total, totalIsRow);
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

    /** Returns the norm of the multipliers of rows that are divided by the scales. */
    public static double dualNorm(double[] lambda, double[] by) {
        double sum = 0;
        for (int j = 0; j < by.length; j++) {
            sum += (lambda[j] * by[j]) * (lambda[j] * by[j]);
        }
        return Math.sqrt(sum);
    }
}
