package dev.elpis.kernel.internal.util;

/** Solves a few symmetric equations in place, without the tiles that a large factor needs. */
public final class SmallCholesky {
    private SmallCholesky() {}

    /**
     * Replaces b by the solution for the lower triangle of {@code matrix}, whose rows lie {@code stride} apart and whose diagonal is raised by the share
     * {@code ridge}. An equation that adds nothing new is left out. Returns the least ratio of a pivot to its diagonal entry.
     */
    public static double solve(double[] matrix, int n, int stride, double ridge, double[] factor, double[] b) {
        double least = 1;
        for (int i = 0; i < n; i++) {
            int row = i * stride;
            for (int j = 0; j <= i; j++) {
                double rest = matrix[row + j] * (i == j ? 1 + ridge : 1);
                for (int k = 0; k < j; k++) {
                    rest -= factor[row + k] * factor[j * stride + k];
                }
                // The diagonal holds the inverse of each pivot's root.
                factor[row + j] = j < i ? rest * factor[j * stride + j] : rest > 0 ? 1 / Math.sqrt(rest) : 0;
                b[i] = j < i ? b[i] - factor[row + j] * b[j] : b[i] * factor[row + i];
                least = j < i || rest > least * matrix[row + i] ? least : rest > 0 ? rest / matrix[row + i] : 0;
            }
        }
        for (int i = n - 1; i >= 0; i--) {
            b[i] *= factor[i * stride + i];
            for (int k = 0; k < i; k++) {
                b[k] -= factor[i * stride + k] * b[i];
            }
        }
        return least;
    }
}
