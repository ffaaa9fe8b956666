package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.util.Rounding;

/**
 * The numbers that decide a status, each with its formula. docs/methods.md states the same rules under "What optimal
 * means". Here tol is the tolerance, T the total, M the mass of the answer, and s the size of a target.
 */
public final class Allowances {
    /**
     * No target may be missed by more than s/21. The size of a count is about its target plus its sum, so this is a
     * tenth of the target.
     */
    public static final double MAX_SHARE = 1.0 / 21;

    /** If all targets are 0 and x vanishes with them, M is taken to be at least this share of the prior's mass. */
    public static final double LEAST_MASS = 1e-30;

    /** Two totals are the same figure, rounded in two ways, if |a − b| ≤ SAME_TOTAL·max(a, b). */
    public static final double SAME_TOTAL = 1e-9;

    /** The bounds on x leave room for the total unless their sum misses it by more than SUM_OF_BOUNDS·T. */
    public static final double SUM_OF_BOUNDS = 1e-12;

    /** Where the total is met in closed form, |Σx − T| ≤ CLOSED_FORM_TOTAL·T, even with 2³¹ columns. */
    public static final double CLOSED_FORM_TOTAL = 1e-10;

    /**
     * A proof whose excess is below CLEAR_PROOF times its terms may be rounding, so it must hold in exact arithmetic to
     * end a solve.
     */
    public static final double CLEAR_PROOF = 1e-13;

    /** f(x) and the f that λ implies must agree to SAME_OBJECTIVE times their terms, or the answer is not x(λ). */
    public static final double SAME_OBJECTIVE = 1e-8;

    /** Trips or cells below UNCOMPARED·T are not compared with their formula. */
    public static final double UNCOMPARED = 1e-18;

    /**
     * The sums of a plan that has too many pairs to add up may have a proved relative error of SUMS_OF_PLAN·tol, which
     * is a tenth of each margin's share.
     */
    public static final double SUMS_OF_PLAN = 10;

    private Allowances() {}

    /** Returns the share of its size by which a target may be missed: min(100·tol, 1/21). */
    public static double share(double tolerance) {
        return Math.min(100 * tolerance, MAX_SHARE);
    }

    /**
     * Returns the relative rounding of a sum of n terms, with that of the user's own calculation of a target: 2⁻⁵²·(32
     * + √n).
     */
    public static double rounding(long terms) {
        return Rounding.ULP * (32 + Math.sqrt(terms));
    }

    /** The same for terms that may all round alike, as equal weights do: 2⁻⁵²·(32 + n). */
    public static double roundingAtWorst(long terms) {
        return Rounding.ULP * (32 + terms);
    }

    /**
     * Returns the share of an absolute ε that a ratio with this denominator is allowed: min(1,
     * 1000·|denominator|/Σ|x|).
     */
    public static double shareOfEps(double denominator, double mass) {
        return Math.min(1, 1e3 * Math.abs(denominator) / mass);
    }

    /** Returns the miss that vanishes beside the whole mass, for a row with this least entry: 2⁻⁵²·least·M. */
    public static double unresolved(double leastEntry, double mass) {
        return Rounding.ULP * leastEntry * mass;
    }

    /**
     * Returns by what share a cell may differ from its formula, if the terms of its logarithm add up to this magnitude:
     * 1e-8 + 2⁻⁴⁶·terms.
     */
    public static double cell(double terms) {
        return 1e-8 + 64 * Rounding.ULP * terms;
    }

    /**
     * Returns by what share the sum of a plan or a table may miss the total that its margins fix: tol, or its rounding
     * in closed form.
     */
    public static double total(double tolerance) {
        return Math.max(Math.min(tolerance, MAX_SHARE), CLOSED_FORM_TOTAL);
    }

    /**
     * Returns how much of a typical ln x rounding may leave in doubt: √(tol/10). The square of that is an error in the
     * gap.
     */
    public static double doubt(double tolerance) {
        return Math.sqrt(tolerance / 10);
    }

    /**
     * Returns whether a stalled solve should be restated around its multipliers, because this much of ln x is in doubt:
     * more than tol/16.
     */
    public static boolean isCoarse(double doubt, double tolerance) {
        return doubt > tolerance / 16;
    }

    /** Returns the part of the gap that the allowed misses need not explain: 10·tol·M. */
    public static double gap(double tolerance, double mass) {
        return 10 * tolerance * mass;
    }

    /**
     * Returns the negative gap beyond which the targets hardly determine x, so that an optimal answer gets a note:
     * 1000·tol·(M + |f|).
     */
    public static double remarkableGap(double tolerance, double mass, double objective) {
        return 1000 * tolerance * (mass + Math.abs(objective));
    }

    /**
     * Returns how far a last step in x may change any [Aᵀλ]ᵢ: 1e-9, or 2⁻⁴⁶·‖λ‖ in scaled units if that is more, but
     * never more than 1e-5. Its square is an error in the gap.
     */
    public static double lastStep(double dualNorm) {
        return Math.min(1e-5, Math.max(1e-9, 64 * Rounding.ULP * dualNorm));
    }
}
