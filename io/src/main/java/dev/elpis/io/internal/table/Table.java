package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Reading;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Numeral;
import dev.elpis.solvers.internal.text.Words;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a table, whether it is delimited text, a sheet or Parquet. This is the one way into a table: it settles
 * the encoding and the delimiter, passes over blank rows, and leaves out the notes and the totals at the end unless its
 * reader can use them as records. {@link Heading} settles the top.
 */
public final class Table implements Closeable {
    /** Looking ahead ends after rows of this many characters and cells. */
    private static final int MAX_AHEAD = 1 << 21;

    public final Source source;
    public final Path file;

    /** It is {@code Delimiters.NONE} for one column, and for a table that is not text. */
    public final char delimiter;

    private final RowSource rows;
    private final Trailer trailer;
    private final Cells held = new Cells(true);
    private final Deque<Row> returned = new ArrayDeque<>();
    private final List<Row> leftOut = new ArrayList<>();
    private Predicate<Row> isRecord = row -> false;

    /** The decimal mark of the first number that shows one, in any column. */
    private Mark decimal = Mark.NONE;

    /** The decimal mark that all columns of numbers prove. It is looked for only when one is in doubt. */
    private @Nullable Mark evidence;

    private final boolean hasLabels;
    private long headerLine;

    /** Opens a table of numbers and labels. */
    public Table(Source source) throws IOException {
        this(source, List.of(), true);
    }

    /** Opens a table whose header has some of these names. */
    public Table(Source source, Collection<String> names, boolean dropsTotal) throws IOException {
        this.source = source;
        file = source.path;
        hasLabels = names.isEmpty();
        source.reading.restart();
        if (!source.isTable()) {
            throw new FileException(file, "it is not a table; a table must be delimited text, .xlsx or Parquet");
        }
        if (source.format() == Source.Format.TEXT) {
            delimiter =
                    new Delimiters(source).choose(names.stream().map(Words::key).collect(Collectors.toSet()));
            source.reading.note(source.encoding());
            source.reading.note(Delimiters.name(delimiter));
            rows = new DelimitedRows(source, delimiter);
        } else if (source.format() == Source.Format.ROWS) {
            // A host's numbers have a decimal point, as they must between commas.
            delimiter = ',';
            rows = RowSource.of(source.rows, source.indexColumns);
        } else {
            delimiter = Delimiters.NONE;
            rows = source.format() == Source.Format.EXCEL
                    ? new SheetRows(source)
                    : ParquetLibrary.use(file, () -> new ParquetRows(source));
        }
        trailer = new Trailer(rows, source.reading, dropsTotal, source.format() == Source.Format.PARQUET);
    }

    /**
     * Sets the test for a last row that looks like a note or like totals. It is asked once all rows above have been
     * read.
     */
    public void keepRecords(Predicate<Row> test) {
        isRecord = test;
    }

    /** Returns whether a row has the word for a total where a label would stand. */
    public static boolean saysTotal(Row row) {
        return Trailer.isTotal(row);
    }

    /** Returns how many leading columns the file itself says are an index. Only Parquet and a host can say so. */
    public int indexColumns() {
        return rows.indexColumns();
    }

    /** Returns whether the first column only shows a range of numbers that the file has as its index. */
    public boolean startsWithRange() {
        return rows.startsWithRange();
    }

    /** Returns whether the file says that its rows have the labels 0, 1, 2 and so on, for which it has no column. */
    public boolean impliesRowNumbers() {
        return rows.impliesRowNumbers();
    }

    /**
     * Returns whether a row is a Parquet record of nulls alone. A table whose rows have labels leaves such a row out.
     */
    public boolean skipsEmpty(int width, long line) {
        if (width == 0) {
            source.reading.leaveOut(line, Reading.Reason.EMPTY, "empty rows");
        }
        return width == 0;
    }

    /** Null at the end. */
    public @Nullable Row next() throws FileException {
        if (!returned.isEmpty()) {
            return returned.pop();
        }
        Cells row = nextCells();
        return row == null ? null : row.toRow();
    }

    /** As {@link #next}, but only valid until the next call. */
    public @Nullable Cells nextCells() throws FileException {
        Cells row = advance();
        if (row != null) {
            return row;
        }
        for (Row last : trailer.takeEnd()) {
            if (isRecord.test(last)) {
                returned.add(last);
            } else {
                boolean totals = saysTotal(last);
                leaveOut(
                        last,
                        totals ? Reading.Reason.TOTALS : Reading.Reason.NOTE,
                        (totals ? "the totals" : "the note") + " in line " + last.line());
            }
        }
        return advance();
    }

    private void leaveOut(Row row, Reading.Reason reason, String words) {
        leftOut.add(row);
        source.reading.leaveOut(row.line(), reason, words);
    }

