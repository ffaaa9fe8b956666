package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.fma;

/**
 * 2⁶⁰·2ˣ in single precision, for x ≤ 0. With x = k + r it is 2⁶⁰⁺ᵏ times the Taylor polynomial of 2ʳ, which errs by
 * 2e-7.
 */
final class FloatExp {
    /** Below this the result is 0. */
    static final float FLOOR = -100;
    /** An argument whose power of two has the bits of 0. */
    static final float FLUSHED = -127 - 60;
    /** Adding this rounds to an integer, and leaves the exponent of the power in the low bits. */
    static final float ROUNDER = 0x1.8p23f - FLUSHED;

    static final float Q1 = 0.6931472f;
    static final float Q2 = 0.2402265f;
    static final float Q3 = 0.05550411f;
    static final float Q4 = 0.009618129f;
    static final float Q5 = 0.0013333558f;
    static final float Q6 = 1.540353e-4f;

    private FloatExp() {}

    /** Returns the bits that a vector lane gives. */
    static float of(float x) {
        if (x < FLOOR) {
            return 0;
        }
        float rounded = x + ROUNDER;
        float r = x - (rounded - ROUNDER);
        float q = fma(fma(fma(fma(fma(Q6, r, Q5), r, Q4), r, Q3), r, Q2), r, Q1);
        float power = Float.intBitsToFloat(Float.floatToRawIntBits(rounded) << 23);
        return fma(q * r, power, power);
    }
}
