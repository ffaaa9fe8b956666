package dev.elpis.solvers.internal.dual;

import java.util.Arrays;

/**
 * What a listener sees of a point. Each model restates it for the user's problem, as it does the answer, but without a
 * pass.
 *
 * @param value that of the dual function at the multipliers
 */
public record Snapshot(double[] duals, double value, double gap) {
    /** Returns this snapshot for an objective that is larger by a constant. */
    public Snapshot plus(double constant) {
        return new Snapshot(duals, value + constant, gap);
    }

    /** Returns this snapshot with only so many multipliers. */
    public Snapshot first(int rows) {
        return with(Arrays.copyOf(duals, rows));
    }

    public Snapshot with(double[] otherDuals) {
        return new Snapshot(otherDuals, value, gap);
    }
}
