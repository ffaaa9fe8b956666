package dev.elpis.io.internal.matrix;

import dev.elpis.solvers.Targets;

/** Targets as the command and Python state them: values, each with a standard error. */
public final class SoftTargets {
    private SoftTargets() {}

    /** An error of 0 leaves its target hard. */
    public static Targets of(double[] values, double[] errors) {
        Targets.Builder targets = Targets.builder(values.length);
        for (int row = 0; row < values.length; row++) {
            if (!(errors[row] >= 0)) {
                throw new IllegalArgumentException("a standard error is " + errors[row] + "; it must not be negative");
            }
            if (errors[row] == 0) {
                targets.equalTo(row, values[row]);
            } else {
                targets.soft(row, values[row], 1 / errors[row] / errors[row]);
            }
        }
        return targets.build();
    }
}
