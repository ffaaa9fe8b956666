package dev.elpis.io.internal.survey;

import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Reading;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the rows of a table of targets that only add up the others, and tells them from targets that are really called
 * "total".
 */
final class TotalRows {
    private TotalRows() {}

    /**
     * Leaves out a variable called "Total" that the sample lacks, and such a level if it is the sum of its variable's
     * other levels.
     */
    static void leaveOutOfLong(TargetRows table, SampleSource sample, SurveyRequest request) throws IOException {
        int variable = table.find("variable");
        int level = table.find("level");
        int by = table.find(request.by);
        List<Row> suspects = table.rows.stream()
                .filter(row -> Labels.isTotal(row.cell(variable)) || Labels.isTotal(row.cell(level)))
                .toList();
        if (variable < 0 || suspects.isEmpty()) {
            return;
        }
        List<String> names = Stream.concat(
                        request.columns().stream(), table.rows.stream().map(row -> row.cell(variable)))
                .filter(name -> !name.isBlank() && !Labels.isTotal(name))
                .distinct()
                .toList();
        Row header = Faults.naming(sample.name(), () -> sample.header(names));
        Map<List<String>, List<Row>> byVariable = table.rows.stream()
                .filter(row -> !Labels.isTotal(row.cell(level)))
                .collect(Collectors.groupingBy(row -> List.of(Words.key(row.cell(variable)), row.cell(by))));
        Map<List<Object>, Boolean> inSample = new HashMap<>();
        Set<Row> totals = new HashSet<>();
        for (Row row : suspects) {
            int column = row.cell(variable).isBlank() ? -1 : header.find(sample.name(), row.cell(variable));
            List<Row> others = byVariable.getOrDefault(List.of(Words.key(row.cell(variable)), row.cell(by)), List.of());
            boolean summed = TargetRows.hasSum(table.source.path, others, row, own -> own != by && own != level);
            List<Object> key = List.of(column, row.cell(level));
            if (column >= 0 && summed && !inSample.containsKey(key)) {
                inSample.put(key, Faults.naming(sample.name(), () -> sample.hasLevel(column, row.cell(level))));
            }
            if (column < 0
                    ? summed
                            || Labels.isTotal(row.cell(variable))
                            || row.cell(variable).isBlank()
                    : summed && !inSample.getOrDefault(key, true)) {
                totals.add(row);
                table.source.reading.leaveOut(row.line(), Reading.Reason.TOTALS, "the totals");
            } else if (summed && others.size() > 1) {
                table.source.reading.warn("line " + row.line()
                        + " has the sum of the other levels, but is a target, since the sample has that level too");
            }
        }
        table.rows.removeAll(totals);
    }

    /**
     * A last area that is called "Total" is one if the sample has it, or else if none of its numbers is a sum or a
     * share.
     */
    static TargetRows.LastRow ofWide(SampleSource sample, SurveyRequest request, Path file) {
        return (header, above, row) -> {
            try {
                int by = header.require(file, request.by);
                List<String> names = Stream.concat(
                                request.columns().stream(), WideTargets.possibleVariables(header).stream())
                        .toList();
                int column = sample.header(names).find(sample.name(), request.by);
                return row.width() > 1
                        && !row.cell(by).isBlank()
                        && !Heading.isProse(row)
                        && !TargetRows.hasSum(file, above, row, own -> own != by)
                        && (column >= 0
                                ? sample.hasLevel(column, row.cell(by))
                                : IntStream.range(0, row.width()).noneMatch(own -> TargetRows.isPercent(row, own)));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
    }
}
