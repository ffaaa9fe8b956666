package dev.elpis.solvers.internal.targets;

import dev.elpis.kernel.internal.util.Vectors;

/** A convex set that ties several rows together. Its vectors have all rows; it touches only its own. */
public abstract class Region {
    /** The derivative of a projection: a diagonal, and two weighted terms of rank one for each region. */
    record Derivative(double[] diagonal, double[][] vectors, double[][] weights) {
        void set(int row, double onDiagonal, double first, double second) {
            diagonal[row] = onDiagonal;
            vectors[0][row] = first;
            vectors[1][row] = second;
        }

        void weigh(int region, double first, double second) {
            weights[0][region] = first;
            weights[1][region] = second;
        }
    }

    public final int[] rows;
    final double[] origin;

    Region(int[] rows, double[] origin) {
        this.rows = rows;
        this.origin = origin;
    }

    /** Sets {@code out}, which may be v, to the point of the set nearest to v. */
    abstract void project(double[] v, double[] out);

    /** Records the derivative of the projection at v. */
    abstract void differentiate(double[] v, Derivative out, int index);

    /** The infimum of ⟨λ,y⟩ over the set. */
    abstract double lowest(double[] lambda);

    /** Returns a bound on ⟨y, origin⟩ − {@link #lowest} that holds in exact arithmetic. */
    abstract double slackAbove(double[] y);

    /** Returns the same set around another origin. */
    abstract Region at(double[] otherOrigin);

    /** Returns the set times a power of two. */
    abstract Region scaled(int exponent);

    final double[] scaledOrigin(int exponent) {
        return Vectors.map(origin, entry -> Math.scalb(entry, exponent));
    }

    /** Returns a number that is at least the exact norm of v from the set's k-th row on. */
    final double normAbove(double[] v, int from) {
        double norm = norm(v, from);

        for (int k = from; k < rows.length; k++) {
            if (v[rows[k]] != 0) {
                return norm + (rows.length + 2) * Math.ulp(norm);
            }
        }
        return 0;
    }

    /** Moves λ to where {@link #lowest} is finite. */
    abstract void admit(double[] lambda);

    final double offset(double[] v, int k) {
        return v[rows[k]] - origin[k];
    }

    /** The norm of v − origin from the set's k-th row on. */
    final double distance(double[] v, int from) {
        return length(v, from, true);
    }

    /** The norm of v from the set's k-th row on. */
    public final double norm(double[] v, int from) {
        return length(v, from, false);
    }

    /** The entries are scaled by a power of two, so that their squares neither overflow nor underflow. */
    private double length(double[] v, int from, boolean fromOrigin) {
        double largest = 0;
        for (int k = from; k < rows.length; k++) {
            largest = Math.max(largest, Math.abs(fromOrigin ? offset(v, k) : v[rows[k]]));
        }
        double factor = Math.scalb(1.0, -Math.getExponent(largest));
        double sum = 0;
        for (int k = from; k < rows.length; k++) {
            double entry = factor * (fromOrigin ? offset(v, k) : v[rows[k]]);
            sum += entry * entry;
        }
        return Math.sqrt(sum) / factor;
    }

    /** The set's part of the gap: ⟨λ,y⟩ less its infimum over the set. */
    public final double gap(double[] lambda, double[] y) {
        double sum = 0;
        for (int row : rows) {
            sum += lambda[row] == 0 ? 0 : lambda[row] * y[row];
        }
        return sum - lowest(lambda);
    }

    final double dotOrigin(double[] lambda) {
        double sum = 0;
        for (int k = 0; k < rows.length; k++) {
            sum += lambda[rows[k]] * origin[k];
        }
        return sum;
    }
}
