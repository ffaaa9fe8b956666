package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.util.Rounding;

/** λ, and what the oracle said there. */
public final class Point {
    public final double[] lambda;
    public final double[] ax;
    public double psi;

    /** The relative error of Ax, if the oracle took a short cut; otherwise 0. */
    public double error;

    /**
     * Each row's Σ|a − b/T|·|x|, or Σ|a|·|x| without a fixed total. It takes a pass of its own, as does the mass Σ|x|.
     * Both mean nothing unless {@code sized} is set.
     */
    public final double[] sizes;

    public double mass;
    public boolean sized;

    public Point(double[] lambda) {
        this.lambda = lambda;
        ax = new double[lambda.length];
        sizes = new double[lambda.length];
    }

    /**
     * Returns the sum of the magnitudes of the terms of ⟨λ,Ax⟩, which needs the sizes. Per unit of the mass, it is the
     * size of a typical logit.
     */
    public double logitTerms() {
        double sum = 0;
        for (int j = 0; j < lambda.length; j++) {
            sum += logitTerm(j);
        }
        return sum;
    }

    /** Returns how much of a typical ln x the rounding of those terms leaves in doubt. */
    public double doubt() {
        return mass > 0 ? Rounding.ULP * (logitTerms() / mass) : 0;
    }

    public double logitTerm(int row) {
        return Math.abs(lambda[row]) * (Math.abs(ax[row]) + sizes[row]);
    }

    /** Takes over the evaluation of another point with the same λ. */
    void copy(Point other) {
        System.arraycopy(other.ax, 0, ax, 0, ax.length);
        psi = other.psi;
        error = other.error;
        sized = false;
    }
}
