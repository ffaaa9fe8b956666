package dev.elpis.solvers.internal.method.descent;

import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Goal;
import java.util.stream.IntStream;

/**
 * Scales each row by the entries that carry mass at the current point. A row's largest entry is a poor unit if it is an
 * outlier that x avoids: damping and barriers that are measured by it would swamp the rest of the row.
 */
final class RowScales {
    /**
     * A row is scaled by this many standard deviations at most, so that rows without outliers keep their largest entry.
     */
    private static final double DEVIATIONS = 100;

    /** A scale changes only if it is off by this factor, since each change disturbs the other parts. */
    private static final double INERTIA = 10;

    private static final double GROWTH = 1.5;

    private final Dual dual;
    private final double[] largest;
    private final double[] wanted;
    private final boolean anyWideRow;

    /**
     * The factor by which a scale must be too large. It grows with every change, so that scales cannot cycle for ever.
     */
    private double reluctance = INERTIA;

    RowScales(Dual dual) {
        this.dual = dual;
        largest = dual.scales.clone();
        wanted = new double[largest.length];
        anyWideRow = IntStream.range(0, largest.length).anyMatch(j -> largest[j] > INERTIA * least(j));
    }

    private double least(int row) {
        double least = dual.profile.entries().least()[row];
        return least == 0 ? 0 : Math.max(least, Goal.softScale(dual.targets, dual.goal.total(), row));
    }

    /** Adapts the dual's scales to a point with the given errors, and returns whether any of them changed. */
    boolean adapt(Iterate at, double[] errors) {
        if (!anyWideRow) {
            return false;
        }
        for (int j = 0; j < wanted.length; j++) {
            double deviation = Math.sqrt(at.curvature[j] / dual.total) + Math.abs(errors[j]) / dual.total;
            wanted[j] = least(j) == 0 ? 0 : Math.min(largest[j], Math.max(least(j), DEVIATIONS * deviation));
        }
        dual.targets.levelWithinRegions(wanted);
        boolean changed = false;
        for (int j = 0; j < wanted.length; j++) {
            if (wanted[j] > 0 && (wanted[j] > INERTIA * dual.scales[j] || reluctance * wanted[j] < dual.scales[j])) {
                dual.scales[j] = wanted[j];
                changed = true;
            }
        }
        reluctance *= changed ? GROWTH : 1;
        return changed;
    }
}
