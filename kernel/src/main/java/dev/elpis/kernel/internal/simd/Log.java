package dev.elpis.kernel.internal.simd;

/**
 * ln x = k ln 2 + 2 atanh s, with x = 2ᵏm and s = (m − 1)/(m + 1). Like {@link Exp}, it gives the same bits on every
 * JVM. {@code StrictMath.log} does so too, but on JDK 17 it is a native call that takes several times as long.
 */
public final class Log {
    /** The bits of √½. Taking them off before the exponent is read leaves m between √½ and √2. */
    static final long ROOT_HALF = 0x3fe6a09e667f3bcdL;

    private Log() {}

    /** Returns ln x within 3 ulp. */
    public static double of(double x) {
        if (!(x >= Double.MIN_NORMAL && x < Double.POSITIVE_INFINITY)) {
            return StrictMath.log(x);
        }
        long bits = Double.doubleToRawLongBits(x);
        long k = bits - ROOT_HALF >> 52;
        double f = Double.longBitsToDouble(bits - (k << 52)) - 1;
        double s = f / (2 + f);
        double z = s * s;
        double z2 = z * z;
        double high =
                (2.0 / 11 + z * (2.0 / 13)) + z2 * ((2.0 / 15 + z * (2.0 / 17)) + z2 * (2.0 / 19 + z * (2.0 / 21)));
        double series = z * ((2.0 / 3 + z * (2.0 / 5)) + z2 * ((2.0 / 7 + z * (2.0 / 9)) + z2 * high));
        // 2s equals f − sf, which keeps the leading term exact.
        return k * Exp.LN2_HIGH + (f - (s * (f - series) - k * Exp.LN2_LOW));
    }
}
