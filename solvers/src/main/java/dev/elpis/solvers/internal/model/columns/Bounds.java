package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.internal.util.Vectors;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A lower and an upper bound on each x. */
public record Bounds(double[] lower, double[] upper) {
    public Bounds {
        for (int i = 0; i < lower.length; i++) {
            if (!(lower[i] <= upper[i] && lower[i] < Double.POSITIVE_INFINITY && upper[i] > Double.NEGATIVE_INFINITY)) {
                throw new IllegalArgumentException("no number lies between the lower bound " + lower[i]
                        + " and the upper bound " + upper[i] + " of column " + i);
            }
        }
    }

    public static Bounds nonNegative(int columns) {
        return new Bounds(new double[columns], Vectors.filled(columns, Double.POSITIVE_INFINITY));
    }

    /** Returns these bounds times a power of two. */
    Bounds scaled(int exponent) {
        return exponent == 0 ? this : new Bounds(scaled(lower, exponent), scaled(upper, exponent));
    }

    static double[] scaled(double[] values, int exponent) {
        return Vectors.map(values, value -> Math.scalb(value, exponent));
    }

    /** These bounds with x held at 0 in the columns whose prior is 0. */
    Bounds pinned(IntPredicate zeroPrior) {
        if (IntStream.range(0, lower.length).noneMatch(zeroPrior)) {
            return this;
        }
        Bounds pinned = new Bounds(lower.clone(), upper.clone());
        IntStream.range(0, lower.length).filter(zeroPrior).forEach(i -> {
            if (lower[i] > 0 || upper[i] < 0) {
                throw new IllegalArgumentException(
                        "column " + i + " has a prior of 0, so x is 0 there, which its bounds exclude");
            }
            pinned.lower[i] = 0;
            pinned.upper[i] = 0;
        });
        return pinned;
    }
}
