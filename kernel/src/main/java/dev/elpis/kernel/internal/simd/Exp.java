package dev.elpis.kernel.internal.simd;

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

    /** Without fused multiply-add, which the scalar backend cannot count on. */
    static double plain(double x) {
        if (!(x >= FLUSH_BELOW)) {
            return x < FLUSH_BELOW ? 0 : x;
        }
        double rounded = x * LOG2_E + ROUNDER;
        double k = rounded - ROUNDER;
        double r = x - k * LN2_HIGH - k * LN2_LOW;
        double r2 = r * r;
        double high = (Q4 + Q5 * r) + r2 * ((Q6 + Q7 * r) + r2 * (Q8 + Q9 * r));
        double q = (Q0 + Q1 * r) + r2 * ((Q2 + Q3 * r) + r2 * high);
        return (1 + (r + r2 * q)) * powerOfTwo(rounded);
    }

    /** The same bits as a vector lane, so that equal logits get equal weights in the tail of a loop too. */
    static double fused(double x) {
        if (x < FLUSH_BELOW) {
            return 0;
        }
        double rounded = Math.fma(x, LOG2_E, ROUNDER);
        double k = rounded - ROUNDER;
        double r = Math.fma(k, -LN2_LOW, Math.fma(k, -LN2_HIGH, x));
        double r2 = r * r;
        double q = Math.fma(Math.fma(Math.fma(Q9, r, Q8), r2, Math.fma(Q7, r, Q6)), r2, Math.fma(Q5, r, Q4));
        q = Math.fma(Math.fma(q, r2, Math.fma(Q3, r, Q2)), r2, Math.fma(Q1, r, Q0));
        double power = powerOfTwo(rounded);
        return Math.fma(Math.fma(q, r2, r), power, power);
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
        return reference == Double.NEGATIVE_INFINITY ? 0 : plain(reference - top);
    }
}
