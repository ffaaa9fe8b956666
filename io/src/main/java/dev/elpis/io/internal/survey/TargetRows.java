package dev.elpis.io.internal.survey;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A table of targets as it stands in its file, before its columns are given a meaning. */
final class TargetRows {
    /** Decides whether a row states targets. */
    interface LastRow {
        boolean isRecord(Row header, List<Row> above, Row row);
    }

    final Source source;
    final Row header;
    final List<Row> rows = new ArrayList<>();
    private final Table table;
    private final Map<NumberColumn, double[]> unsettled = new LinkedHashMap<>();

    /**
     * {@code lastRow} is asked about a last row that is labelled like totals or a note, and is given the rows above it.
     */
    TargetRows(Source source, List<String> names, LastRow lastRow) throws IOException {
        this.source = source;
        source.refuseParts(source.format() == Source.Format.EXCEL ? 1 : 0);
        table = new Table(source, names, true);
        try (table) {
            header = Heading.byNames(table, names);
            table.keepRecords(row -> lastRow.isRecord(header, rows, row));
            for (Row row = table.next(); row != null; row = table.next()) {
                if (table.skipsEmpty(row.width(), row.line())) {
                    continue;
                }
                table.checkWidth(row, header.width());
                if (rows.size() == 5L * Limits.LEVELS / 2) {
                    throw new FileException(
                            source.path, row.line(), Limits.passed("there are more targets", rows.size()));
                }
                rows.add(row);
            }
        }
    }

    /** Returns whether a row has the sum of some others in any of some columns. */
    static boolean hasSum(Path file, List<Row> others, Row row, IntPredicate columns) {
        return IntStream.range(0, row.width()).filter(columns).anyMatch(column -> {
            NumberColumn numbers = new NumberColumn(file, "", Allowed.FINITE);
            double[] values = new double[others.size()];
            try {
                for (int k = 0; k < values.length; k++) {
                    values[k] = numbers.read(others.get(k), column);
                }
            } catch (FileException notAllNumbers) {
                return false;
            }
            return values.length > 0 && numbers.isSum(row.cell(column), values, 0, 1);
        });
    }

    int find(String name) throws FileException {
        return name.isEmpty() ? -1 : header.find(source.path, name);
    }

    boolean isEmpty(Row row, int column) {
        return row.cell(column).isBlank() || row.cell(column).strip().equals("NA");
    }

    /** Returns whether the cell's number is already a fraction, because it is written or shown in per cent. */
    static boolean isPercent(Row row, int column) {
        return row.cell(column).strip().endsWith("%") || row.type(column).isPercent();
    }

    /** Returns a column's numbers in some rows, with NaN elsewhere. They are final only after {@link #settle}. */
    double[] numbers(int column, String name, Allowed allowed, IntPredicate inUse) throws FileException {
        NumberColumn numbers = new NumberColumn(source.path, name, allowed);
        double[] values = new double[rows.size()];
        for (int k = 0; k < values.length; k++) {
            values[k] =
                    isEmpty(rows.get(k), column) || !inUse.test(k) ? numbers.skip() : numbers.read(rows.get(k), column);
        }
        unsettled.put(numbers, values);
        return values;
    }

    /** Makes the numbers final, and returns the table's decimal mark. */
    Mark settle() throws IOException {
        Mark mark = NumberColumn.proven(unsettled.keySet());
        Mark found = mark;
        for (Map.Entry<NumberColumn, double[]> column : unsettled.entrySet()) {
            Mark own = table.settle(column.getKey(), mark, column.getValue());
            found = found == Mark.NONE ? own : found;
        }
        if (rows.isEmpty()) {
            throw new FileException(source.path, "there are no targets below the header");
        }
        return found;
    }

    /** Returns whether a column is the range that numbers the rows of a frame. */
    boolean isRange(int column) {
        return column == 0 && table.startsWithRange();
    }

    /**
     * Returns whether the table says that a column is its index, or the column is called like an id and counts the
     * rows.
     */
    boolean isIndex(int column) {
        return column < table.indexColumns() || new Heading(header, false, header.width(), rows, 0).isRowNumber(column);
    }

    /** Returns a row's group, or "" if there is no column of groups. */
    String group(Row row, int column) throws FileException {
        if (column >= 0 && row.cell(column).isBlank()) {
            throw fault(row, "the value of " + header.cell(column) + " is missing; every row needs its group");
        }
        return row.cell(column);
    }

    void warnUnused(int column, String remedy) {
        if (!Heading.isIndexName(header.cell(column))) {
            source.reading.warn(Phrase.of("the column %s is not used" + remedy, Faults.quote(header.cell(column))));
        }
    }

    FileException fault(Row row, String cause) {
        return new FileException(source.path, row.line(), cause);
    }

    FileException fault(Row row, Refusal refusal) {
        return Faults.of(source.path, row.line(), refusal);
    }
}
