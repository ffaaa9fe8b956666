package dev.elpis.solvers.internal.model;

import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import java.util.Optional;

/**
 * Finds rows such as 1.7e9 + (0, 1, 2). Under a fixed total a constant can be taken out of a row, and it must be: the
 * logits and the curvature would otherwise lose their digits to it.
 */
public final class Centring {
    /** A row is centred if its target, per unit of the total, lies within this share of one of its extreme entries. */
    private static final double NEAR = 0x1p-10;

    /** Centring fills a row, so one that is sparser than this is left alone. */
    private static final double MIN_FILL = 0.125;

    private Centring() {}

    /**
     * Returns what to subtract from each row, or nothing if no row needs it. The paper's methods take their rows as
     * they are.
     */
    public static Optional<double[]> centres(Goal goal, Monitor monitor) {
        return monitor.settings().method != Method.AUTO || monitor.stopped()
                ? Optional.empty()
                : Optional.of(centres(goal)).filter(centres -> Vectors.norm(centres) > 0);
    }

    /** Returns what to subtract from each row. */
    public static double[] centres(Goal goal) {
        double[] centres = new double[goal.rows()];
        RowProfile.Ranges entries = goal.entries();
        for (int j = 0; j < centres.length; j++) {
            // An oracle that meets the total by itself meets a constant row with it, so that is not worth a copy.
            boolean harmless = entries.min()[j] == entries.max()[j]
                    && !goal.totalIsRow()
                    && goal.targets().isRange(j);
            if (goal.isRelativeToTotal(j) && entries.fill()[j] >= MIN_FILL && !harmless) {
                centres[j] = centre(goal, j);
            }
        }
        return centres;
    }

    public static boolean isNearlyConstant(RowProfile.Ranges entries, int row) {
        return entries.max()[row] - entries.min()[row] < NEAR * entries.least()[row];
    }

    /** The least magnitude finds an offset that has outliers above it and zeros below it. */
    private static double centre(Goal goal, int row) {
        RowProfile.Ranges entries = goal.entries();
        double low = goal.targets().landmark(row, false) / goal.total().high();
        double high = goal.targets().landmark(row, true) / goal.total().high();
        double least = entries.least()[row];
        if (isNearlyConstant(entries, row)) {
            return Math.copySign(least, entries.min()[row]);
        }
        for (int k = 0; k < 4; k++) {
            double entry = k == 0 ? entries.min()[row] : k == 1 ? entries.max()[row] : k == 2 ? least : -least;
            if (Math.min(Math.abs(low - entry), Math.abs(high - entry)) < NEAR * Math.abs(entry)) {
                return entry;
            }
        }
        return 0;
    }
}
