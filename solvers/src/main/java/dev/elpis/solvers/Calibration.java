package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.engine.CalibrationSolver;
import dev.elpis.solvers.internal.engine.Engine;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.model.calibration.CalibrationModel;
import dev.elpis.solvers.internal.model.calibration.Likeness;
import dev.elpis.solvers.internal.model.calibration.Limit;
import dev.elpis.solvers.internal.model.calibration.PreparedSample;
import dev.elpis.solvers.internal.model.calibration.Rules;
import dev.elpis.solvers.internal.model.calibration.Sample;
import dev.elpis.solvers.internal.model.calibration.Survey;
import dev.elpis.solvers.internal.model.calibration.WeightDistance;
import dev.elpis.solvers.internal.model.calibration.WeightLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Survey weighting: the weights nearest to the base weights whose totals meet the targets. Immutable.
 *
 * <p>A target is the count of a level of a categorical variable, the total of a numeric one, or the count of a cell of
 * a cross-classification, written as the variable {@code a*b} with the level {@code x*y}. Names and levels match
 * whatever their letter case and the spaces around them. A {@link Control} can also be a share or a mean, be soft, or
 * count households. The rows of the problem are the targets, in the order given, and then any that {@link #controls}
 * describes.
 */
public final class Calibration {
    /** How the distance of the weights w from the base weights d is measured. */
    public enum Distance {
        /** Σ w ln(w/d), which gives raking; where no variable fixes the total, Σ w ln(w/d) − w + d. */
        ENTROPY,
        /** Σ (w − d)²/2d, which gives regression weights. They are not negative unless a bound allows it. */
        LINEAR,
        /**
         * The logit distance, which keeps each ratio w/d strictly within its bounds. It needs both, with 1 between
         * them.
         */
        LOGIT
    }

    /** One of the four bounds on a respondent's weight. */
    public enum Bound {
        /** The least ratio of the weight to the base weight. */
        MIN_RATIO,
        /** The greatest such ratio. */
        MAX_RATIO,
        /** The least weight. */
        MIN_WEIGHT,
        /** The greatest weight. */
        MAX_WEIGHT
    }

    /**
     * A weighted count or total that must lie in a range. The two ends are equal for an exact target, and an infinite
     * one leaves a side open.
     *
     * @param variable a variable of the sample, or a cross-classification such as {@code a*b}
     * @param level a level, a cell such as {@code x*y}, or "" for the total of a numeric variable
     * @param min the least value
     * @param max the greatest value
     */
    public record Target(String variable, String level, double min, double max) {
        /** Strips the names and checks the range. */
        public Target {
            variable = variable.strip();
            level = level.strip();
            if (!(min <= max && min < Double.POSITIVE_INFINITY && max > Double.NEGATIVE_INFINITY)) {
                throw new IllegalArgumentException("no number lies between the min " + min + " and the max " + max
                        + " of the target " + name(variable, level));
            }
        }

        /** Returns a name such as "region=North" or "income". */
        public String name() {
            return name(variable, level);
        }

        private static String name(String variable, String level) {
            return level.isEmpty() ? variable : variable + "=" + level;
        }
    }

    private final Survey survey;
    private final CalibrationModel model;

    Calibration(Survey survey) {
        this.survey = survey;
        model = new CalibrationModel(survey);
    }

    /**
     * Starts a calibration of a number of respondents, with base weights of 1, entropy and no bounds.
     *
     * @throws IllegalArgumentException if there are no respondents
     */
    public static Builder builder(int respondents) {
        Checks.that(respondents > 0, "the sample has no respondents");
        Checks.size("the number of respondents", respondents, Checks.MAX_LENGTH);
        return new Builder(respondents);
    }

    /** Returns the targets, which are the rows of the problem: the {@link #controls} without their kinds. */
    public List<Target> targets() {
        return controls().stream()
                .map(control -> new Target(control.variable(), control.level(), control.min(), control.max()))
                .toList();
    }

    /**
     * Returns the rows of the problem, after any normalising and rescaling. Those that were given come first. The
     * population follows if no variable fixes it, and a range of ratios comes a second time for its upper end.
     */
    public List<Control> controls() {
        return survey.controls();
    }

    /** Returns a sentence for each change that was made to the targets, such as shares that were normalised. */
    public List<String> notes() {
        return survey.notes();
    }

    CalibratedWeights solve(Run run) {
        run.settings()
                .checkStart(() -> Shapes.ofCalibration(
                        survey.base.length, survey.controls().size()));
        Engine.Solved<CalibrationSolver.Weights> solved = CalibrationSolver.solve(survey, model, run);
        run.deliver(solved.answer().values());
        CalibratedWeights.Content content = new CalibratedWeights.Content(survey, solved.answer());
        return new CalibratedWeights(
                solved.outcome(), () -> content, solved.answer().nearest());
    }

    /** Collects the sample's variables and the targets. It copies the arrays that it is given. */
    public static final class Builder {
        final Sample sample;
        final List<Control> controls = new ArrayList<>();
        private String household = "";
        private boolean mayLack;
        private boolean rescale;
        private boolean nearest;
        private boolean decimalComma;
        double[] base;
        private Distance distance = Distance.ENTROPY;
        /** In the order of {@link Bound}. */
        private final Limit[] limits = {
            Limit.of(Double.NEGATIVE_INFINITY),
            Limit.of(Double.POSITIVE_INFINITY),
            Limit.of(Double.NEGATIVE_INFINITY),
            Limit.of(Double.POSITIVE_INFINITY)
        };

        private Builder(int respondents) {
            sample = new Sample(respondents);
            base = Vectors.filled(respondents, 1);
        }

        /** Adds a categorical variable, with each respondent's level. */
        public Builder categorical(String variable, List<String> levels) {
            sample.addCategorical(variable, levels, mayLack);
            return this;
        }

        /**
         * Adds a categorical variable as codes, which is quicker for a large sample.
         *
         * @param codes each respondent's place in {@code levels}, or −1 for no answer
         * @throws IllegalArgumentException if a code is out of range, or is −1 without {@link #ignoreMissing}
         */
        public Builder categorical(String variable, List<String> levels, int[] codes) {
            sample.addCategorical(variable, levels, codes, mayLack);
            return this;
        }

        /**
         * Lets the variables that are added from now on lack answers: a null or blank level, or NaN. A respondent
         * without an answer is left out of that variable, whose counts become shares of those who answered. Its totals
         * are met in the same proportion.
         */
        public Builder ignoreMissing() {
            mayLack = true;
            return this;
        }

        /**
         * Gives equal weights to the respondents with the same level of a categorical variable. The distance is summed
         * over persons.
         */
        public Builder households(String variable) {
            household = variable.strip();
            return this;
        }

        /** Scales each variable's counts to the population, or else to the first variable's total. */
        public Builder rescale() {
            rescale = true;
            return this;
        }

        /**
         * Asks for the weights that miss least if the targets clash: first by Σ (miss/target)², then by the distance.
         * The status stays {@link Status#INFEASIBLE}; see {@link CalibratedWeights#isNearest}.
         */
        public Builder nearest() {
            nearest = true;
            return this;
        }

        /**
         * Says that the targets' bands come from a table with decimal commas, so that {@code <20.000} can mean twenty
         * thousand.
         */
        public Builder decimalComma() {
            decimalComma = true;
            return this;
        }

        /** Adds a target of any kind. */
        public Builder control(Control control) {
            controls.add(Objects.requireNonNull(control, "control"));
            return this;
        }

        /**
         * Adds, as targets, the counts and the totals that some variables have in another sample under its base
         * weights. If a population has been given already, it adds their shares and means instead.
         *
         * @throws IllegalArgumentException if either sample lacks a variable
         */
        public Builder like(Builder reference, String... variables) {
            controls.addAll(Likeness.of(sample, reference.sample, reference.base, List.of(variables), hasPopulation()));
            return this;
        }

        boolean hasPopulation() {
            return controls.stream().anyMatch(control -> control.variable().isEmpty());
        }

        Rules rules() {
            WeightDistance own = WeightDistance.valueOf(distance.name());
            WeightLimits bounds = new WeightLimits(limits[0], limits[1], limits[2], limits[3], own.keepsPositive());
            return new Rules(own, bounds, household, rescale, nearest, decimalComma);
        }

        /** Adds a numeric variable, with each respondent's value. */
        public Builder numeric(String variable, double... values) {
            sample.addNumeric(variable, values, mayLack);
            return this;
        }

        /**
         * Sets the base weights. A respondent whose base weight is 0 keeps it.
         *
         * @throws IllegalArgumentException if there is not one weight for each respondent, or a weight is negative or
         *     not finite
         */
        public Builder baseWeights(double... weights) {
            Checks.length("baseWeights", weights.length, base.length);
            Checks.nonNegative("baseWeights", weights);
            base = weights.clone();
            return this;
        }

        /** Asks for the weighted count of a level, or with an empty level for the total of a numeric variable. */
        public Builder target(String variable, String level, double total) {
            return target(new Target(variable, level, total, total));
        }

        /** Adds a target, which may be a range. */
        public Builder target(Target target) {
            Objects.requireNonNull(target, "target");
            return control(Control.between(Control.Kind.TOTAL, target.variable, target.level, target.min, target.max));
        }

        /** Sets the distance. */
        public Builder distance(Distance value) {
            distance = Objects.requireNonNull(value, "distance");
            return this;
        }

        /**
         * Holds each weight's ratio to its base weight within bounds. An infinite one counts as not given, so it leaves
         * weights at 0 or above; under the linear distance, a least ratio of {@code -Double.MAX_VALUE} lets them fall
         * without limit.
         *
         * @throws IllegalArgumentException if the least is above the greatest, or the greatest is not positive
         */
        public Builder ratioBounds(double min, double max) {
            checkBounds("ratio", min, max);
            limits[Bound.MIN_RATIO.ordinal()] = Limit.of(min);
            limits[Bound.MAX_RATIO.ordinal()] = Limit.of(max);
            return this;
        }

        /**
         * Holds each weight within bounds; an infinite one is no bound.
         *
         * @throws IllegalArgumentException if the least is above the greatest, or the greatest is not positive
         */
        public Builder weightBounds(double min, double max) {
            checkBounds("weight", min, max);
            limits[Bound.MIN_WEIGHT.ordinal()] = Limit.of(min);
            limits[Bound.MAX_WEIGHT.ordinal()] = Limit.of(max);
            return this;
        }

        /** Takes one of the bounds from a numeric variable, in place of a number that was set before. */
        public Builder bound(Bound which, String variable) {
            limits[which.ordinal()] = Limit.of(variable);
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
         *
         * @throws IllegalArgumentException if the targets do not fit the sample, or if all base weights are 0
         */
        public Calibration build() {
            return new Calibration(new Survey(new PreparedSample(sample.snapshot(), rules()), base, controls, false));
        }
    }
}
