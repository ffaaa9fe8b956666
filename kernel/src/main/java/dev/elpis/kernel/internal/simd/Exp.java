package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.fma;

/**
 * exp(x) = 2ᵏ(1 + r + r²q(r)) with x = k ln 2 + r, where q interpolates at Chebyshev points and errs by 1.3e-17. Unlike
 * {@code lanewise(EXP)} it keeps its bits when C2 takes over. What would be subnormal becomes 0.
 */
public final class Exp {
    static final double FLUSH_BELOW = -708.396;
    /** An argument with k = −1023, whose power of two has the bits of 0. */
    static final double FLUSHED = -709.0;

    static final double LOG2_E = 1.4426950408889634;
    static final double LN2_HIGH = 0x1.62e42feep-1;
    static final double LN2_LOW = 0x1.a39ef35793c76p-33;

    /** Adding this rounds to an integer and leaves that integer in the low bits. */
    static final double ROUNDER = 0x1.8p52;

    static final double Q0 = 0.5000000000000001;
    static final double Q1 = 0.16666666666666669;
    static final double Q2 = 0.04166666666662404;
    static final double Q3 = 0.008333333333330055;
    static final double Q4 = 0.0013888888917258759;
    static final double Q5 = 0.00019841269863088255;
    static final double Q6 = 2.4801521225986432e-05;
    static final double Q7 = 2.7557268406190795e-06;
    static final double Q8 = 2.7620121717381933e-07;
    static final double Q9 = 2.5100411082014903e-08;

    private Exp() {}

    /** Returns the bits that a vector lane gives. */
    public static double of(double x) {
        if (x < FLUSH_BELOW) {
            return 0;
        }
        double rounded = fma(x, LOG2_E, ROUNDER);
        double k = rounded - ROUNDER;
        double r = fma(k, -LN2_LOW, fma(k, -LN2_HIGH, x));
        double r2 = r * r;
        double q = fma(fma(fma(Q9, r, Q8), r2, fma(Q7, r, Q6)), r2, fma(Q5, r, Q4));
        q = fma(fma(q, r2, fma(Q3, r, Q2)), r2, fma(Q1, r, Q0));
        double power = powerOfTwo(rounded);
        return fma(fma(q, r2, r), power, power);
    }

    private static double powerOfTwo(double rounded) {
        return Double.longBitsToDouble((Double.doubleToRawLongBits(rounded) + 1023) << 52);
    }

    /** What to exponentiate against: the maximum, unless all logits are −∞, where that would give NaN. */
    public static double shiftFor(double max) {
        return max == Double.NEGATIVE_INFINITY ? 0 : max;
    }

    /** The factor that brings a partial sum taken against {@code reference} to the larger reference {@code top}. */
    public static double rebase(double reference, double top) {
        return reference == Double.NEGATIVE_INFINITY ? 0 : of(reference - top);
    }
}
