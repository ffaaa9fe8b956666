package dev.elpis.solvers.internal.dual;

import dev.elpis.solvers.internal.targets.TargetSet;

/**
 * The targets, with the units in which a miss is measured.
 *
 * @param scales what each row is divided by in the tolerance, which is never 0
 * @param total the total or, for a problem without one, the size that Σx is expected to have
 */
public record Goal(TargetSet targets, double[] scales, double total) {
    /** Scales each row by its largest magnitude, and the rows of a ball or cone by their common one. */
    public static Goal of(TargetSet targets, double[] magnitudes, double total) {
        double[] scales = magnitudes.clone();
        targets.levelWithinRegions(scales);
        for (int j = 0; j < scales.length; j++) {
            // An empty row has no units of its own, so it takes those of its target.
            double miss = Math.max(targets.lower(j), -targets.upper(j));
            if (scales[j] == 0) {
                scales[j] = miss > 0 ? miss / total : 1;
            }
        }
        return new Goal(targets, scales, total);
    }

    public int rows() {
        return scales.length;
    }

    /** Returns the norm of a change in Ax, with the rows scaled and per unit of the total. */
    public double scaledNorm(double[] change) {
        double sum = 0;
        for (int j = 0; j < scales.length; j++) {
            double scaled = change[j] / (scales[j] * total);
            sum += scaled * scaled;
        }
        return Math.sqrt(sum);
    }

    /** Returns the norm of the multipliers of the scaled rows. */
    public double dualNorm(double[] lambda) {
        double sum = 0;
        for (int j = 0; j < scales.length; j++) {
            sum += (lambda[j] * scales[j]) * (lambda[j] * scales[j]);
        }
        return Math.sqrt(sum);
    }
}
