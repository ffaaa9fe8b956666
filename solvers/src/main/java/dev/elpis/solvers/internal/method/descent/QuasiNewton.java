package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;

/** Limited-memory BFGS around a preconditioner that may change at every step. */
final class QuasiNewton {
    private static final int MAX_PAIRS = 20;
    private static final int MIN_PAIRS = 8;

    /** With more rows the pairs leave the cache, and going through them rivals a pass. */
    private static final int CACHED_ROWS = 1 << 15;

    /** Replaces a vector by an approximation of the inverse Hessian times it. */
    interface Preconditioner {
        void apply(double[] v);
    }

    private final TeamVectors vectors;
    private final int rows;
    private final double[][] steps;
    private final double[][] changes;
    private final double[] curvatures;
    private final double[] alphas;
    private int newest = -1;
    private int size;

    /** A function that changes at every step leaves nothing to learn, so then {@code learns} is false. */
    QuasiNewton(TeamVectors vectors, int rows, boolean learns) {
        this.vectors = vectors;
        int pairs = !learns ? 0 : rows <= CACHED_ROWS ? MAX_PAIRS : MIN_PAIRS;
        this.rows = rows;
        steps = new double[pairs][0];
        changes = new double[pairs][0];
        curvatures = new double[pairs];
        alphas = new double[pairs];
    }

    /** Makes the memory for the pairs, unless that is done. A solve that only balances needs none. */
    void reserve() {
        for (int slot = 0; slot < steps.length && steps[slot].length < rows; slot++) {
            steps[slot] = new double[rows];
            changes[slot] = new double[rows];
        }
    }

    void forget() {
        size = 0;
    }

    void learn(Iterate from, Iterate to) {
        if (steps.length == 0) {
            return;
        }
        int slot = (newest + 1) % steps.length;
        vectors.copy(to.point.lambda, steps[slot]);
        vectors.add(-1, from.point.lambda, steps[slot]);
        vectors.copy(to.gradient, changes[slot]);
        vectors.add(-1, from.gradient, changes[slot]);
        curvatures[slot] = vectors.dot(steps[slot], changes[slot]);
        if (curvatures[slot] > 1e-10 * Math.abs(vectors.dot(steps[slot], from.gradient))) {
            newest = slot;
            size = Math.min(size + 1, steps.length);
        } else {
            size = Math.min(size, steps.length - 1);
        }
    }

    /** The factor that fits an inverse diagonal to the curvature along the newest step. */
    double fit(double[] inverseDiagonal) {
        if (size == 0) {
            return 1;
        }
        double sum = Vectors.dotSquares(changes[newest], inverseDiagonal);
        return sum > 0 ? curvatures[newest] / sum : 1;
    }

    void direction(double[] gradient, Preconditioner preconditioner, double[] out) {
        vectors.scale(-1, gradient, out);
        for (int age = 0; age < size; age++) {
            int slot = Math.floorMod(newest - age, steps.length);
            alphas[slot] = vectors.dot(steps[slot], out) / curvatures[slot];
            vectors.add(-alphas[slot], changes[slot], out);
        }
        preconditioner.apply(out);
        for (int age = size - 1; age >= 0; age--) {
            int slot = Math.floorMod(newest - age, steps.length);
            vectors.add(alphas[slot] - vectors.dot(changes[slot], out) / curvatures[slot], steps[slot], out);
        }
    }
}
