package dev.elpis.solvers.internal.targets;

import dev.elpis.kernel.internal.spi.Factor;

/** σ times the derivative of the projection onto the regions: a diagonal, and two terms of rank one for each. */
public final class Jacobian implements Factor.Coupling {
    private final Region[] regions;
    private final double[] sigma;
    private final double[] diagonal;
    private final double[][] vectors;
    private final double[][] weights;
    private final Region.Derivative derivative;

    /** {@code sigma} is read at every use; it must be constant within a region. */
    public Jacobian(TargetSet targets, double[] sigma) {
        regions = targets.regions;
        this.sigma = sigma;
        diagonal = new double[sigma.length];
        vectors = new double[2][sigma.length];
        weights = new double[2][regions.length];
        derivative = new Region.Derivative(diagonal, vectors, weights);
    }

    /** Differentiates at v. */
    public void moveTo(double[] v) {
        for (int r = 0; r < regions.length; r++) {
            regions[r].differentiate(v, derivative, r);
        }
    }

    private double entry(int region, int i, int j) {
        return sigma[j]
                * ((i == j ? diagonal[j] : 0)
                        + weights[0][region] * vectors[0][i] * vectors[0][j]
                        + weights[1][region] * vectors[1][i] * vectors[1][j]);
    }

    public void addDiagonalTo(double[] out) {
        for (int r = 0; r < regions.length; r++) {
            for (int j : regions[r].rows) {
                out[j] += Math.max(0, entry(r, j, j));
            }
        }
    }

    public void addProductTo(double[] v, double[] out) {
        for (int j = 0; j < diagonal.length; j++) {
            out[j] += sigma[j] * diagonal[j] * v[j];
        }
        for (int term = 0; term < 2; term++) {
            for (int r = 0; r < regions.length; r++) {
                double along = 0;
                for (int j : regions[r].rows) {
                    along += vectors[term][j] * v[j];
                }
                for (int j : regions[r].rows) {
                    out[j] += sigma[j] * weights[term][r] * along * vectors[term][j];
                }
            }
        }
    }

    @Override
    public void addTo(Factor.Sink sink) {
        for (int r = 0; r < regions.length; r++) {
            for (int term = 0; term < 2; term++) {
                sink.addOuter(sigma[regions[r].rows[0]] * weights[term][r], regions[r].rows, vectors[term]);
            }
        }
    }
}
