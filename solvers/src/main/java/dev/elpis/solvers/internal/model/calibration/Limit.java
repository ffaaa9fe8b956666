package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import java.util.Arrays;

/**
 * One bound for all respondents, or one for each.
 *
 * @param variable the numeric variable that has the bounds, or ""
 * @param values the one bound, or that variable's values once they have been looked up
 */
public record Limit(String variable, double[] values) {
    public static Limit of(double value) {
        return new Limit("", new double[] {value});
    }

    public static Limit of(String variable) {
        Checks.that(!variable.isBlank(), "a bound needs the name of a variable");
        return new Limit(variable.strip(), new double[0]);
    }

    Limit on(Sample sample) {
        if (!varies()) {
            return this;
        }
        Checks.that(
                sample.hasAmount(variable) && sample.amount(variable).complete(),
                "the bound " + variable + " must be a numeric variable of the sample, with a value for everybody");
        return new Limit(variable, sample.amount(variable).values());
    }

    boolean varies() {
        return !variable.isEmpty();
    }

    double at(int respondent) {
        return values[varies() ? respondent : 0];
    }

    double least() {
        return Arrays.stream(values).min().orElseThrow();
    }

    double greatest() {
        return Arrays.stream(values).max().orElseThrow();
    }
}
