package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Vectors;

/**
 * Anderson mixing, which speeds up a fixed-point iteration λ ← λ + r(λ). From the last differences ΔΛ of λ and ΔR of r,
 * it steps by r − (ΔΛ + ΔR)γ, where γ minimises a weighted norm of r − ΔRγ.
 */
final class Anderson {
    private static final int DEPTH = 20;

    /** The differences become nearly dependent, so the diagonal of their normal equations is raised by this share. */
    private static final double RIDGE = 1e-8;

    private final double[] weights;

    /** The weighted ΔR, and ΔΛ + ΔR. */
    private final double[][] changes;

    private final double[][] moves;
    private final double[][] products = new double[DEPTH][DEPTH];
    private final double[][] factor = new double[DEPTH][DEPTH];
    private final double[] gamma = new double[DEPTH];
    private final double[] weighted;
    private final double[] lastWeighted;
    private final double[] lastImage;
    private boolean chained;
    private int added;

    Anderson(double[] weights) {
        this.weights = weights;
        changes = new double[DEPTH][weights.length];
        moves = new double[DEPTH][weights.length];
        weighted = new double[weights.length];
        lastWeighted = new double[weights.length];
        lastImage = new double[weights.length];
    }

    /** Weighs each entry by the root of its size. The differences so far are in the old norm, so they go. */
    void reweigh(double[] sizes, double least) {
        for (int j = 0; j < weights.length; j++) {
            weights[j] = Math.sqrt(sizes[j] + least);
        }
        forget();
    }

    void forget() {
        added = 0;
        chained = false;
    }

    /** Keeps the differences so far, but takes none between the last point and the next, because r has shifted. */
    void skip() {
        chained = false;
    }

    /** Learns from λ and its r, and replaces r by the step. Entries beyond the weights are left alone. */
    void mix(double[] lambda, double[] r) {
        int slot = added % DEPTH;
        for (int j = 0; j < weights.length; j++) {
            weighted[j] = weights[j] * r[j];
        }
        if (chained) {
            Vectors.subtract(weighted, lastWeighted, changes[slot]);
            for (int j = 0; j < weights.length; j++) {
                moves[slot][j] = lambda[j] + r[j] - lastImage[j];
            }
            added++;
            for (int k = 0; k < size(); k++) {
                products[slot][k] = Vectors.dot(changes[slot], changes[k]);
                products[k][slot] = products[slot][k];
            }
        }
        chained = true;
        Vectors.copy(weighted, lastWeighted);
        for (int j = 0; j < weights.length; j++) {
            lastImage[j] = lambda[j] + r[j];
        }
        solve();
        Vectors.copy(r, weighted);
        for (int k = 0; k < size(); k++) {
            Vectors.add(-gamma[k], moves[k], weighted);
        }
        System.arraycopy(weighted, 0, r, 0, weights.length);
    }

    private int size() {
        return Math.min(added, DEPTH);
    }

    /** Solves the normal equations by Cholesky's method. A difference that adds nothing new is left out. */
    private void solve() {
        for (int i = 0; i < size(); i++) {
            gamma[i] = Vectors.dot(changes[i], weighted);
            for (int j = 0; j <= i; j++) {
                double rest = products[i][j] * (i == j ? 1 + RIDGE : 1);
                for (int k = 0; k < j; k++) {
                    rest -= factor[i][k] * factor[j][k];
                }
                // The diagonal holds the inverse of each pivot.
                factor[i][j] = j < i ? rest * factor[j][j] : rest > 0 ? 1 / Math.sqrt(rest) : 0;
                gamma[i] = j < i ? gamma[i] - factor[i][j] * gamma[j] : gamma[i] * factor[i][i];
            }
        }
        for (int i = size() - 1; i >= 0; i--) {
            gamma[i] *= factor[i][i];
            for (int k = 0; k < i; k++) {
                gamma[k] -= factor[i][k] * gamma[i];
            }
        }
    }
}
