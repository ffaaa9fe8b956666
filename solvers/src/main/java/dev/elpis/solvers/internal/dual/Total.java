package dev.elpis.solvers.internal.dual;

/** The range of Σx, and the size that the tolerance is relative to. */
public record Total(double low, double high, double scale) {
    public static Total exactly(double total) {
        return new Total(total, total, total);
    }

    public static Total atMost(double total) {
        return new Total(Double.NEGATIVE_INFINITY, total, total);
    }

    public static Total free(double scale) {
        return new Total(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, scale);
    }

    public boolean fixed() {
        return low == high;
    }
}
