package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Turns controls into rows. A share or a mean becomes a plain total where its denominator is known. Otherwise it
 * becomes a row whose sum must be 0, and so does any control of a variable that some respondents did not answer.
 */
final class ControlRows {
    /** Published shares are rounded, but not by more than this in all. */
    private static final double ROUNDED = 0.02;

    private static final double SAME = 1e-12;

    /**
     * A row of the problem.
     *
     * @param control the control as it is reported
     * @param unit about what a change of 1 in the control's value changes the row's sum by; NaN if only the weights can
     *     tell
     * @param gross what the row's ratio is multiplied by to give that value; NaN if the value is the plain sum
     * @param centred whether the row stands for a ratio whose denominator is free, so that weights of 0 would meet it
     */
    record Row(Control control, Term term, double min, double max, double unit, double gross, boolean centred) {}

    final List<Row> rows = new ArrayList<>();
    final List<String> notes = new ArrayList<>();

    /** The sum of the weights, or NaN if it is free. */
    final double persons;

    /** Whether that sum is the base weights', because no control is a total. */
    final boolean followsBase;

    private final Sample sample;
    private final List<Control> controls;
    private final List<Term> terms;

    /** The places of the controls of each categorical variable, and of the population. */
    private final Map<Term.Subject, List<Integer>> counted = new LinkedHashMap<>();

    ControlRows(Sample sample, List<Control> given, double baseTotal, Rules rules) {
        this.sample = sample;
        controls = new ArrayList<>(given);
        terms = given.stream()
                .map(control -> Term.of(control, sample))
                .collect(Collectors.toCollection(ArrayList::new));
        check(rules);
        counted.values().forEach(this::normalise);
        if (rules.rescale()) {
            rescale(false);
            rescale(true);
        }
        followsBase = controls.stream().noneMatch(control -> control.kind() == Control.Kind.TOTAL);
        persons = population(baseTotal);
        double households = total(true, true);
        List<Row> secondSides = new ArrayList<>();
        for (int k = 0; k < controls.size(); k++) {
            double whole = controls.get(k).isPerHousehold() ? households : persons;
            state(controls.get(k), terms.get(k), whole, baseTotal, secondSides);
        }
        rows.addAll(secondSides);
    }

    private void check(Rules rules) {
        Set<List<Object>> seen = new HashSet<>();
        for (int k = 0; k < controls.size(); k++) {
            Control control = controls.get(k);
            Term.Subject subject = terms.get(k).subject().asKey();
            String fault =
                    !seen.add(List.of(subject, Words.key(terms.get(k).level()), control.kind() == Control.Kind.MEAN))
                            ? "is given twice"
                            : fault(control, subject, rules);
            if (fault != null) {
                throw new IllegalArgumentException("the target " + control.name() + " " + fault);
            }
            if (subject.isCount()) {
                counted.computeIfAbsent(subject, key -> new ArrayList<>()).add(k);
            }
        }
    }

    private static @Nullable String fault(Control control, Term.Subject subject, Rules rules) {
        if (control.isPerHousehold() && rules.household().isEmpty()) {
            return "counts households, but none were given";
        }
        if (control.kind() == Control.Kind.MEAN) {
            return subject.isCount() ? "is a mean, so it needs a numeric variable and an empty level" : null;
        }
        if (control.kind() == Control.Kind.SHARE
                && (!subject.isCount() || subject.factor().isEmpty())) {
            return "is a share, so it needs a level";
        }
        boolean outside = control.max() < 0 || control.min() > 1 + ROUNDED;
        return control.kind() == Control.Kind.SHARE && outside
                ? "is a share, so it must be from 0 to 1, or to 100 per cent"
                : null;
    }

    /** Returns the sum of a variable's controls if all are exact and of one kind; otherwise NaN. */
    private double sum(List<Integer> places, Control.Kind kind) {
        double sum = 0;
        for (int k : places) {
            Control control = controls.get(k);
            sum += control.kind() == kind && control.min() == control.max() ? control.min() : Double.NaN;
        }
        return sum;
    }

    private boolean areHard(List<Integer> places) {
        return places.stream().allMatch(k -> controls.get(k).standardError() == 0);
    }

    private String variable(List<Integer> places) {
        return controls.get(places.get(0)).variable();
    }

    private static Control restated(Control control, Control.Kind kind, double factor) {
        Control scaled = Control.between(
                        kind, control.variable(), control.level(), factor * control.min(), factor * control.max())
                .withStandardError(factor * control.standardError());
        return control.isPerHousehold() ? scaled.perHousehold() : scaled;
    }

    private void scale(List<Integer> places, double factor) {
        places.forEach(
                k -> controls.set(k, restated(controls.get(k), controls.get(k).kind(), factor)));
    }

    private void normalise(List<Integer> places) {
        double sum = sum(places, Control.Kind.SHARE);
        if (Double.isNaN(sum)) {
            return;
        }
        String found = "the shares of " + variable(places) + " add up to " + Words.number(100 * sum, 6) + " %";
        if (Math.abs(sum - 1) > ROUNDED + SAME) {
            // Soft shares may disagree, as soft counts may.
            Checks.that(
                    !areHard(places),
                    found + ", which is more than 2 % from the whole; give a share for every level, or counts");
            return;
        }
        scale(places, 1 / sum);
        if (Math.abs(sum - 1) > 1e-9) {
            notes.add(found + ", and were scaled to 100 %");
        }
    }

