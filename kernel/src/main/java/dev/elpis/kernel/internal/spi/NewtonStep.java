package dev.elpis.kernel.internal.spi;

/**
 * The capability to take Newton steps at no cost, because there are so few rows that an evaluation with the diagonal
 * forms the whole Hessian.
 */
public interface NewtonStep {
    /**
     * Multiplies v by the inverse of the Hessian of the last such evaluation. Returns false if the rows are nearly
     * dependent there.
     */
    boolean divide(double[] v);
}
