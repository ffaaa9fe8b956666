package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.util.Vectors;

/** The objective whose x is D(h + z). Its oracle forms the response to a change h, and has the Hessian A D Aᵀ. */
final class LinearColumns extends BoxedObjective {
    /** h + z at the last evaluation, also where D is 0. */
    final double[] changes;

    private final double[] weights;
    private double[] shifts;

    /** The bounds only tell the oracle which columns count. */
    LinearColumns(double[] weights) {
        super(new double[weights.length], weights);
        this.weights = weights;
        shifts = Vectors.filled(weights.length, 1);
        changes = new double[weights.length];
    }

    /** Sets h, which is 1 at first, and returns Σ D|h|. */
    double shiftBy(double[] h) {
        shifts = h;
        double sum = 0;
        for (int i = 0; i < h.length; i++) {
            sum += weights[i] * Math.abs(h[i]);
        }
        return sum;
    }

    /** Returns Σ|x|. */
    @Override
    public double respond(int first, int n, double[] z, double[] x, double[] slope) {
        System.arraycopy(weights, first, slope, 0, n);
        System.arraycopy(shifts, first, x, 0, n);
        Vectors.add(1, x, z, 0, n);
        System.arraycopy(z, 0, changes, first, n);
        for (int k = 0; k < n; k++) {
            x[k] = slope[k] * z[k];
            z[k] = Math.abs(z[k]);
        }
        return Vectors.dot(slope, z, 0, n);
    }

    @Override
    public void values(int first, int n, double[] x, double[] out) {
        throw new UnsupportedOperationException("a response has no objective");
    }
}
