package dev.elpis.io.internal.survey;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Refusal;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Targets with a row each: a variable, a level, and a total, a range, a share, a percentage or a mean. */
final class LongTargets {
    static final List<String> NAMES = List.of("variable", "level", "total", "min", "max", "share", "percent", "mean");
    private static final List<String> STATISTICS = List.of("sd", "median");
    private static final int TOTAL = 2;
    private static final int MIN = 3;
    private static final int MAX = 4;
    private static final int SHARE = 5;
    private static final int PERCENT = 6;
    private static final int MEAN = 7;

    private final TargetRows table;
    private final int[] at = new int[NAMES.size()];
    private final double[][] values = new double[NAMES.size()][];
    private final int by;
    private final int per;
    private final int soft;
    private final double[] errors;
    private final Mark decimal;

    /** The columns of the statistics that were asked for, or −1, and their values. */
    private final int[] statisticAt = {-1, -1};

    private final double[][] statistics = new double[2][];

    /** The variables that have a level other than NA. For any other, NA is how R writes an empty level. */
    private final Set<String> categorical = new HashSet<>();

    LongTargets(TargetRows table, SurveyRequest request) throws IOException {
        this.table = table;
        for (int k = 0; k < at.length; k++) {
            at[k] = table.find(NAMES.get(k));
        }
        if (at[0] < 0
                || (at[1] < 0 && at[MEAN] < 0)
                || Arrays.stream(at).skip(TOTAL).allMatch(column -> column < 0)) {
            throw table.fault(
                    table.header,
                    Refusal.of(
                                    "the header needs the columns variable, level and total, or in place of total min and max, share, percent or mean")
                            .with(". If the targets have one row for each area, name the area's column with {by}"));
        }
        by = table.find(request.by);
        per = request.household.isEmpty() ? -1 : table.find("per");
        soft = request.soft.isEmpty() ? -1 : table.header.require(table.source.path, request.soft);
        for (int k = TOTAL; k < at.length; k++) {
            boolean absolute = k <= MAX;
            Allowed allowed = k == MIN
                    ? Allowed.FINITE_OR_MINUS_INFINITY
                    : k == MAX ? Allowed.FINITE_OR_PLUS_INFINITY : Allowed.FINITE;
            values[k] = table.numbers(
                    at[k], "the " + NAMES.get(k), allowed, row -> absolute || given(row, TOTAL, MAX).length == 0);
        }
        errors = table.numbers(soft, "the standard error", Allowed.NON_NEGATIVE, row -> true);
        for (String name : request.statistics) {
            if (!STATISTICS.contains(Words.key(name))) {
                throw Refusal.of("{statistics} takes sd and median, not %s", Faults.quote(name));
            }
            statisticAt[STATISTICS.indexOf(Words.key(name))] = table.header.require(table.source.path, name);
        }

        for (int k = 0; k < statistics.length; k++) {
            statistics[k] = table.numbers(
                    statisticAt[k],
                    "the " + STATISTICS.get(k),
                    k == 0 ? Allowed.NON_NEGATIVE : Allowed.FINITE,
                    row -> !Double.isNaN(values[MEAN][row]));
        }
        decimal = table.settle();
        table.rows.stream()
                .filter(row -> !table.isEmpty(row, at[1]))
                .forEach(row -> categorical.add(Words.key(row.cell(at[0]))));
        warnOfUnusedColumns();
        Arrays.stream(statisticAt).filter(column -> column >= 0).forEach(this::warnOfUnusedStatistic);
    }

    private void warnOfUnusedStatistic(int column) {
        List<Row> unused = IntStream.range(0, table.rows.size())
                .filter(k -> Double.isNaN(values[MEAN][k]) && !table.isEmpty(table.rows.get(k), column))
                .mapToObj(table.rows::get)
                .toList();
        if (!unused.isEmpty()) {
            table.warnUnused(
                    column,
                    " in line " + unused.get(0).line()
                            + (unused.size() > 1 ? " and " + (unused.size() - 1) + " more" : "")
                            + "; {statistics} matches it only beside a mean, in a row without a total or a range");
        } else if (table.rows.stream().allMatch(row -> table.isEmpty(row, column))) {
            table.warnUnused(column, ", since it is empty");
        }
    }

