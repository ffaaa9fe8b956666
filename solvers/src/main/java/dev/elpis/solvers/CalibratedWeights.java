package dev.elpis.solvers;

import dev.elpis.solvers.internal.calibration.CalibrationModel;
import dev.elpis.solvers.internal.dual.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The answer to a {@link Calibration}. */
public final class CalibratedWeights extends Answer {
    private final CalibrationModel model;
    private final double[] weights;

    CalibratedWeights(Result figures, CalibrationModel model, double[] weights) {
        super(figures);
        this.model = model;
        this.weights = weights;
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
        return ratios().min().orElseThrow();
    }

    /** Returns the greatest ratio of a weight to a base weight that is not 0. */
    public double maxRatio() {
        return ratios().max().orElseThrow();
    }

    private DoubleStream ratios() {
        double[] base = model.base();
        return IntStream.range(0, base.length).filter(i -> base[i] > 0).mapToDouble(i -> weights[i] / base[i]);
    }

    /** Returns Kish's effective sample size, (Σw)² / Σw². */
    public double effectiveSampleSize() {
        double sum = Arrays.stream(weights).sum();
        return sum * sum / Vectors.dot(weights, weights);
    }

    /** Returns Kish's design effect: the number of respondents over the effective sample size. */
    public double designEffect() {
        return weights.length / effectiveSampleSize();
    }
}
