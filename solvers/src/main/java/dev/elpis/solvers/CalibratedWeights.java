package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.internal.model.calibration.CalibrationModel;

/** The answer to a {@link Calibration}. */
public final class CalibratedWeights extends Answer {
    private final CalibrationModel model;
    private final double[] weights;
    private final double minRatio;
    private final double maxRatio;

    CalibratedWeights(Result figures, CalibrationModel model, double[] weights) {
        super(figures);
        this.model = model;
        this.weights = weights;
        double[] base = model.base();
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < base.length; i++) {
            if (base[i] > 0) {
                least = Math.min(least, weights[i] / base[i]);
                most = Math.max(most, weights[i] / base[i]);
            }
        }
        minRatio = least;
        maxRatio = most;
    }

    /** Returns a copy of the weights, in the order of the respondents. */
    public double[] weights() {
        return weights.clone();
    }

    /** Returns the value of each target under the base weights. */
    public double[] totalsBefore() {
        return model.design().totals(model.base());
    }

    /** Returns the value of each target under the weights. */
    public double[] totalsAfter() {
        return model.design().totals(weights);
    }

    /** Returns the least ratio of a weight to a base weight that is not 0. */
    public double minRatio() {
        return minRatio;
    }

    /** Returns the greatest ratio of a weight to a base weight that is not 0. */
    public double maxRatio() {
        return maxRatio;
    }

    /** Returns Kish's effective sample size, (Σw)² / Σw². */
    public double effectiveSampleSize() {
        double sum = Vectors.sum(weights);
        return sum * sum / Vectors.dot(weights, weights);
    }

    /** Returns Kish's design effect: the number of respondents over the effective sample size. */
    public double designEffect() {
        return weights.length / effectiveSampleSize();
    }

    @Override
    public CalibratedWeights requireOptimal() {
        super.requireOptimal();
        return this;
    }

    /**
     * Copies the weights into the caller's array, which spares a loop of solves an allocation each time.
     *
     * @throws IllegalArgumentException if the array has another length
     */
    public void copyInto(double[] out) {
        Checks.length("out", out.length, weights.length);
        Vectors.copy(weights, out);
    }
}