    private int[] given(int row, int first, int last) {
        return IntStream.rangeClosed(first, last)
                .filter(k -> !Double.isNaN(values[k][row]))
                .toArray();
    }

    private void warnOfUnusedColumns() {
        for (int column = 0; column < table.header.width(); column++) {
            int known = Arrays.stream(at).boxed().toList().indexOf(column);
            if (known >= SHARE && Arrays.stream(values[known]).allMatch(Double::isNaN)) {
                table.warnUnused(column, "");
            } else if (column != soft && column != by && STATISTICS.contains(Words.key(table.header.cell(column)))) {
                if (column != statisticAt[0] && column != statisticAt[1]) {
                    table.warnUnused(
                            column,
                            "; {statistics} matches it beside the mean, and {soft} takes it as standard errors");
                }
            } else if (known < 0 && column != by && column != per && column != soft) {
                table.warnUnused(
                        column,
                        Words.key(table.header.cell(column)).equals("per")
                                ? " without {household}, so every target counts persons"
                                : "; {by} names a column of groups, and {soft} one of standard errors");
            }
        }
    }

    TargetList read() throws FileException {
        TargetList targets = new TargetList(decimal);
        for (int k = 0; k < table.rows.size(); k++) {
            Row row = table.rows.get(k);
            try {
                Control control = control(row, k);
                for (Control one : withStatistics(control, k)) {
                    targets.add(table.group(row, by), control.isPerHousehold() ? one.perHousehold() : one);
                }
            } catch (IllegalArgumentException e) {
                throw table.fault(row, String.valueOf(e.getMessage()));
            }
        }
        return targets;
    }

    private List<Control> withStatistics(Control control, int k) {
        List<Control> all = new ArrayList<>(List.of(control));
        if (!Double.isNaN(statistics[0][k])) {
            all.add(Control.standardDeviation(control.variable(), control.level(), control.min(), statistics[0][k]));
        }
        if (!Double.isNaN(statistics[1][k])) {
            all.add(Control.median(control.variable(), control.level(), statistics[1][k]));
        }
        return all;
    }

    private Control control(Row row, int k) throws FileException {
        String variable = row.cell(at[0]);
        String level = table.isEmpty(row, at[1]) && !categorical.contains(Words.key(variable)) ? "" : row.cell(at[1]);
        int[] given = given(k, TOTAL, MEAN);
        if (variable.isBlank() || given.length == 0) {
            throw table.fault(
                    row, variable.isBlank() ? "the variable is missing" : "the " + firstValueColumn() + " is missing");
        }
        int form = given[0];
        boolean range = form == MIN || form == MAX;
        if (given.length > 1 && !range) {
            throw table.fault(
                    row,
                    form == TOTAL
                            ? "a target has either a total or a range, not both"
                            : "a target has only one of share, percent and mean");
        }
        boolean inPercent = TargetRows.isPercent(row, at[form]);
        Control.Kind kind = form == MEAN
                ? Control.Kind.MEAN
                : form >= SHARE || (inPercent && !level.isBlank()) ? Control.Kind.SHARE : Control.Kind.TOTAL;
        double value = values[form][k] / (form == PERCENT && !inPercent ? 100 : 1);
        double max = !range ? value : Double.isNaN(values[MAX][k]) ? Double.POSITIVE_INFINITY : values[MAX][k];
        Control control = Control.between(kind, variable, level, form == MAX ? Double.NEGATIVE_INFINITY : value, max);
        if (!Double.isNaN(errors[k])) {
            control = control.withStandardError(
                    errors[k] / (form == PERCENT && !TargetRows.isPercent(row, soft) ? 100 : 1));
        }
        return isPerHousehold(row) ? control.perHousehold() : control;
    }

    private String firstValueColumn() {
        return NAMES.get(IntStream.range(TOTAL, at.length)
                .filter(k -> at[k] >= 0)
                .findFirst()
                .orElseThrow());
    }

    private boolean isPerHousehold(Row row) throws FileException {
        return switch (Words.key(row.cell(per))) {
            case "household", "households" -> true;
            case "", "na", "person", "persons" -> false;
            default ->
                throw table.fault(
                        row, "per is " + Faults.quote(row.cell(per)) + "; it must be person, household or empty");
        };
    }
}
