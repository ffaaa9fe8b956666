package dev.elpis.io.internal.survey;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Refusal;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Targets with a row for each area. A column is named for a variable and a level (sex=f or sex_f), for a level that
 * only one variable has, for a numeric variable, or "population". "(households)" after the name makes it count each
 * household once.
 */
final class WideTargets {
    private static final String JOINTS = "=_:. -";

    private static final Pattern PER_HOUSEHOLD =
            Pattern.compile(" ?\\((per )?households?\\)$", Pattern.CASE_INSENSITIVE);

    private record Meaning(String variable, String level) {}

    private final TargetRows table;
    private final Row sampleHeader;
    private final List<Labels> levels = new ArrayList<>();

    WideTargets(TargetRows table, Row sampleHeader, List<Set<String>> spellings) {
        this.table = table;
        this.sampleHeader = sampleHeader;
        for (Set<String> cells : spellings) {
            Labels labels = new Labels();
            cells.forEach(labels::add);
            levels.add(labels);
        }
    }

    /**
     * Returns names that the sample's header may have. A whole name may be a level, which would pass a row of the
     * sample off as its header.
     */
    static List<String> possibleVariables(Row header) {
        return header.cells().stream()
                .map(name -> name.split("[=_]", 2))
                .filter(parts -> parts.length == 2)
                .map(parts -> parts[0])
                .distinct()
                .toList();
    }

    TargetList read(SurveyRequest request) throws IOException {
        if (!request.soft.isEmpty()) {
            throw table.fault(
                    table.header,
                    Refusal.of("{soft} needs one row for each target, but these targets have one row for each area"));
        }
        int by = table.find(request.by);
        Map<Integer, Meaning> meanings = new LinkedHashMap<>();
        BitSet perHousehold = new BitSet();
        double[][] values = new double[table.header.width()][];
        for (int column = 0; column < values.length; column++) {
            String name = table.header.cell(column).strip();
            String bare = request.household.isEmpty() || find(name) >= 0
                    ? name
                    : PER_HOUSEHOLD.matcher(name).replaceFirst("");
            if (column != by && !holdsTargets(column, bare)) {
                table.warnUnused(column, "");
            } else if (column != by) {
                perHousehold.set(column, !bare.equals(name));
                meanings.put(column, meaning(bare));
                values[column] = table.numbers(column, "the target " + name, Allowed.FINITE, row -> true);
            }
        }
        TargetList targets = new TargetList(table.settle());
        table.source.reading.note("a row an area and a column a target");
        for (int k = 0; k < table.rows.size(); k++) {
            Row row = table.rows.get(k);
            String area = table.group(row, by);
            if (targets.groups.find(area) >= 0) {
                throw table.fault(row, "the area " + Faults.quote(area) + " appears twice");
            }
            for (Map.Entry<Integer, Meaning> column : meanings.entrySet()) {
                double value = values[column.getKey()][k];
                if (Double.isNaN(value)) {
                    throw table.fault(row, "the target " + table.header.cell(column.getKey()) + " is missing");
                }
                Meaning meaning = column.getValue();
                Control.Kind kind =
                        TargetRows.isPercent(row, column.getKey()) ? Control.Kind.SHARE : Control.Kind.TOTAL;
                Control control = Control.between(kind, meaning.variable, meaning.level, value, value);
                targets.add(area, perHousehold.get(column.getKey()) ? control.perHousehold() : control);
            }
        }
        return targets;
    }

    /** An index holds targets only if it is named for one. A range never does. */
    private boolean holdsTargets(int column, String name) {
        return !Heading.isIndexName(name)
                && !table.isRange(column)
                && table.rows.stream().anyMatch(row -> row.isNumber(column))
                && !(table.isIndex(column) && meanings(name).isEmpty());
    }

    private List<Meaning> meanings(String name) {
        if (find(name) >= 0) {
            return List.of(new Meaning(name, ""));
        }
        if (Words.key(name).equals("population") || Labels.isTotal(name)) {
            return List.of(new Meaning("", ""));
        }
        List<Meaning> found = new ArrayList<>();
        for (int at = 1; at < name.length() - 1; at++) {
            String variable = name.substring(0, at);
            if (JOINTS.indexOf(name.charAt(at)) >= 0
                    && (find(variable) >= 0 || (name.charAt(at) == '=' && variable.contains("*")))) {
                found.add(new Meaning(variable, name.substring(at + 1)));
            }
        }
        if (found.size() > 1) {
            found.removeIf(one ->
                    find(one.variable) >= 0 && levels.get(find(one.variable)).find(one.level) < 0);
        }
        boolean bare = found.isEmpty();
        for (int column = 0; column < levels.size() && bare; column++) {
            if (levels.get(column).find(name) >= 0) {
                found.add(new Meaning(sampleHeader.cell(column), name));
            }
        }
        return found;
    }

    private Meaning meaning(String name) throws FileException {
        List<Meaning> found = meanings(name);
        if (found.size() != 1) {
            List<String> some = found.stream()
                    .limit(3)
                    .map(one -> one.variable + "=" + one.level)
                    .toList();
            String fault = some.isEmpty()
                    ? " is no variable and no level of the sample"
                    : " could be " + String.join(" or ", some);
            throw table.fault(table.header, "the column " + Faults.quote(name) + fault + "; name it variable=level");
        }
        return found.get(0);
    }

    private int find(String variable) {
        return IntStream.range(0, sampleHeader.width())
                .filter(column -> Words.key(sampleHeader.cell(column)).equals(Words.key(variable)))
                .findFirst()
                .orElse(-1);
    }
}
