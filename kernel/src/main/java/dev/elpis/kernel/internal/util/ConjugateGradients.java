package dev.elpis.kernel.internal.util;

import java.util.Arrays;

/**
 * Preconditioned conjugate gradients, for a symmetric matrix without negative eigenvalues. A solve allocates nothing.
 */
public final class ConjugateGradients {
    /** The matrix, its preconditioner, and the rule for when to stop. */
    public interface Operator {
        void multiply(double[] v, double[] out);

        void precondition(double[] residual, double[] out);

        /**
         * {@code energy} is the residual's squared norm under the preconditioner, which was {@code first} at step 0.
         */
        boolean isDone(int step, double[] residual, double energy, double first);
    }

    private final TeamVectors vectors;
    private final double[] residual;
    private final double[] preconditioned;
    private final double[] search;
    private final double[] product;

    public ConjugateGradients(TeamVectors vectors, int rows) {
        this.vectors = vectors;
        residual = new double[rows];
        preconditioned = new double[rows];
        search = new double[rows];
        product = new double[rows];
    }

    /**
     * Multiplies v by the inverse of the matrix. Returns false if it is not done within the allowed products, or meets
     * no curvature.
     */
    public boolean solve(Operator operator, double allowed, double[] v) {
        vectors.copy(v, residual);
        Arrays.fill(v, 0);
        Arrays.fill(search, 0);
        double first = 0;
        double previous = 1;
        for (int k = 0; k < allowed; k++) {
            operator.precondition(residual, preconditioned);
            double energy = vectors.dot(residual, preconditioned);
            first = k == 0 ? energy : first;
            if (energy <= 0 || operator.isDone(k, residual, energy, first)) {
                return true;
            }
            vectors.scale(energy / previous, search, search);
            vectors.add(1, preconditioned, search);
            previous = energy;
            operator.multiply(search, product);
            double along = vectors.dot(search, product);
            if (!(along > 0)) {
                return false;
            }
            vectors.add(energy / along, search, v);
            vectors.add(-energy / along, product, residual);
        }
        return false;
    }
}
