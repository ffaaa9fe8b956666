package dev.elpis.kernel.internal.util;

import org.jspecify.annotations.Nullable;

/** Argument checks whose messages name the argument and the cause. */
public final class Checks {
    /** Differences of two log priors must not overflow. */
    private static final double MAX_LOG_PRIOR = 1e300;

    /** The longest array that every JVM can make. */
    public static final int MAX_LENGTH = Integer.MAX_VALUE - 8;

    private Checks() {}

    public static void size(String name, long size, int limit) {
        if (size < 0 || size > limit) {
            throw new IllegalArgumentException(name + " must be from 0 to " + limit + ", not " + size);
        }
    }

    public static void that(boolean holds, String message) {
        if (!holds) {
            throw new IllegalArgumentException(message);
        }
    }

    public static void length(String name, int actual, int expected) {
        if (actual != expected) {
            throw new IllegalArgumentException(name + " has " + actual + " entries, but " + expected + " are needed");
        }
    }

    public static double positive(String name, double value) {
        if (!(value > 0 && value < Double.POSITIVE_INFINITY)) {
            throw new IllegalArgumentException(name + " must be positive and finite, not " + value);
        }
        return value;
    }

    public static void index(String name, int index, int size) {
        if (index < 0 || index >= size) {
            throw new IllegalArgumentException(name + " index " + index + " is outside 0 to " + (size - 1));
        }
    }

    public static void finite(String name, double[] values) {
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                throw bad(name, i, values[i], "finite");
            }
        }
    }

    public static void nonNegative(String name, double[] values) {
        for (int i = 0; i < values.length; i++) {
            if (!(values[i] >= 0 && values[i] < Double.POSITIVE_INFINITY)) {
                throw bad(name, i, values[i], "finite and not negative");
            }
        }
    }

    public static void logPrior(double[] values) {
        for (int i = 0; i < values.length; i++) {
            if (!(Math.abs(values[i]) <= MAX_LOG_PRIOR) && values[i] != Double.NEGATIVE_INFINITY) {
                throw bad("logPrior", i, values[i], "from -1e300 to 1e300, or -Infinity");
            }
        }
    }

    /** Checks the offsets of a compressed matrix against the arrays that they point into. */
    public static void offsets(String name, int[] starts, int count, int[] index, double @Nullable [] values) {
        that(count >= 0, "a matrix cannot have a negative size");
        size("the number of rows or columns", count, MAX_LENGTH);
        length(name, starts.length, count + 1);
        if (starts[0] != 0) {
            throw new IllegalArgumentException(name + "[0] is " + starts[0] + "; it must be 0");
        }
        for (int i = 0; i < count; i++) {
            if (starts[i + 1] < starts[i]) {
                throw new IllegalArgumentException(name + " decreases at position " + (i + 1));
            }
        }
        if (index.length < starts[count]) {
            length("the index array", index.length, starts[count]);
        }
        if (values != null && values.length < starts[count]) {
            length("values", values.length, starts[count]);
        }
    }

    /** Checks the arrays of the product y = Ax with an A of the given shape. */
    public static void product(double[] x, int columns, double[] y, int rows) {
        length("the input vector", x.length, columns);
        length("the output vector", y.length, rows);
        that(x != y, "the input and the output must be different arrays");
    }

    private static IllegalArgumentException bad(String name, int index, double value, String wanted) {
        return new IllegalArgumentException(name + "[" + index + "] is " + value + "; it must be " + wanted);
    }
}
