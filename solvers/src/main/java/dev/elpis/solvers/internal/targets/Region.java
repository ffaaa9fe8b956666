package dev.elpis.solvers.internal.targets;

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

    /** Returns a number that is at least the exact norm of v from the set's k-th row on. */
    final double normAbove(double[] v, int from) {
        double norm = norm(v, from);
        // The last term covers squares that underflow.
        for (int k = from; k < rows.length; k++) {
            if (v[rows[k]] != 0) {
                return norm + (rows.length + 2) * Math.ulp(norm) + 1e-150;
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
        double sum = 0;
        for (int k = from; k < rows.length; k++) {
            sum += offset(v, k) * offset(v, k);
        }
        return Math.sqrt(sum);
    }

    final double norm(double[] v, int from) {
        double norm = 0;
        for (int k = from; k < rows.length; k++) {
            norm += v[rows[k]] * v[rows[k]];
        }
        return Math.sqrt(norm);
    }

    final double dotOrigin(double[] lambda) {
        double sum = 0;
        for (int k = 0; k < rows.length; k++) {
            sum += lambda[rows[k]] * origin[k];
        }
        return sum;
    }
}
