package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Bands;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Sorts the respondents into the bands that the targets name. Each variable of a target, such as {@code age} or
 * {@code age*sex}, has its own bands.
 */
final class Banding {
    private final Sample sample;
    private final boolean decimalComma;

    Banding(Sample sample, boolean decimalComma) {
        this.sample = sample;
        this.decimalComma = decimalComma;
    }

    /** Returns a sample whose variables of numbers have the targets' bands as their levels. */
    Sample of(Collection<Control> controls) {
        Map<String, Set<String>> levels = new LinkedHashMap<>();
        Set<String> counted = new HashSet<>();
        for (Control control : controls) {
            Term term = Term.of(control, sample);
            String variable = Words.key(term.subject().factor());
            if (!variable.isEmpty()) {
                levels.computeIfAbsent(variable, any -> new LinkedHashSet<>()).add(term.level());
                counted.add(term.subject().isCount() ? variable : "");
            }
        }
        Sample banded = sample.snapshot();
        levels.forEach((variable, own) ->
                band(variable, own, counted.contains(variable)).ifPresent(factor -> banded.replace(variable, factor)));
        return banded;
    }

    private Optional<Sample.Categorical> band(String variable, Set<String> levels, boolean counted) {
        String[] names = sample.hasFactor(variable) ? new String[] {variable} : variable.split("\\*", -1);
        List<String[]> cells = levels.stream()
                .map(level -> names.length == 1 ? new String[] {level} : level.split("\\*", -1))
                .filter(parts -> parts.length == names.length)
                .toList();
        List<Optional<Sample.Categorical>> parts = IntStream.range(0, names.length)
                .mapToObj(k -> bandOne(
                        names[k].strip(), cells.stream().map(cell -> cell[k]).toList(), counted))
                .toList();
        return parts.stream().allMatch(Optional::isEmpty)
                ? Optional.empty()
                : IntStream.range(0, names.length)
                        .mapToObj(k -> parts.get(k).orElseGet(() -> sample.factor(names[k])))
                        .reduce(sample::cross);
    }

    private Optional<Sample.Categorical> bandOne(String name, List<String> given, boolean counted) {
        if (!sample.hasFactor(name) && !sample.hasAmount(name)) {
            return Optional.empty();
        }
        Labels named = new Labels();
        List<String> levels = given.stream().filter(named::add).toList();
        Sample.Categorical own = sample.hasFactor(name) ? sample.factor(name) : null;
        // A level that the targets spell as the sample does stays as it is, and so does any that is no number.
        double[] values = own == null
                ? sample.amount(name).values()
                : own.levels().stream()
                        .mapToDouble(level -> named.find(level) < 0 ? Bands.numberOf(level) : Double.NaN)
                        .toArray();
        if (own != null && Arrays.stream(values).allMatch(Double::isNaN)) {
            return Optional.empty();
        }
        List<String> absent = named.without(own == null ? List.of() : own.levels());
        String notUnderstood = Bands.notUnderstood(absent);
        if (levels.stream().noneMatch(Bands::isBand)) {
            Checks.that(
                    notUnderstood.isEmpty() || (own != null && !counted),
                    "some numbers of " + name + " have no target" + notUnderstood);
            return Optional.empty();
        }
        Bands bands = new Bands(name, levels, decimalComma, values);
        List<String> spellings = new ArrayList<>(bands.levels());
        int outside = spellings.size();
        spellings.add("(other)");
        int[] places = new int[values.length];
        boolean byValue = absent.stream().anyMatch(Bands::isBand);
        for (int k = 0; k < values.length; k++) {
            if (!Double.isNaN(values[k])) {
                int band = bands.find(values[k]);
                if (band < 0 && counted) {
                    throw new IllegalArgumentException("a respondent's " + name + " is " + Words.number(values[k], 15)
                            + ", which lies in none of its bands: " + String.join(", ", bands.levels())
                            + notUnderstood);
                }
                places[k] = band < 0 ? outside : band;
            } else if (own != null) {
                String level = own.levels().get(k);
                // An answer such as "about 900" must not pass for one outside the bands.
                Checks.that(
                        !byValue || !Bands.hasDigit(level) || named.find(level) >= 0 || bands.excludes(level),
                        "a respondent's " + name + " is '" + level
                                + "', which is not a number, so its band is unknown");
                places[k] = spellings.size();
                spellings.add(level);
            } else {
                places[k] = -1;
            }
        }
        int[] codes = own == null ? places : Indices.map(own.codes(), code -> code < 0 ? -1 : places[code]);
        return Optional.of(Sample.Categorical.of(name, spellings, codes, true));
    }
}