    private @Nullable Cells advance() throws FileException {
        if (!returned.isEmpty()) {
            return held.load(returned.pop());
        }
        Cells row = trailer.next();
        if (row != null && decimal == Mark.NONE && (delimiter == ';' || delimiter == '\t' || delimiter == '|')) {
            observeDecimals(row);
        }
        return row;
    }

    private void observeDecimals(Cells row) {
        for (int index = 0, k = 0; k < row.length() && decimal == Mark.NONE; k++) {
            if (row.text[k] == ',' || row.text[k] == '.') {
                while (row.end(index) <= k) {
                    index++;
                }
                Numeral number = NumberText.plain(row.text, row.start(index), row.end(index));
                boolean proves = number != null && (number.mark() == Mark.POINT || number.mark() == Mark.COMMA);
                decimal = number != null && proves ? number.mark() : decimal;
                k = row.end(index) - 1;
            }
        }
    }

    /**
     * Up to this many of the next rows, which stay unread. Very long rows make them fewer, but never fewer than three.
     */
    public List<Row> peek(int count) throws FileException {
        List<Row> ahead = new ArrayList<>();
        long size = 0;
        for (Cells cells = advance();
                cells != null;
                cells = ahead.size() < count && (size < MAX_AHEAD || ahead.size() < 3) ? advance() : null) {
            Row row = cells.toRow();
            ahead.add(row);
            size += row.cells().stream()
                    .mapToLong(cell -> 1 + cell.length() / 16)
                    .sum();
        }
        for (int k = ahead.size() - 1; k >= 0; k--) {
            returned.push(ahead.get(k));
        }
        return ahead;
    }

    /** Leaves out the titles above a row that has been peeked at. */
    void skipTo(Row row) {
        while (returned.getFirst().line() < row.line()) {
            leaveOut(returned.pop(), Reading.Reason.TITLE, "the title above line " + row.line());
        }
    }

    /** Takes the next row as the header. */
    public Row takeHeader() throws IOException {
        Row header = Objects.requireNonNull(next());
        headerLine = header.line();
        source.reading.note(
                source.format() == Source.Format.PARQUET
                        ? header.width() + " columns"
                        : "a header in line " + header.line());
        return header;
    }

    /** Returns the titles, the notes and the totals that have been left out so far. */
    public List<Row> leftOut() {
        return leftOut;
    }

    /** Settles the numbers of a column that stands alone, and returns how the table is spelled. */
    public Dialect settle(NumberColumn numbers, double[]... values) throws IOException {
        return dialect(settle(numbers, Mark.NONE, values));
    }

    /**
     * Settles the numbers of a column once all rows have been read, and returns its decimal mark. The table may be
     * closed.
     *
     * @param ofUsed the mark that the columns in use prove. Without one, the other columns are asked
     */
    public Mark settle(NumberColumn numbers, Mark ofUsed, double[]... values) throws IOException {
        boolean asks = ofUsed == Mark.NONE && source.format() == Source.Format.TEXT && numbers.isInDoubt(delimiter);
        return numbers.settle(asks ? evidence() : ofUsed, delimiter, values);
    }

    private Mark evidence() throws IOException {
        if (evidence == null) {
            Set<Long> others = leftOut.stream().map(Row::line).collect(Collectors.toSet());
            Mark found = DecimalEvidence.of(source, delimiter, line -> line > headerLine && !others.contains(line));
            // Zones may be numbered 1.1 and 1.2 in any country.
            evidence = hasLabels && found == Mark.POINT ? Mark.NONE : found;
            if (evidence == Mark.POINT && delimiter == ';') {
                source.reading.warn("numbers such as 1.234 were read with a decimal point, as other columns have one");
            }
        }
        return evidence;
    }

    /** Returns how the table is spelled. The decimal mark is that of the columns in use, or else that of the others. */
    public Dialect dialect(Mark proven) throws IOException {
        Mark mark = proven == Mark.NONE ? decimal : proven;
        if (mark == Mark.COMMA) {
            source.reading.note("decimal commas");
        }
        return new Dialect(
                delimiter == Delimiters.NONE ? ',' : delimiter,
                mark,
                source.format() == Source.Format.TEXT && source.wantsMark());
    }

    /** Returns whether a row would be one number if its commas or spaces were not delimiters. */
    public boolean isOneNumber(Row row) {
        return (delimiter == ',' || delimiter == ' ') && NumberText.parse(row.joined(delimiter)) != null;
    }

    /** Refuses a row with more cells than the header, as an unquoted decimal comma makes. */
    public void checkWidth(Row row, int width) throws FileException {
        checkWidth(row.width(), row.line(), width);
    }

    public void checkWidth(Cells row, int width) throws FileException {
        checkWidth(row.width(), row.line(), width);
    }

    private void checkWidth(int found, long at, int width) throws FileException {
        if (found > width) {
            throw new FileException(
                    file, at, "the row has " + found + " cells, but the table has " + width + " columns");
        }
    }

    @Override
    public void close() throws IOException {
        rows.close();
    }
}
