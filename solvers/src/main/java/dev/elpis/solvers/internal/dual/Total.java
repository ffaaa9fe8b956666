package dev.elpis.solvers.internal.dual;

/** The range of Σx, and the size of Σx that methods measure their errors by. */
public record Total(double low, double high, double scale) {
    /** No target on Σx. The normal form finds its scale. */
    public static final Total FREE = new Total(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 1);

    public static Total exactly(double total) {
        return new Total(total, total, total);
    }

    public static Total atMost(double total) {
        return new Total(Double.NEGATIVE_INFINITY, total, total);
    }

    public Total withScale(double other) {
        return new Total(low, high, other);
    }

    /** Returns this total times a power of two. */
    public Total scaled(int exponent) {
        return new Total(Math.scalb(low, exponent), Math.scalb(high, exponent), Math.scalb(scale, exponent));
    }

    public boolean isFree() {
        return high == Double.POSITIVE_INFINITY;
    }

    public boolean fixed() {
        return low == high;
    }
}
