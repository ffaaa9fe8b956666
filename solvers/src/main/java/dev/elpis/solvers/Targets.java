package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.targets.Ball;
import dev.elpis.solvers.internal.targets.Cone;
import dev.elpis.solvers.internal.targets.Region;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.ArrayList;
import java.util.List;

/**
 * The set that Ax must lie in, row by row or block by block. Immutable.
 *
 * <p>A multiplier λⱼ is positive where a target pushes its row up, and negative where it holds it down.
 */
public sealed interface Targets permits TargetSet {
    /**
     * Returns the targets Ax = b.
     *
     * @throws IllegalArgumentException if a target is not finite
     */
    static Targets equalTo(double... b) {
        Checks.finite("b", b);
        return between(b, b);
    }

    /**
     * Returns the targets lower ≤ Ax ≤ upper. Infinite bounds leave a side open.
     *
     * @throws IllegalArgumentException if the arrays differ in length, or no number lies between the bounds of a row
     */
    static Targets between(double[] lower, double[] upper) {
        Checks.length("upper", upper.length, lower.length);
        Builder builder = builder(lower.length);
        for (int row = 0; row < lower.length; row++) {
            builder.between(row, lower[row], upper[row]);
        }
        return builder.build();
    }

    /** Returns a builder in which every row is free until it is given one target. */
    static Builder builder(int rows) {
        return new Builder(rows);
    }

    /** Returns the number of rows. */
    int rows();

    /** Collects targets. Rows count from 0, and each takes at most one. */
    final class Builder {
        private final double[] lower;
        private final double[] upper;
        private final double[] weights;
        private final boolean[] taken;
        private final List<Region> regions = new ArrayList<>();

        private Builder(int rows) {
            Checks.that(rows >= 0, "the number of rows must not be negative");
            Checks.size("the number of rows", rows, Checks.MAX_LENGTH);
            lower = Vectors.filled(rows, Double.NEGATIVE_INFINITY);
            upper = Vectors.filled(rows, Double.POSITIVE_INFINITY);
            weights = new double[rows];
            taken = new boolean[rows];
        }

        /** Asks for (Ax)ⱼ = value. */
        public Builder equalTo(int row, double value) {
            return between(row, value, value);
        }

        /** Asks for (Ax)ⱼ ≥ value. */
        public Builder atLeast(int row, double value) {
            return between(row, value, Double.POSITIVE_INFINITY);
        }

        /** Asks for (Ax)ⱼ ≤ value. */
        public Builder atMost(int row, double value) {
            return between(row, Double.NEGATIVE_INFINITY, value);
        }

        /**
         * Asks for low ≤ (Ax)ⱼ ≤ high.
         *
         * @throws IllegalArgumentException if the row does not exist or has a target already, or no number lies between
         *     the bounds
         */
        public Builder between(int row, double low, double high) {
            if (!(low <= high && low < Double.POSITIVE_INFINITY && high > Double.NEGATIVE_INFINITY)) {
                throw new IllegalArgumentException("no number lies between the lower bound " + low
                        + " and the upper bound " + high + " of row " + row);
            }
            take(row);
            lower[row] = low;
            upper[row] = high;
            return this;
        }

        /**
         * Adds (weight/2)·((Ax)ⱼ − value)² to the objective. The row does not count in the residual.
         *
         * @throws IllegalArgumentException if the row does not exist or has a target already, or the weight is not
         *     positive
         */
        public Builder soft(int row, double value, double weight) {
            return softBetween(row, value, value, weight);
        }

        /**
         * Adds (weight/2)·d² to the objective, where d is the distance from (Ax)ⱼ to a range. An infinite end leaves
         * that side open.
         *
         * @throws IllegalArgumentException if the row does not exist or has a target already, no number lies in the
         *     range, or the weight is not positive
         */
        public Builder softBetween(int row, double low, double high, double weight) {
            Checks.positive("weight", weight);
            between(row, low, high);
            weights[row] = Double.isFinite(low) || Double.isFinite(high) ? weight : 0;
            return this;
        }

        /**
         * Asks for ‖(Ax)[rows] − centre‖₂ ≤ radius.
         *
         * @throws IllegalArgumentException if a row does not exist or has a target already, or the radius is negative
         */
        public Builder ball(int[] rows, double[] centre, double radius) {
            Checks.that(
                    radius >= 0 && radius < Double.POSITIVE_INFINITY,
                    "the radius of a ball must be finite and not negative");
            take(rows, "centre", centre);
            regions.add(new Ball(rows.clone(), centre.clone(), radius));
            return this;
        }

        /**
         * Asks for v = (Ax)[rows] − apex to lie in the second-order cone v₀ ≥ ‖(v₁, v₂, …)‖₂.
         *
         * @throws IllegalArgumentException if a row does not exist or has a target already, or the apex has the wrong
         *     length
         */
        public Builder cone(int[] rows, double[] apex) {
            take(rows, "apex", apex);
            regions.add(new Cone(rows.clone(), apex.clone()));
            return this;
        }

        private void take(int[] rows, String name, double[] point) {
            Checks.that(rows.length > 0, "a ball or a cone needs at least one row");
            Checks.length(name, point.length, rows.length);
            Checks.finite(name, point);
            for (int row : rows) {
                take(row);
            }
        }

        private void take(int row) {
            Checks.index("row", row, taken.length);
            if (taken[row]) {
                throw new IllegalArgumentException("row " + row + " already has a target");
            }
            taken[row] = true;
        }

        /** Returns the targets so far. */
        public Targets build() {
            return new TargetSet(lower.clone(), upper.clone(), weights.clone(), regions);
        }
    }
}
