package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.text.Derived;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The respondents' variables, found by name whatever its letter case and spaces. Once filled, it is thread-safe. */
public final class Sample {
    /** Each respondent's index into the levels, or −1 for no answer. */
    public record Categorical(List<String> levels, int[] codes, boolean complete) {
        /** Keeps only the levels that occur, in the order in which they do. */
        static Categorical of(String variable, List<String> spellings, int[] given, boolean mayLack) {
            Labels levels = new Labels();
            int[] places = Indices.of(spellings.size(), any -> -1);
            int[] codes = new int[given.length];
            boolean complete = true;
            for (int i = translate(given, places, codes, 0); i < given.length; i = translate(given, places, codes, i)) {
                if (given[i] >= 0 && given[i] < places.length) {
                    places[given[i]] = levels.findOrAdd(spellings.get(given[i]));
                } else if (given[i] == -1 && mayLack) {
                    complete = false;
                    codes[i++] = -1;
                } else {
                    throw new IllegalArgumentException("respondent " + i + " has no level of " + variable);
                }
            }
            return new Categorical(levels.list(), codes, complete);
        }

        /**
         * Stops at the first code without a place. A loop this small is compiled long before a large sample is through.
         */
        private static int translate(int[] given, int[] places, int[] codes, int from) {
            int i = from;
            while (i < given.length && given[i] >= 0 && given[i] < places.length && places[given[i]] >= 0) {
                codes[i] = places[given[i]];
                i++;
            }
            return i;
        }
    }

    /** Each respondent's value, or NaN for no answer. */
    record Amount(double[] values, boolean complete) {
        static Amount of(double[] values) {
            return new Amount(values, !Double.isNaN(Vectors.dot(values, values)));
        }
    }

    private static final int MAX_DERIVED = 16;

    public final int respondents;
    private final Map<String, Categorical> factors = new HashMap<>();
    private final Map<String, Categorical> banded = new HashMap<>();
    private final Map<String, Categorical> crossed = new ConcurrentHashMap<>();
    private final Map<String, Amount> amounts = new HashMap<>();
    private final Map<String, Amount> derived = new ConcurrentHashMap<>();

    public Sample(int respondents) {
        this.respondents = respondents;
    }

    public void addCategorical(String variable, List<String> values, boolean mayLack) {
        Checks.length("the variable " + variable, values.size(), respondents);
        Map<String, Integer> known = new LinkedHashMap<>();
        int[] codes = new int[respondents];
        int respondent = 0;
        for (String value : values) {
            codes[respondent++] =
                    value == null || value.isBlank() ? -1 : known.computeIfAbsent(value, fresh -> known.size());
        }
        addCategorical(variable, List.copyOf(known.keySet()), codes, mayLack);
    }

    public void addCategorical(String variable, List<String> levels, int[] codes, boolean mayLack) {
        Checks.length("the variable " + variable, codes.length, respondents);
        Checks.that(
                factors.put(Words.key(variable), Categorical.of(variable, levels, codes, mayLack)) == null,
                "the variable " + variable + " is given twice");
    }

    public void addNumeric(String variable, double[] values, boolean mayLack) {
        Checks.length("the variable " + variable, values.length, respondents);
        Checks.finite(variable, mayLack ? Vectors.map(values, value -> Double.isNaN(value) ? 0 : value) : values);
        Checks.that(
                amounts.put(Words.key(variable), Amount.of(values.clone())) == null,
                "the variable " + variable + " is given twice");
    }

    /** Returns the sample of some respondents. */
    public Sample select(int[] rows) {
        Sample part = new Sample(rows.length);
        factors.forEach((name, factor) -> part.factors.put(name, select(factor, rows)));
        amounts.forEach((name, amount) -> part.amounts.put(name, Amount.of(Vectors.over(rows, i -> amount.values[i]))));
        return part;
    }

