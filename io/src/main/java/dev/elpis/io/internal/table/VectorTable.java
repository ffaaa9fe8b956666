package dev.elpis.io.internal.table;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A vector that is a column of a table, beside an index or labels, or that stands in a sheet or a Parquet file. */
public final class VectorTable {
    private VectorTable() {}

    /**
     * Returns null for text that is no such table. {@code expected} is the length if it is known; else −1. With
     * {@code blanks}, a missing value is NaN.
     */
    public static double @Nullable [] read(Source source, int expected, Allowed allowed, boolean blanks)
            throws IOException {
        boolean plain = source.format() == Source.Format.TEXT && source.column().isEmpty();
        if (plain) {
            Delimiters lines = new Delimiters(source);
            if (!lines.hasSeveralLines() || lines.choose(Set.of()) == Delimiters.NONE) {
                return null;
            }
        }
        try (Table table = new Table(source)) {
            Heading heading = plain ? headingOfColumns(table, expected) : Heading.read(table);
            if (heading == null) {
                return null;
            }
            NumberColumn numbers = new NumberColumn(source.path, "the value", allowed);
            Doubles values = new Doubles(0);
            boolean oneRow = heading.rows().size() == 1
                    && expected != 1
                    && source.column().isEmpty();
            int column = oneRow ? 0 : column(table, heading);
            if (!oneRow && heading.width() > 1) {
                source.reading.noteOtherColumns();
            }
            table.keepRecords(row -> values.size() < expected && row.isNumber(column));
            for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
                table.checkWidth(row, heading.width());
                int first = oneRow && (heading.indexed() || heading.index() > 0 || heading.isWords(0))
                        ? Math.max(1, heading.index())
                        : column;
                for (int k = first; k < (oneRow ? heading.width() : column + 1); k++) {
                    values.add(blanks && row.isMissing(k) ? numbers.skip() : numbers.read(row, k));
                }
                Memory.require(source.path, "its numbers", 24.0 * values.size());
            }
            double[] vector = values.toArray();
            table.settle(numbers, vector);
            return vector;
        }
    }

    /** Commas and spaces also stand within numbers, so only a header or labels make them columns. */
    private static @Nullable Heading headingOfColumns(Table table, int expected) throws IOException {
        Heading heading;
        try {
            heading = Heading.read(table);
        } catch (FileException notATable) {
            return null;
        }
        List<Row> rows = heading.rows();
        if (heading.width() < 2
                || rows.stream().filter(row -> row.width() == heading.width()).count() * 2 <= rows.size()) {
            return null;
        }
        if (rows.size() == 1 && expected != 1) {
            return heading.indexed() ? heading : null;
        }
        boolean couldBeNumbers = rows.stream().allMatch(table::isOneNumber);
        boolean title = Heading.isProse(heading.names()) || (table.delimiter == ' ' && !Heading.countsRows(rows, 0));
        return heading.isWords(0) || (heading.hasHeader() && !(couldBeNumbers && title)) ? heading : null;
    }

    private static int column(Table table, Heading heading) throws IOException {
        String named = table.source.column();
        if (!named.isEmpty()) {
            return heading.names().require(table.file, named);
        }
        int[] numeric = IntStream.range(heading.index(), heading.width())
                .filter(k -> !heading.isRowNumber(k) && !heading.isWords(k))
                .toArray();
        int[] found = numeric.length < 2
                ? numeric
                : Arrays.stream(numeric).filter(k -> !heading.isLabel(k)).toArray();
        boolean labelledByNumbers =
                found.length == 2 && heading.hasHeader() && Heading.countsRows(heading.rows(), found[0]);
        if (found.length != 1 && !labelledByNumbers) {
            String names = Arrays.stream(found)
                    .limit(5)
                    .mapToObj(k -> Faults.quote(heading.names().cell(k)))
                    .collect(Collectors.joining(", "));
            throw new FileException(
                    table.file,
                    heading.rows().get(0).line(),
                    "a vector is needed, but the table has " + found.length + " columns of numbers"
                            + (heading.hasHeader() && found.length > 1
                                    ? ": " + names + "; name one after a colon, as in FILE:column"
                                    : ""));
        }
        int column = found[found.length - 1];
        if (heading.width() > 1) {
            table.source.reading.note("the values from column " + (column + 1) + ", in the order of the rows");
        }
        return column;
    }
}
