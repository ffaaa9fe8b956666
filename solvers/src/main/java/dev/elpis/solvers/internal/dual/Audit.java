package dev.elpis.solvers.internal.dual;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What was measured on the answer itself, after it was formed. Where the user's targets are the rows of the dual, the
 * audit has also replaced Ax in the evidence.
 *
 * @param objective the objective without the evidence's offset and the penalties of soft targets; NaN if the answer's
 *     form was checked in its place
 * @param magnitude the sum of the magnitudes of the objective's terms
 * @param doubt how much of a typical ln x the rounding of its prior or its cost leaves in doubt
 * @param misses the targets that the user stated in other terms than the dual's rows
 * @param fault what else is wrong with the answer, if anything
 * @param mismatch the likely cause if the objective differs from the one that the multipliers imply
 */
public record Audit(
        double objective,
        double magnitude,
        double doubt,
        List<Miss> misses,
        @Nullable String fault,
        String mismatch) {
    public static final String INTERNAL = "the answer does not match its multipliers, which is a fault in Elpis";

    /**
     * By how much a target is missed, in the units of its row. A ratio's miss is multiplied by its denominator.
     *
     * @param rounding how much of the miss may come from measuring it
     * @param denominator that of a ratio, or NaN for a total
     */
    public record Miss(String name, double amount, double rounding, double denominator) {}

    /**
     * Returns the audit of an answer whose sums are in the evidence, and whose objective follows from its multipliers.
     */
    public static Audit withFault(@Nullable String fault) {
        return new Audit(Double.NaN, 0, 0, List.of(), fault, INTERNAL);
    }

    /** Returns this audit with more doubt. */
    public Audit doubting(double more) {
        return new Audit(objective, magnitude, doubt + more, misses, fault, mismatch);
    }

    /** Returns this audit for an objective that is larger by a power of two. */
    Audit scaled(int exponent) {
        return new Audit(
                Math.scalb(objective, exponent), Math.scalb(magnitude, exponent), doubt, misses, fault, mismatch);
    }

    /** Returns the audit that goes with a claim or with a broken-off solve, where there is no answer to certify. */
    public static Audit ofNothing() {
        return withFault(Stop.REFUTED.cause());
    }
}
