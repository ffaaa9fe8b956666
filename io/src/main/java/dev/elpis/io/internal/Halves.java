package dev.elpis.io.internal;

/** Floats of 16 bits, which Java 17 has no conversion for. */
public final class Halves {
    private Halves() {}

    public static float toFloat(short bits) {
        int exponent = bits >> 10 & 0x1f;
        int fraction = bits & 0x3ff;
        float size = exponent == 0x1f
                ? (fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN)
                : Math.scalb(exponent == 0 ? 2f * fraction : 0x400 + fraction, exponent - 25);
        return bits < 0 ? -size : size;
    }
}
