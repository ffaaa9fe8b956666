package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Clash;
import dev.elpis.solvers.internal.text.Words;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/**
 * A direction y that is said to prove the targets infeasible, with the means to check it and to explain it.
 *
 * @param targets the targets in the user's own numbers
 * @param support bounds ⟨y,Ax⟩ over the user's own domain, in exact arithmetic
 * @param names what the rows are called unless the reader has other names for them
 */
public record Claim(
        double[] direction,
        TargetSet targets,
        ToDoubleFunction<double[]> support,
        IntFunction<String> names,
        Wording wording) {
    private static final int MAX_NAMED = 12;
    private static final double MAX_ROUNDING = 1e-4;

    /** Puts a proven claim into words. */
    public interface Wording extends Clash {
        /** {@code distance} is how far the targets must move at least. */
        String describe(double distance, IntFunction<String> name);
    }

    /** Returns the words for several rows that cannot be met together. */
    public static Wording clash(int[] rows) {
        return (distance, name) -> "these targets cannot all be met: "
                + Words.some(rows.length, MAX_NAMED, k -> name.apply(rows[k]))
                + "; they must move by at least " + Words.number(distance);
    }

    /**
     * Returns advice for a clash of this size, relative to the total, if it is small enough to come from rounding;
     * otherwise "".
     */
    public static String remedy(double relative) {
        return relative > MAX_ROUNDING
                ? ""
                : "; if they are rounded figures, give more digits, or a tolerance of "
                        + Words.number(Math.max(1e-8, Math.pow(10, Math.ceil(Math.log10(3 * relative)))), 1)
                        + " or more";
    }

    public Claim naming(IntFunction<String> otherNames) {
        return new Claim(direction, targets, support, otherNames, wording);
    }

    /** Returns this claim with some more words at its end. */
    public Claim adding(String words) {
        return new Claim(
                direction, targets, support, names, (distance, name) -> wording.describe(distance, name) + words);
    }

    /** Returns those of the first {@code count} rows in which y is not 0. */
    public static int[] rowsOf(double[] y, int count) {
        return Indices.where(count, row -> y[row] != 0);
    }
}