    /**
     * Returns the stated population, or else the sum of the first variable with exact counts, and if possible one that
     * all answered; NaN if there is neither.
     */
    private double total(boolean perHousehold, boolean hardOnly) {
        return counted.entrySet().stream()
                .filter(entry -> entry.getKey().perHousehold() == perHousehold)
                .sorted(Comparator.comparing(entry ->
                        entry.getKey().factor().isEmpty() ? 0 : entry.getKey().isComplete(sample) ? 1 : 2))
                .map(Map.Entry::getValue)
                .filter(places -> !hardOnly || areHard(places))
                .mapToDouble(places -> sum(places, Control.Kind.TOTAL))
                .filter(sum -> sum > 0)
                .findFirst()
                .orElse(Double.NaN);
    }

    private void rescale(boolean perHousehold) {
        double hard = total(perHousehold, true);
        double wanted = Double.isNaN(hard) ? total(perHousehold, false) : hard;
        counted.forEach((subject, places) -> {
            double sum = sum(places, Control.Kind.TOTAL);
            if (subject.perHousehold() == perHousehold && sum > 0 && sum != wanted) {
                scale(places, wanted / sum);
                if (Math.abs(sum / wanted - 1) > SAME) {
                    notes.add("the counts of " + variable(places) + " add up to " + Words.number(sum)
                            + ", and were rescaled to " + Words.number(wanted));
                }
            }
        });
    }

    /**
     * Returns the sum of the weights, or NaN if it is free. If no variable fixes that sum by itself, this adds a row
     * that does.
     */
    private double population(double baseTotal) {
        double population = followsBase ? baseTotal : total(false, true);
        boolean fixed = counted.entrySet().stream()
                .anyMatch(entry -> !entry.getKey().perHousehold()
                        && entry.getKey().isComplete(sample)
                        && areHard(entry.getValue())
                        && Math.abs(sum(entry.getValue(), Control.Kind.TOTAL) / population - 1) <= SAME);
        if (!fixed && !Double.isNaN(population)) {
            controls.add(Control.population(population));
            terms.add(Term.of(controls.get(controls.size() - 1), sample));
        }
        return population;
    }

    /** {@code whole} is the number of persons or of households, whichever the control counts; it may be NaN. */
    private void state(Control given, Term term, double whole, double baseTotal, List<Row> secondSides) {
        boolean complete = term.subject().isComplete(sample);
        Control control = given;
        double gross = 1;
        if (given.kind() == Control.Kind.TOTAL) {
            List<Integer> places = counted.get(term.subject().asKey());
            double own = places == null ? Double.NaN : sum(places, Control.Kind.TOTAL);
            gross = own > 0 ? own : whole;
            if (!complete) {
                noteMissing(given, Double.isNaN(gross));
            }
            if (complete || Double.isNaN(gross)) {
                rows.add(new Row(given, term, given.min(), given.max(), 1, Double.NaN, false));
                return;
            }
            if (term.subject().isCount()) {
                control = restated(given, Control.Kind.SHARE, 1 / gross);
                gross = 1;
            }
        }
        boolean within = control.kind() == Control.Kind.MEAN && !term.level().isEmpty();
        if (complete && !within && !Double.isNaN(whole)) {
            rows.add(new Row(control, term, whole * control.min(), whole * control.max(), whole, 1, false));
            return;
        }
        double unit =
                within || control.isPerHousehold() ? Double.NaN : (Double.isNaN(whole) ? baseTotal : whole) / gross;
        double low = control.min() / gross;
        double high = control.max() / gross;
        if (low == high) {
            rows.add(new Row(control, term.centred(low, within), 0, 0, unit, gross, true));
            return;
        }
        // Each end of a range of ratios is a row of its own.
        boolean hasLow = low > Double.NEGATIVE_INFINITY;
        Term above = term.centred(hasLow ? low : 0, within);
        rows.add(new Row(control, above, hasLow ? 0 : low, Double.POSITIVE_INFINITY, unit, gross, true));
        if (high < Double.POSITIVE_INFINITY) {
            secondSides.add(
                    new Row(control, term.centred(high, within), Double.NEGATIVE_INFINITY, 0, unit, gross, true));
        }
    }

    /**
     * Returns the power of the sum of the base weights that a row's unit is proportional to, apart from its
     * denominator. See {@link Survey#units}.
     */
    int powerOfBase(Row row) {
        boolean given = !followsBase && !Double.isNaN(persons);
        if (Double.isNaN(row.unit)) {
            return given ? -1 : 0;
        }
        return given || Double.isNaN(row.gross) || row.control.isPerHousehold() ? 0 : 1;
    }

    private void noteMissing(Control control, boolean withoutWhole) {
        String note = "some respondents did not answer " + control.variable()
                + (withoutWhole
                        ? ", and the population is not known, so its totals are met by those who did"
                        : ", so its totals are met in proportion among those who did");
        if (!notes.contains(note)) {
            notes.add(note);
        }
    }
}
