package dev.elpis.solvers.internal.calibration;

import dev.elpis.kernel.internal.Checks;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The respondents' variables, found by name whatever its letter case and spaces. */
public final class Sample {
    /** Each respondent's index into the levels. */
    record Factor(List<String> levels, int[] codes) {}

    final int respondents;

    private final Map<String, Factor> factors = new HashMap<>();
    private final Map<String, double[]> numbers = new HashMap<>();

    public Sample(int respondents) {
        this.respondents = respondents;
    }

    public void addCategorical(String variable, List<String> values) {
        Checks.length("the variable " + variable, values.size(), respondents);
        Map<String, Integer> asWritten = new HashMap<>();
        Map<String, Integer> byKey = new HashMap<>();
        List<String> levels = new ArrayList<>();
        int[] codes = new int[respondents];
        int respondent = 0;
        for (String value : values) {
            Integer code = asWritten.get(value);
            if (code == null) {
                Checks.that(
                        value != null && !value.isBlank(), "respondent " + respondent + " has no level of " + variable);
                code = byKey.computeIfAbsent(Words.key(value), key -> levels.size());
                if (code == levels.size()) {
                    levels.add(value.strip());
                }
                asWritten.put(value, code);
            }
            codes[respondent++] = code;
        }
        Checks.that(
                factors.put(Words.key(variable), new Factor(levels, codes)) == null,
                "the variable " + variable + " is given twice");
    }

    public void addNumeric(String variable, double[] values) {
        Checks.length("the variable " + variable, values.length, respondents);
        Checks.finite(variable, values);
        Checks.that(
                numbers.put(Words.key(variable), values.clone()) == null,
                "the variable " + variable + " is given twice");
    }

    double[] numeric(String variable) {
        double[] values = numbers.get(Words.key(variable));
        if (values == null) {
            throw new IllegalArgumentException(
                    "a target without a level is the total of a numeric variable, but the sample has none called "
                            + variable);
        }
        return values;
    }

    /** A categorical variable, or the cross-classification of several. */
    Factor factor(String variable) {
        Factor whole = factors.get(Words.key(variable));
        if (whole != null) {
            return whole;
        }
        int star = variable.lastIndexOf('*');
        Checks.that(star > 0, "the sample has no categorical variable called " + variable.strip());
        return cross(factor(variable.substring(0, star)), factor(variable.substring(star + 1)));
    }

    private Factor cross(Factor first, Factor second) {
        Map<Long, Integer> cells = new HashMap<>();
        List<String> levels = new ArrayList<>();
        int[] codes = new int[respondents];
        for (int i = 0; i < respondents; i++) {
            codes[i] = cells.computeIfAbsent(
                    (long) first.codes[i] * second.levels.size() + second.codes[i], cell -> levels.size());
            if (codes[i] == levels.size()) {
                levels.add(first.levels.get(first.codes[i]) + "*" + second.levels.get(second.codes[i]));
            }
        }
        return new Factor(levels, codes);
    }
}
