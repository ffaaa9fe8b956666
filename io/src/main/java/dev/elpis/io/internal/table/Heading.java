package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The top of a table: its titles, its header, and whether its first column only numbers the rows.
 *
 * @param names a name for each column; there are none if the table has no header
 * @param indexed whether the first column has no name of its own, as R's row names and pandas' index have not
 * @param rows the first rows of data
 * @param index how many leading columns the file itself says are an index
 */
public record Heading(Row names, boolean indexed, int width, List<Row> rows, int index) {
    private static final int MAX_TITLE_ROWS = 50;
    private static final Set<String> INDEX_NAMES = Set.of("", "unnamed: 0", "...1", "index", "row.names");
    private static final Set<String> ID_NAMES = Set.of("id", "row", "no", "nr", "#");
    private static final Set<String> LABEL_NAMES = Set.of("zone", "id", "taz", "label", "name", "node");
    private static final Set<String> NO_VALUE = Set.of("none", "null", "nan", "na", "n/a", "missing", "unknown");

    /** Reads down to the data of a table whose header is the first row with the most of these names. */
    public static Row byNames(Table table, Collection<String> wanted) throws IOException {
        Set<String> keys = wanted.stream().map(Words::key).collect(Collectors.toSet());
        Row best = null;
        long most = -1;
        for (Row row : table.peek(table.source.format() == Source.Format.PARQUET ? 1 : MAX_TITLE_ROWS)) {
            long known = row.cells().stream()
                    .map(Words::key)
                    .filter(keys::contains)
                    .distinct()
                    .count();
            if (known > most || (known == most && known > 0 && best != null && best.width() == 1 && row.width() > 1)) {
                best = row;
                most = known;
            }
        }
        if (best == null) {
            throw new FileException(table.file, "the file has no rows");
        }
        table.skipTo(best);
        Row header = table.takeHeader();
        List<Row> rows = table.peek(MAX_TITLE_ROWS);
        boolean lacksCorner = table.delimiter != ','
                && rows.stream()
                        .allMatch(row -> row.cells().size() == header.cells().size() + 1)
                && rows.stream().anyMatch(row -> row.width() > header.cells().size());
        return lacksCorner && countsRows(rows, 0) ? withCorner(header) : header;
    }

    /** Reads down to the data of a table of numbers, which may have a header and a column of labels. */
    public static Heading read(Table table) throws IOException {
        skipTitles(table);
        return readHeader(table);
    }

    /**
     * The same where the first rows of data may lack their numbers. A first row that is as wide as the rest is then
     * never a title.
     */
    public static Heading readWithBlanks(Table table) throws IOException {
        List<Row> rows = table.peek(MAX_TITLE_ROWS);
        Row first = rows.get(0);
        if (first.width() == 1
                && first.cells().size() == 2
                && !first.cell(0).strip().contains(" ")
                && rows.size() > 1
                && (rows.get(1).isNumber(1) || rows.get(1).width() == 1)) {
            return new Heading(Row.of(List.of(), 0), false, 2, rows, 0);
        }
        return first.width() > 1 && first.width() == widest(rows) && !isProse(first) ? readHeader(table) : read(table);
    }

    private static Heading readHeader(Table table) throws IOException {
        List<Row> rows = table.peek(MAX_TITLE_ROWS);
        Row first = rows.get(0);
        if (rows.size() == 1 || !isHeader(table, first, rows.get(1))) {
            return new Heading(Row.of(List.of(), 0), false, widest(rows), rows, 0);
        }
        table.takeHeader();
        List<Row> data = rows.subList(1, rows.size());
        boolean lacksCorner = first.width() == widest(data) - 1
                && first.cells().size() == first.width()
                && !data.stream().allMatch(table::isOneNumber)
                && (countsRows(data, 0) || data.stream().noneMatch(row -> row.isNumber(0)));
        Row names = lacksCorner ? withCorner(first) : first;
        return new Heading(
                names, names.width() > 1 && isIndexName(names.cell(0)), names.width(), data, table.indexColumns());
    }

    private static int widest(List<Row> rows) {
        return rows.stream().mapToInt(Row::width).max().orElse(0);
    }

    private static Row withCorner(Row header) {
        return Row.of(Stream.concat(Stream.of(""), header.cells().stream()).toList(), header.line());
    }

    private static boolean isHeader(Table table, Row first, Row second) throws IOException {
        boolean numberedByPandas = first.width() > 1 && !first.isValue(0) && second.isNumber(0) && countsColumns(first);
        return table.source.format() == Source.Format.PARQUET
                || IntStream.range(0, first.width()).noneMatch(first::isValue)
                || first.cell(0).isBlank()
                || numberedByPandas;
    }

    /** Returns whether the cells after the first count up from 0, as pandas names columns. */
    static boolean countsColumns(Row row) {
        return IntStream.range(1, row.width()).allMatch(k -> row.cell(k).equals(String.valueOf(k - 1)));
    }

