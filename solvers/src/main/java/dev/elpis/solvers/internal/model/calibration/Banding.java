package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Band;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sorts the respondents into the bands that the targets name. Each variable of a target, such as {@code age} or {@code age*sex}, has its own bands. */
final class Banding {
    private Banding() {}

    /** Returns a sample whose variables of numbers have the targets' bands as their levels. */
    static Sample of(Sample sample, Collection<Control> controls) {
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
        levels.forEach((variable, own) -> band(sample, variable, own, counted.contains(variable))
                .ifPresent(factor -> banded.replace(variable, factor)));
        return banded;
    }

    private static Optional<Sample.Categorical> band(
            Sample sample, String variable, Set<String> levels, boolean counted) {
        String[] names = sample.hasFactor(variable) ? new String[] {variable} : variable.split("\\*", -1);
        List<String[]> cells = levels.stream()
                .map(level -> names.length == 1 ? new String[] {level} : level.split("\\*", -1))
                .filter(parts -> parts.length == names.length)
                .toList();
        List<Optional<Sample.Categorical>> parts = IntStream.range(0, names.length)
                .mapToObj(k -> bandOne(
                        sample,
                        names[k].strip(),
                        cells.stream().map(cell -> cell[k]).toList(),
                        counted))
                .toList();
        return parts.stream().allMatch(Optional::isEmpty)
                ? Optional.empty()
                : IntStream.range(0, names.length)
                        .mapToObj(k -> parts.get(k).orElseGet(() -> sample.factor(names[k])))
                        .reduce(sample::cross);
    }

    private static Optional<Sample.Categorical> bandOne(
            Sample sample, String name, List<String> levels, boolean counted) {
        Labels named = new Labels();
        List<Band> bands = levels.stream()
                .filter(named::add)
                .flatMap(level -> Band.parse(level).stream())
                .sorted(Comparator.comparingDouble(Band::low))
                .toList();
        if (bands.stream().noneMatch(Band::isWide) || !(sample.hasFactor(name) || sample.hasAmount(name))) {
            return Optional.empty();
        }
        Sample.Categorical own = sample.hasFactor(name) ? sample.factor(name) : null;
        // A level that the targets spell as the sample does stays as it is, and so does any that is no number.
        double[] values = own == null
                ? sample.amount(name).values()
                : own.levels().stream()
                        .mapToDouble(level -> named.find(level) < 0 ? Band.numberOf(level) : Double.NaN)
                        .toArray();
        if (own != null && Arrays.stream(values).allMatch(Double::isNaN)) {
            return Optional.empty();
        }
        for (int k = 1; k < bands.size(); k++) {
            Checks.that(
                    bands.get(k - 1).high() < bands.get(k).low(),
                    "the bands " + bands.get(k - 1).level() + " and "
                            + bands.get(k).level() + " of " + name + " overlap");
        }
        List<String> spellings = new ArrayList<>(bands.stream().map(Band::level).toList());
        spellings.add("(other)");
        int[] places = new int[values.length];
        for (int k = 0; k < values.length; k++) {
            places[k] = !Double.isNaN(values[k])
                    ? find(bands, values[k], name, counted)
                    : own == null ? -1 : spellings.size();
            if (own != null && Double.isNaN(values[k])) {
                spellings.add(own.levels().get(k));
            }
        }
        int[] codes = own == null
                ? places
                : Arrays.stream(own.codes())
                        .map(code -> code < 0 ? -1 : places[code])
                        .toArray();
        return Optional.of(Sample.Categorical.of(name, spellings, codes, true));
    }

    /** Returns the place of a value's band, or the one after the last. */
    private static int find(List<Band> bands, double value, String name, boolean counted) {
        for (int k = 0; k < bands.size(); k++) {
            if (bands.get(k).low() <= value && value <= bands.get(k).high()) {
                return k;
            }
        }
        if (counted) {
            throw new IllegalArgumentException(
                    "a respondent's " + name + " is " + Words.number(value, 15) + ", which lies in none of its bands: "
                            + bands.stream().map(Band::level).collect(Collectors.joining(", ")));
        }
        return bands.size();
    }
}
