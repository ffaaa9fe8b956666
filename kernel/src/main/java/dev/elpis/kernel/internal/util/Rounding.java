package dev.elpis.kernel.internal.util;

/** The exact errors of single operations. They turn a computed sum into bounds that hold in exact arithmetic. */
public final class Rounding {
    /** Below this size a product's error may itself underflow. */
    private static final double TINY = 1e-290;

    private Rounding() {}

    /** Returns how far the rounded {@code sum + a * b} lies from the exact one at most. It is 0 if nothing was rounded. */
    public static double error(double sum, double a, double b) {
        if (a == 0 || b == 0) {
            return 0;
        }
        double product = a * b;
        double next = sum + product;
        double taken = next - sum;
        double ofSum = (sum - (next - taken)) + (product - taken);
        return Math.abs(ofSum) + (Math.abs(product) < TINY ? Double.MIN_NORMAL : Math.abs(Math.fma(a, b, -product)));
    }

    /** Returns a number that is at least value + error, although the error is a rounded sum too. NaN gives +∞. */
    public static double above(double value, double error) {
        double bound = error == 0 ? value : Math.nextUp(value + error * (1 + 1e-6));
        return Double.isNaN(bound) ? Double.POSITIVE_INFINITY : bound;
    }

    public static double below(double value, double error) {
        return -above(-value, error);
    }

    /** A sum of products that keeps track of its rounding. */
    public static final class Sum {
        private double value;
        private double error;

        public Sum add(double a, double b) {
            error += error(value, a, b);
            value += a == 0 || b == 0 ? 0 : a * b;
            return this;
        }

        public double above() {
            return Rounding.above(value, error);
        }

        public double below() {
            return Rounding.below(value, error);
        }
    }
}
