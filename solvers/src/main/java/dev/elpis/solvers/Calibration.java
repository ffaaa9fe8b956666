package dev.elpis.solvers;

import dev.elpis.kernel.internal.Checks;
import dev.elpis.solvers.internal.calibration.CalibrationModel;
import dev.elpis.solvers.internal.calibration.Design;
import dev.elpis.solvers.internal.calibration.Margin;
import dev.elpis.solvers.internal.calibration.Sample;
import dev.elpis.solvers.internal.calibration.WeightLimits;
import dev.elpis.solvers.internal.dual.Run;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Survey weighting: the weights nearest to the base weights whose totals meet the targets. Immutable.
 *
 * <p>A target is the count of a level of a categorical variable, the total of a numeric one, or the count of a cell of
 * a cross-classification, written as the variable {@code a*b} with the level {@code x*y}. Names and levels match
 * whatever their letter case and the spaces around them. The rows of the problem are the targets, in the order given.
 */
public final class Calibration {
    /** How the distance of the weights w from the base weights d is measured. */
    public enum Distance {
        /** Σ w ln(w/d), which gives raking; where no variable fixes the total, Σ w ln(w/d) − w + d. */
        ENTROPY,
        /** Σ (w − d)²/2d, which gives regression weights. They are not negative unless a bound allows it. */
        LINEAR
    }

    private final CalibrationModel model;

    private Calibration(CalibrationModel model) {
        this.model = model;
    }

    /** Starts a calibration of so many respondents, with base weights of 1, entropy and no bounds. */
    public static Builder builder(int respondents) {
        Checks.that(respondents > 0, "the sample has no respondents");
        return new Builder(respondents);
    }

    /** Returns the name of a target, such as "region=North" or "income". */
    public String rowName(int row) {
        return model.design().margins().get(row).name();
    }

    CalibratedWeights solve(Run run) {
        double[] weights = new double[model.base().length];
        return new CalibratedWeights(model.solve(run, weights), model, weights);
    }

    /** Collects the sample's variables and the targets. It copies the arrays that it is given. */
    public static final class Builder {
        private final Sample sample;
        private final List<Margin> margins = new ArrayList<>();
        private double[] base;
        private Distance distance = Distance.ENTROPY;
        private double minRatio = Double.NEGATIVE_INFINITY;
        private double maxRatio = Double.POSITIVE_INFINITY;
        private double minWeight = Double.NEGATIVE_INFINITY;
        private double maxWeight = Double.POSITIVE_INFINITY;

        private Builder(int respondents) {
            sample = new Sample(respondents);
            base = new double[respondents];
            Arrays.fill(base, 1);
        }

        /** Adds a categorical variable, with each respondent's level. */
        public Builder categorical(String variable, List<String> levels) {
            sample.addCategorical(variable, levels);
            return this;
        }

        /** Adds a numeric variable, with each respondent's value. */
        public Builder numeric(String variable, double... values) {
            sample.addNumeric(variable, values);
            return this;
        }

        /** Sets the base weights. A respondent whose base weight is 0 keeps it. */
        public Builder baseWeights(double... weights) {
            Checks.length("baseWeights", weights.length, base.length);
            Checks.nonNegative("baseWeights", weights);
            base = weights.clone();
            return this;
        }

        /** Asks for the weighted count of a level, or with an empty level for the total of a numeric variable. */
        public Builder target(String variable, String level, double total) {
            return target(variable, level, total, total);
        }

        /** As {@link #target(String, String, double)}, with a range; an infinite end leaves a side open. */
        public Builder target(String variable, String level, double min, double max) {
            margins.add(new Margin(variable.strip(), level.strip(), min, max));
            return this;
        }

        /** Sets the distance. */
        public Builder distance(Distance value) {
            distance = Objects.requireNonNull(value, "distance");
            return this;
        }

        /** Holds each weight's ratio to its base weight within bounds; an infinite one is no bound. */
        public Builder ratioBounds(double min, double max) {
            checkBounds("ratio", min, max);
            minRatio = min;
            maxRatio = max;
            return this;
        }

        /** Holds each weight within bounds; an infinite one is no bound. */
        public Builder weightBounds(double min, double max) {
            checkBounds("weight", min, max);
            minWeight = min;
            maxWeight = max;
            return this;
        }

        private static void checkBounds(String name, double min, double max) {
            Checks.that(
                    min <= max && min < Double.POSITIVE_INFINITY,
                    "the least " + name + ", " + min + ", must be finite and at most the greatest, " + max);
            Checks.that(max > 0, "the greatest " + name + " must be positive, not " + max);
        }

        /**
         * Returns the calibration. A level without a target, a target without a variable and the like are refused here;
         * targets that cannot be met make the solve {@link Status#INFEASIBLE}.
         */
        public Calibration build() {
            Checks.that(!margins.isEmpty(), "there are no targets");
            Checks.positive("the sum of the base weights", Arrays.stream(base).sum());
            WeightLimits limits = new WeightLimits(minRatio, maxRatio, minWeight, maxWeight);
            return new Calibration(
                    CalibrationModel.of(new Design(sample, margins), base, limits, distance == Distance.LINEAR));
        }
    }
}
