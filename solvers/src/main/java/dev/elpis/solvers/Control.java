package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.text.Derived;
import java.util.Objects;

/**
 * Something that is known of a population, in the form in which it was published: a total, a range, a share or a mean.
 * Immutable.
 *
 * <pre>{@code
 * Control.share("sex", "f", 0.51)
 * Control.mean("age*income", "55+*", 21_000).withStandardError(400)
 * Control.total("tenure", "rent", 5_200).perHousehold()
 * }</pre>
 *
 * <p>The variable and the level name what is added up. That is the respondents of a level, those of a cell ({@code a*b}
 * with {@code x*y}), a numeric variable (an empty level), or a numeric variable within a level ({@code age*income} with
 * {@code 55+*}).
 *
 * <p>A level such as {@code <25}, {@code 25-49}, {@code 50 years and over} or {@code [25,50)} is a band of a variable
 * of numbers, unless the sample has that very level. {@code age*educ} with an empty level is the product of two numeric
 * variables.
 */
public final class Control {
    /** What a control's value is. */
    public enum Kind {
        /** A weighted count or sum. */
        TOTAL,

        /** A level's share of those who answered, from 0 to 1. */
        SHARE,

        /** The weighted mean of a numeric variable. */
        MEAN
    }

    private final Kind kind;
    private final String variable;
    private final String level;
    private final double min;
    private final double max;
    private final double standardError;
    private final boolean perHousehold;

    private Control(
            Kind kind,
            String variable,
            String level,
            double min,
            double max,
            double standardError,
            boolean perHousehold) {
        this.kind = Objects.requireNonNull(kind, "kind");
        this.variable = variable.strip();
        this.level = level.strip();
        this.min = min;
        this.max = max;
        this.standardError = standardError;
        this.perHousehold = perHousehold;
        if (!(min <= max && min < Double.POSITIVE_INFINITY && max > Double.NEGATIVE_INFINITY)) {
            throw new IllegalArgumentException(
                    "no number lies between the min " + min + " and the max " + max + " of the target " + name());
        }
    }

    /** Returns a count or a sum that must be met. */
    public static Control total(String variable, String level, double value) {
        return between(Kind.TOTAL, variable, level, value, value);
    }

    /**
     * Returns a level's share of those who answered. A variable's shares are normalised if they sum to within 2 % of 1.
     */
    public static Control share(String variable, String level, double value) {
        return between(Kind.SHARE, variable, level, value, value);
    }

    /** Returns the mean of a numeric variable. */
    public static Control mean(String variable, String level, double value) {
        return between(Kind.MEAN, variable, level, value, value);
    }

    /**
     * Returns the standard deviation of a numeric variable about a mean, which needs a control of its own. It is the
     * mean of the squared deviations.
     *
     * @throws IllegalArgumentException if the deviation is negative, or a number is not finite
     */
    public static Control standardDeviation(String variable, String level, double mean, double deviation) {
        Checks.that(
                deviation >= 0 && Double.isFinite(deviation * deviation + mean),
                "the standard deviation of " + variable + " must not be negative, and it and its mean must be finite");
        return mean(Derived.rename(variable, level, name -> Derived.square(name, mean)), level, deviation * deviation);
    }

    /**
     * Returns the control that half of the weight lies above a value of a numeric variable.
     *
     * @throws IllegalArgumentException if the value is not finite
     */
    public static Control median(String variable, String level, double value) {
        Checks.that(Double.isFinite(value), "the median of " + variable + " must be finite");
        return mean(Derived.rename(variable, level, name -> Derived.above(name, value)), level, 0.5);
    }

    /** Returns the sum of all weights. Its variable and its level are empty. */
    public static Control population(double value) {
        return total("", "", Checks.positive("the population", value));
    }

    /**
     * Returns a value that must lie in a range. An infinite end leaves that side open.
     *
     * @throws IllegalArgumentException if no number lies in the range
     */
    public static Control between(Kind kind, String variable, String level, double min, double max) {
        return new Control(kind, variable, level, min, max, 0, false);
    }

    /**
     * Returns this control as a soft one, which adds (miss/s)²/2 to the distance times n/Σd. The miss of a range is the
     * distance to it. An error of 0 leaves it hard.
     *
     * @param error the standard error s, in the units of the value
     * @throws IllegalArgumentException if the error is negative or not finite
     */
    public Control withStandardError(double error) {
        if (error != 0) {
            Checks.positive("the standard error of " + name(), error);
        }
        return new Control(kind, variable, level, min, max, error, perHousehold);
    }

    /** Returns this control as one that counts each household once. */
    public Control perHousehold() {
        return new Control(kind, variable, level, min, max, standardError, true);
    }

    /** Returns what the value is. */
    public Kind kind() {
        return kind;
    }

    /** Returns the variable. */
    public String variable() {
        return variable;
    }

    /** Returns the level. */
    public String level() {
        return level;
    }

    /** Returns the least value. */
    public double min() {
        return min;
    }

    /** Returns the greatest value. */
    public double max() {
        return max;
    }

    /** Returns the standard error, which is 0 for a hard control. */
    public double standardError() {
        return standardError;
    }

    /** Returns whether each household counts once. */
    public boolean isPerHousehold() {
        return perHousehold;
    }

    /** Returns a name such as "region=North", "income" or "population". */
    public String name() {
        String plain = variable.isEmpty() ? "population" : level.isEmpty() ? variable : variable + "=" + level;
        return perHousehold ? plain + " (households)" : plain;
    }

    @Override
    public String toString() {
        return name();
    }
}
