package dev.elpis.io.internal.matrix;

import dev.elpis.solvers.Targets;

/** Targets as the command and Python state them: values or ranges, each with a standard error. */
public final class SoftTargets {
    private SoftTargets() {}

    /** An error of 0 leaves its target hard. */
    public static Targets of(double[] lower, double[] upper, double[] errors) {
        Targets.Builder targets = Targets.builder(lower.length);
        for (int row = 0; row < lower.length; row++) {
            if (!(errors[row] >= 0)) {
                throw new IllegalArgumentException("a standard error is " + errors[row] + "; it must not be negative");
            }
            if (errors[row] == 0) {
                targets.between(row, lower[row], upper[row]);
            } else {
                targets.softBetween(row, lower[row], upper[row], 1 / errors[row] / errors[row]);
            }
        }
        return targets.build();
    }
}
