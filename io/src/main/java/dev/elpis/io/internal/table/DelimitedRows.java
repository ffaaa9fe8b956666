package dev.elpis.io.internal.table;

import de.siegmar.fastcsv.reader.CloseableIterator;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Source;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of delimited text. */
final class DelimitedRows implements RowSource {
    private final Source source;
    private final char delimiter;
    private final Cells cells;
    private final CloseableIterator<Cells> records;
    private long line;
    private boolean warned;

    DelimitedRows(Source source, char delimiter) throws IOException {
        this.source = source;
        this.delimiter = delimiter;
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

    @Override
    public @Nullable Cells next() throws FileException {
        try {
            while (records.hasNext()) {
                records.next();
                boolean hint = line == 0
                        && cells.length() < 8
                        && Delimiters.isHint(String.join(
                                String.valueOf(delimiter), cells.toRow().cells()));
                line = cells.line();
                if (cells.spansLines && !warned) {
                    warnOfLostRows();
                }
                if (!hint) {
                    return cells;
                }
            }
            return null;
        } catch (CsvParseException e) {
            Throwable cause = e.getCause() == null ? e : e.getCause();
            String words = String.valueOf(cause.getMessage());
            if (cause instanceof IllegalArgumentException) {
                throw new FileException(source.path, words);
            }
            throw new FileException(
                    source.path,
                    line + 1,
                    words.contains("buffer size")
                            ? "a cell is longer than the limit of 16 million characters"
                            : "the row cannot be split into cells; check its quotes (" + words + ")");
        }
    }

    /**
     * Two stray quotes make one cell of all the rows between them, which then holds as many delimiters as a row does.
     */
    private void warnOfLostRows() {
        Row row = cells.toRow();
        for (String cell : row.cells()) {
            if (cell.lines().count() > 1
                    && cell.chars().filter(c -> c == delimiter).count()
                            >= Math.max(1, row.cells().size() - 1)) {
                warned = true;
                source.reading.warn(
                        "a quote in line " + line + " is not closed until line "
                                + (line + cell.lines().count() - 1)
                                + ", so these lines were read as one row; if they are rows of their own, remove or double the quotes");
            }
        }
    }

    @Override
    public void close() throws IOException {
        records.close();
    }
}
