package dev.elpis.kernel.internal.util;

/**
 * Solves a few symmetric equations, without the tiles that a large factor needs. It factors only the rows that have
 * changed.
 */
public final class SmallCholesky {
    private final double[] matrix;
    private final int stride;
    private final double ridge;
    /** The diagonal holds the inverse of each pivot's root, or 0 for an equation that adds nothing new. */
    private final double[] factor;

    private int factored;

    /**
     * It reads the lower triangle of {@code matrix}, whose rows lie {@code stride} apart, and raises the diagonal by
     * the share {@code ridge}.
     */
    public SmallCholesky(double[] matrix, int stride, double ridge) {
        this.matrix = matrix;
        this.stride = stride;
        this.ridge = ridge;
        factor = new double[matrix.length];
    }

    /** Notes that this row of the matrix, or any later one, has changed. */
    public void forgetFrom(int row) {
        factored = Math.min(factored, row);
    }

    /**
     * Replaces b by the solution of the first n equations. Returns the least ratio of a pivot to its diagonal entry.
     */
    public double solve(int n, double[] b) {
        for (; factored < n; factored++) {
            factorRow(factored);
        }
        double worst = 1;
        for (int i = 0; i < n; i++) {
            double rest = b[i];
            for (int k = 0; i - k > 0; k++) {
                rest -= factor[i * stride + k] * b[k];
            }
            double inverse = factor[i * stride + i];
            b[i] = rest * inverse;
            worst = Math.max(
                    worst, inverse == 0 ? Double.POSITIVE_INFINITY : inverse * inverse * matrix[i * stride + i]);
        }
        for (int i = n - 1; i >= 0; i--) {
            double solved = b[i] * factor[i * stride + i];
            b[i] = solved;
            for (int k = 0; i - k > 0; k++) {
                b[k] -= factor[i * stride + k] * solved;
            }
        }
        return 1 / worst;
    }

    private void factorRow(int i) {
        int row = i * stride;
        for (int j = 0; j <= i; j++) {
            double rest = matrix[row + j] * (i == j ? 1 + ridge : 1);
            // C2 does not count a loop of this form, and its pre- and post-loops would outweigh so few terms.
            for (int k = 0; j - k > 0; k++) {
                rest -= factor[row + k] * factor[j * stride + k];
            }
            factor[row + j] = j < i ? rest * factor[j * stride + j] : rest > 0 ? 1 / Math.sqrt(rest) : 0;
        }
    }
}
