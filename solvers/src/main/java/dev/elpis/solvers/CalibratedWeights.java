package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.derivative.Retained;
import dev.elpis.solvers.internal.engine.CalibrationSolver;
import dev.elpis.solvers.internal.model.calibration.Influence;
import dev.elpis.solvers.internal.model.calibration.Quantiles;
import dev.elpis.solvers.internal.model.calibration.Survey;
import dev.elpis.solvers.internal.model.columns.ColumnDerivatives;
import java.util.function.Supplier;

/** The answer to a {@link Calibration}. */
public final class CalibratedWeights extends Answer {
    record Content(Survey survey, CalibrationSolver.Weights found) {}

    final Supplier<Content> content;
    private final boolean nearest;

    CalibratedWeights(Result figures, Supplier<Content> content, boolean nearest) {
        super(figures);
        this.content = content;
        this.nearest = nearest;
    }

    private Survey survey() {
        return content.get().survey;
    }

    private double[] values() {
        return content.get().found.values();
    }

    /** Returns a copy of the weights, in the order of the respondents. */
    public double[] weights() {
        return values().clone();
    }

    /** Returns the value of each target under the base weights. That of a share or a mean is a share or a mean. */
    public double[] totalsBefore() {
        return survey().valuesBefore();
    }

    /** Returns the value of each target under the weights. */
    public double[] totalsAfter() {
        return content.get().found.totals().clone();
    }

    @Override
    String shape() {
        return Shapes.ofCalibration(values().length, duals().length);
    }

    @Override
    Retained<?> retained() {
        return content.get().found.retained();
    }

    /**
     * Returns the linearised values of the total Σ w·y: for each respondent, its derivative by the logarithm of the
     * base weight. The design's variance of their sum is that of the total. Under the logit distance, the members of a
     * household share theirs equally.
     *
     * @throws IllegalArgumentException if y has not one finite value for each respondent
     * @throws NotOptimalException if this result is not optimal
     * @throws IllegalStateException if it was not {@link Options.Builder#retain retained}
     * @throws ArithmeticException if the linear solve misses its tolerance
     */
    public double[] influence(double[] y) {
        ColumnDerivatives own = requireOptimal().content.get().found.retained().require();
        Checks.length("y", y.length, values().length);
        Checks.finite("y", y);
        return new Influence(survey(), values(), own).of(y);
    }

    /** Returns the least ratio of a weight to a base weight that is not 0. */
    public double minRatio() {
        return extremeRatio(-1);
    }

    /** Returns the greatest ratio of a weight to a base weight that is not 0. */
    public double maxRatio() {
        return extremeRatio(1);
    }

    private double extremeRatio(int sign) {
        double[] base = survey().base;
        double[] weights = values();
        double most = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < base.length; i++) {
            // Most weights are plainly not the extreme, which spares them a division.
            if (base[i] > 0 && !(sign * weights[i] < most * base[i])) {
                most = Math.max(most, sign * weights[i] / base[i]);
            }
        }
        return sign * most;
    }

    /**
     * Returns quantiles of the ratios of the weights to the base weights that are not 0. Each is the ratio of the
     * nearest rank.
     *
     * @throws IllegalArgumentException if a probability is not from 0 to 1
     */
    public double[] ratioQuantiles(double... probabilities) {
        double[] base = survey().base;
        double[] weights = values();
        double[] ratios = new double[weights.length];
        int count = 0;
        for (int i = 0; i < weights.length; i++) {
            if (base[i] > 0) {
                ratios[count++] = weights[i] / base[i];
            }
        }
        return Quantiles.of(ratios, count, probabilities);
    }

    /** Returns how many weights stand on one of their bounds. */
    public int weightsOnBounds() {
        return survey().countOnBounds(values());
    }

    /**
     * Returns whether the targets clash and these are the weights that miss them least; see
     * {@link Calibration.Builder#nearest}.
     */
    public boolean isNearest() {
        return nearest;
    }

    /** Returns Kish's effective sample size, (Σw)² / Σw². */
    public double effectiveSampleSize() {
        double sum = Vectors.sum(values());
        return sum * sum / Vectors.dot(values(), values());
    }

    /** Returns Kish's design effect: the number of respondents over the effective sample size. */
    public double designEffect() {
        return values().length / effectiveSampleSize();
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
        Checks.length("out", out.length, values().length);
        Vectors.copy(values(), out);
    }
}
