package dev.elpis.io.internal.text;

import de.siegmar.fastcsv.reader.CloseableIterator;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.internal.text.Words;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows of a delimited file that are not blank, one at a time. */
public final class Table implements Closeable {
    private static final int MAX_TITLE_ROWS = 50;

    public final Path file;
    public final char delimiter;

    private final Cells cells;
    private final CloseableIterator<Cells> records;
    private final Deque<Row> returned = new ArrayDeque<>();
    private long line;

    public Table(Source source) throws IOException {
        this(source, sniff(source));
    }

    private Table(Source source, char delimiter) throws IOException {
        file = source.path;
        this.delimiter = delimiter;
        if (source.format() != Source.Format.TEXT) {
            throw new FileException(file, "it is not a text table; a spreadsheet must be saved as CSV");
        }
        cells = new Cells(delimiter != ' ');
        records = CsvReader.builder()
                .fieldSeparator(delimiter)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                // Trimming takes FastCSV's slower parser.
                .trimWhitespacesAroundQuotes(source.hasSpacedQuote())
                .allowUnclosedQuote(false)
                .build(cells, source.text())
                .iterator();
    }

    /** Reads each line as one cell. */
    public static Table ofLines(Source source) throws IOException {
        return new Table(source, Delimiters.NONE);
    }

    private static char sniff(Source source) throws IOException {
        try (BufferedReader text = source.text()) {
            return Delimiters.sniff(text);
        }
    }

    /** Null at the end. */
    public @Nullable Row next() throws FileException {
        return !returned.isEmpty() ? returned.pop() : nextCells() == null ? null : cells.toRow();
    }

    /** As {@link #next}, but only valid until the next call. */
    public @Nullable Cells nextCells() throws FileException {
        if (!returned.isEmpty()) {
            return cells.load(returned.pop());
        }
        try {
            while (records.hasNext()) {
                records.next();
                boolean hint = line == 0
                        && Delimiters.isHint(String.join(
                                String.valueOf(delimiter), cells.toRow().cells()));
                line = cells.line();
                if (cells.width() > 0 && !hint) {
                    return cells;
                }
            }
            return null;
        } catch (CsvParseException e) {
            Throwable cause = e.getCause() == null ? e : e.getCause();
            throw new FileException(
                    file,
                    line + 1,
                    "the row cannot be split into cells; check its quotes (" + cause.getMessage() + ")");
        }
    }

    /** Up to so many of the next rows, which stay unread. */
    public List<Row> peek(int count) throws FileException {
        List<Row> rows = new ArrayList<>();
        for (Row row = next(); row != null; row = rows.size() < count ? next() : null) {
            rows.add(row);
        }
        for (int k = rows.size() - 1; k >= 0; k--) {
            returned.push(rows.get(k));
        }
        return rows;
    }

    /** Skips titles up to the header, which is the first row with the most of these names. */
    public Row header(Collection<String> names) throws FileException {
        Set<String> keys = names.stream().map(Words::key).collect(Collectors.toSet());
        Row best = null;
        long most = -1;
        for (Row row : peek(MAX_TITLE_ROWS)) {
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
            throw new FileException(file, "the file has no rows");
        }
        skipTo(best);
        next();
        return best;
    }

    /** Skips the titles above a grid of numbers: rows without numbers that are narrower than the first row of data. */
    public void skipTitles() throws FileException {
        List<Row> rows = peek(MAX_TITLE_ROWS);
        int data = 0;
        Row last = rows.isEmpty() ? null : rows.get(rows.size() - 1);
        while (last != null
                && data < rows.size()
                && !isData(rows.get(data), last)
                && !(data > 0 && lacksItsValue(rows.get(data), rows.get(data - 1), last))) {
            data++;
        }
        if (data == rows.size()) {
            throw new FileException(file, rows.isEmpty() ? "the file has no rows" : "no row ends in a number");
        }
        // The row above may be a header, which R writes without a cell for the corner.
        Row above = rows.get(Math.max(0, data - 1));
        boolean header = above.width() >= Math.max(2, rows.get(data).width() - 1)
                && above.width()
                        <= Math.max(
                                rows.get(data).width(),
                                rows.get(rows.size() - 1).width());
        skipTo(header ? above : rows.get(data));
    }

    /** Below a header, a row whose last cell is empty or a spoilt number is data with a fault, and no second header. */
    private static boolean lacksItsValue(Row row, Row above, Row last) {
        boolean belowHeader = above.width() == last.width()
                && last.width() > 1
                && row.line() == above.line() + 1
                && row.cells().size() >= last.width();
        return belowHeader && row.cell(last.width() - 1).matches("\\s*|\\S* ?\\d.*|[-?.#].*");
    }

    private static boolean isData(Row row, Row last) {
        if (row.cell(0).startsWith("#")) {
            return false;
        }
        boolean wide = row.width() >= last.width() - 1 && (row.width() > 1 || last.width() == 1);
        return row.isNumber(0) || (wide && IntStream.range(1, row.width()).anyMatch(row::isValue));
    }

    private void skipTo(Row row) {
        while (returned.getFirst().line() < row.line()) {
            returned.pop();
        }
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
        records.close();
    }
}
