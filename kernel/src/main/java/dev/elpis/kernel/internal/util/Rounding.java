package dev.elpis.kernel.internal.util;

/** The exact errors of single operations. They turn a computed sum into bounds that hold in exact arithmetic. */
public final class Rounding {
    /** The distance from 1 to the next double. */
    public static final double ULP = 0x1p-52;

    /** A sum that has underflowed is below this, so scaling it as if it were this never overshoots. */
    public static final double UNDERFLOW = 1e-300;

    /** exp of minus this is 0, also if the largest double multiplies it. */
    public static final double VANISHING_LOG = 1600;

    /** An x that has no upper bound is cut off at exp of this, which keeps sums of x finite. */
    public static final double MAX_LOG = 650;

    /** Below this size a product's error may itself underflow. */
    private static final double TINY = 1e-290;

    private Rounding() {}

    /**
     * Returns how far the rounded {@code sum + a * b} lies from the exact one at most. It is 0 if nothing was rounded.
     */
    public static double error(double sum, double a, double b) {
        if (a == 0 || b == 0) {
            return 0;
        }
        double product = a * b;
        return Math.abs(ofSum(sum, product))
                + (Math.abs(product) < TINY ? Double.MIN_NORMAL : Math.abs(Math.fma(a, b, -product)));
    }

    /** Returns the exact a + b less the rounded one. */
    public static double ofSum(double a, double b) {
        double sum = a + b;
        double taken = sum - a;
        return (a - (sum - taken)) + (b - taken);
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