    /** Returns a sample that later additions to this one leave alone. */
    public Sample snapshot() {
        Sample copy = new Sample(respondents);
        copy.factors.putAll(factors);
        copy.amounts.putAll(amounts);
        return copy;
    }

    private static Categorical select(Categorical factor, int[] rows) {
        // A variable such as the household has far more levels than a group has rows, so not all are visited.

        Map<Integer, Integer> places = new LinkedHashMap<>();
        int[] codes = Indices.map(
                rows, i -> factor.codes[i] < 0 ? -1 : places.computeIfAbsent(factor.codes[i], code -> places.size()));
        return new Categorical(
                places.keySet().stream().map(factor.levels::get).toList(),
                codes,
                Arrays.stream(codes).allMatch(code -> code >= 0));
    }

    void replace(String variable, Categorical levels) {
        // The cells of a target keep their own bands, and other cells are still made of the plain variables.
        banded.put(Words.key(variable), levels);
    }

    /** Returns the levels that targets count: a variable's bands if it has any. */
    Categorical targeted(String variable) {
        Categorical bands = banded.get(Words.key(variable));
        return bands != null ? bands : factor(variable);
    }

    boolean hasBands() {
        return !banded.isEmpty();
    }

    boolean hasFactor(String variable) {
        return factors.containsKey(Words.key(variable));
    }

    boolean hasAmount(String variable) {
        return amounts.containsKey(Words.key(variable))
                || (variable.contains("*")
                        && !hasFactor(variable)
                        && Arrays.stream(variable.split("\\*", -1)).allMatch(this::hasAmount));
    }

    /** A numeric variable, a product of several, or a {@link Derived} function of one. */
    Amount amount(String variable) {
        String key = Words.key(variable);
        Amount amount = amounts.getOrDefault(key, derived.get(key));
        if (amount == null) {
            amount = Amount.of(derive(variable));
            Checks.that(
                    Arrays.stream(amount.values).noneMatch(Double::isInfinite), variable + " is too large for doubles");
            // Each group of a batch may have its own mean, so keeping every function would fill the heap.
            if (derived.size() < MAX_DERIVED) {
                derived.put(key, amount);
            }
        }
        return amount;
    }

    private double[] derive(String variable) {
        Derived function = Derived.parse(variable).orElse(null);
        if (function != null) {
            return Vectors.map(amount(function.variable()).values, function.function());
        }
        int star = variable.lastIndexOf('*');
        Checks.that(
                star > 0,
                "a target without a level is the total of a numeric variable, but the sample has none called "
                        + variable);
        double[] first = amount(variable.substring(0, star)).values;
        double[] second = amount(variable.substring(star + 1)).values;
        return Vectors.of(respondents, i -> first[i] * second[i]);
    }

    /** A categorical variable, or the cross-classification of several. */
    public Categorical factor(String variable) {
        String key = Words.key(variable);
        Categorical known = factors.getOrDefault(key, crossed.get(key));
        if (known != null) {
            return known;
        }
        int star = variable.lastIndexOf('*');
        Checks.that(star > 0, "the sample has no categorical variable called " + variable.strip());
        Categorical cells = cross(factor(variable.substring(0, star)), factor(variable.substring(star + 1)));
        crossed.put(key, cells);
        return cells;
    }

    Categorical cross(Categorical first, Categorical second) {
        Map<Long, Integer> cells = new HashMap<>();
        List<String> levels = new ArrayList<>();
        int[] codes = new int[respondents];
        for (int i = 0; i < respondents; i++) {
            codes[i] = first.codes[i] < 0 || second.codes[i] < 0
                    ? -1
                    : cells.computeIfAbsent(
                            (long) first.codes[i] * second.levels.size() + second.codes[i], cell -> levels.size());
            if (codes[i] == levels.size()) {
                levels.add(first.levels.get(first.codes[i]) + "*" + second.levels.get(second.codes[i]));
            }
        }
        return new Categorical(levels, codes, first.complete && second.complete);
    }
}