    public boolean hasHeader() {
        return names.width() > 0;
    }

    public static boolean isIndexName(String name) {
        return INDEX_NAMES.contains(Words.key(name)) || name.startsWith("__index_level_");
    }

    /** Returns whether a column is an index, or is called like an id and counts the rows. */
    public boolean isRowNumber(int column) {
        return hasHeader()
                && width > 1
                && ((isIndexName(names.cell(column))
                                && (column == 0 || !names.cell(column).isBlank()))
                        || (ID_NAMES.contains(Words.key(names.cell(column))) && countsRows(rows, column)));
    }

    /** Returns whether the header shows that a column names the rows, though it may hold numbers. */
    public boolean isLabel(int column) {
        return column < index
                || isRowNumber(column)
                || (width > 1 && LABEL_NAMES.contains(Words.key(names.cell(column))));
    }

    /** Returns how many columns before the numbers name the rows: the index, and at most one more. */
    public int leadingLabels() {
        int count = 0;
        while (count < Math.min(Math.max(2, index + 1), width - 1) && (isLabel(count) || isWords(count))) {
            count++;
        }
        return count;
    }

    /** Returns whether a column has no number in its first rows. */
    public boolean isWords(int column) {
        return rows.stream().noneMatch(row -> row.isValue(column))
                && rows.stream().anyMatch(row -> !row.cell(column).isBlank());
    }

    /** Returns whether a column counts up from 0 or from 1. */
    public static boolean countsRows(List<Row> rows, int column) {
        int first = !rows.isEmpty() && rows.get(0).cell(column).strip().equals("0") ? 0 : 1;
        return IntStream.range(0, rows.size())
                .allMatch(k -> rows.get(k).cell(column).strip().equals(String.valueOf(first + k)));
    }

    /** Skips the titles above a grid of numbers, and stops at its header if it has one. */
    public static void skipTitles(Table table) throws IOException {
        List<Row> rows = table.peek(MAX_TITLE_ROWS);
        if (rows.isEmpty()) {
            throw new FileException(table.file, "the file has no rows");
        }
        if (table.source.format() == Source.Format.PARQUET) {
            return;
        }
        int width = widest(rows.subList(rows.size() > 3 ? rows.size() / 2 : rows.size() - 1, rows.size()));
        int data = 0;
        while (data < rows.size()
                && !isData(rows.get(data), width)
                && !(data > 0 && lacksItsValue(rows, data, width))) {
            data++;
        }
        if (data == rows.size()) {
            throw new FileException(table.file, "no row ends in a number");
        }
        // The row above may be a header, which R writes without a cell for the corner.
        Row above = rows.get(Math.max(0, data - 1));
        boolean oneWord = above.width() == 1
                && above.line() + 1 == rows.get(data).line()
                && !above.cell(0).strip().contains(" ")
                && !above.cell(0).startsWith("#")
                && width <= 2
                && rows.get(data).isNumber(0);
        boolean header = above.width() >= Math.max(2, rows.get(data).width() - 1)
                && above.width() <= Math.max(rows.get(data).width(), width)
                && !above.cell(0).startsWith("# ")
                && !rows.get(data).cell(0).isBlank();
        table.skipTo(header || (oneWord && !rows.get(data).cell(0).isBlank()) ? above : rows.get(data));
    }

    /** Below a header, a row whose last cell is empty or a spoilt number is data with a fault, and no second header. */
    private static boolean lacksItsValue(List<Row> rows, int index, int width) {
        Row row = rows.get(index);
        Row above = rows.get(index - 1);
        if (above.width() != width
                || width < 2
                || row.line() != above.line() + 1
                || row.cells().size() < width) {
            return false;
        }
        String last = row.cell(width - 1).strip();
        boolean spoilt = last.isEmpty()
                || "-?.#=".indexOf(last.charAt(0)) >= 0
                || NO_VALUE.contains(Words.key(last))
                || (last.chars().anyMatch(Character::isDigit) && !isProse(above));
        return spoilt
                || rows.subList(index + 1, rows.size()).stream()
                        .anyMatch(
                                later -> !row.cell(0).isBlank() && later.cell(0).equals(row.cell(0)));
    }

    /** Returns whether a text is plainly a note, such as "Source: the census". */
    public static boolean isRemark(String text) {
        return Trailer.isNote(text.strip());
    }

    /** Returns whether a row looks like a sentence that its commas have cut up. */
    public static boolean isProse(Row row) {
        return row.width() > 1 && row.cells().subList(1, row.width()).stream().allMatch(cell -> cell.startsWith(" "));
    }

    private static boolean isData(Row row, int width) {
        if (row.cell(0).startsWith("#")) {
            return false;
        }
        boolean wide = row.width() >= width - 1 && (row.width() > 1 || width == 1);
        return row.isNumber(0) || (wide && IntStream.range(1, row.width()).anyMatch(row::isValue));
    }
}
