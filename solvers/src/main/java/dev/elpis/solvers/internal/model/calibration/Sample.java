package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The respondents' variables, found by name whatever its letter case and spaces. */
public final class Sample {
    /** Each respondent's index into the levels. */
    record Factor(List<String> levels, int[] codes) {}

    /** Numbers a variable's levels in the order in which they appear. */
    private static final class Coder {
        final List<String> levels = new ArrayList<>();

        private final String variable;
        private final Map<String, Integer> asWritten = new HashMap<>();
        private final Map<String, Integer> byKey = new HashMap<>();

        Coder(String variable) {
            this.variable = variable;
        }

        int code(String value, int respondent) {
            Integer known = asWritten.get(value);
            return known != null ? known : learn(value, respondent);
        }

        private int learn(String value, int respondent) {
            Checks.that(value != null && !value.isBlank(), "respondent " + respondent + " has no level of " + variable);
            int code = byKey.computeIfAbsent(Words.key(value), key -> levels.size());
            if (code == levels.size()) {
                levels.add(value.strip());
            }
            asWritten.put(value, code);
            return code;
        }
    }

    final int respondents;

    private final Map<String, Factor> factors = new HashMap<>();
    private final Map<String, double[]> numbers = new HashMap<>();

    public Sample(int respondents) {
        this.respondents = respondents;
    }

    public void addCategorical(String variable, List<String> values) {
        Checks.length("the variable " + variable, values.size(), respondents);
        Coder coder = new Coder(variable);
        int[] codes = new int[respondents];
        int respondent = 0;
        for (String value : values) {
            codes[respondent] = coder.code(value, respondent);
            respondent++;
        }
        Checks.that(
                factors.put(Words.key(variable), new Factor(coder.levels, codes)) == null,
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
