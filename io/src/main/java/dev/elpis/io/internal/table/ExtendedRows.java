package dev.elpis.io.internal.table;

import dev.elpis.kernel.internal.factory.Kernels;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows that were read, perhaps many times over, with a label and numbers after them. Spelling the numbers is
 * most of the time for text, so the caller's team shares that.
 */
public final class ExtendedRows {
    private static final int RUN_NUMBERS = 1 << 13;
    private static final int MAX_PENDING = 64;

    private final RowSink sink;
    private final int width;
    private final Dialect dialect;
    private final TableWriter speller;
    private final List<Supplier<byte[]>> pending = new ArrayList<>();

    /** The rows that are kept: as they were read, or for text as they are spelled. */
    private final List<Row> rows = new ArrayList<>();

    private final List<byte[]> spelled = new ArrayList<>();

    public ExtendedRows(RowSink sink, Dialect spelling, int width) {
        this.sink = sink;
        this.width = width;
        dialect = new Dialect(spelling.delimiter(), spelling.decimal(), false);
        speller = new TableWriter(OutputStream.nullOutputStream(), dialect);
    }

    /** In text, the lines {@code above} are written before the row, as they are. */
    public void keep(String above, Cells row) {
        if (sink instanceof TableWriter) {
            spelled.add((above.isEmpty() ? speller : speller.verbatim(above))
                    .copy(row, width)
                    .takeRow());
        } else {
            rows.add(row.toRow());
        }
    }

    public int size() {
        return rows.size() + spelled.size();
    }

    public void forget() {
        rows.clear();
        spelled.clear();
    }

    /**
     * Writes the rows that are kept, with the numbers of each column from {@code first} on. The caller may then change
     * the columns.
     */
    public void write(@Nullable String label, double[][] columns, int first) throws IOException {
        if (sink instanceof TableWriter) {

            byte[] middle = label == null ? null : speller.label(label).takeRow();
            int run = Math.max(1, RUN_NUMBERS / columns.length);
            for (int from = 0; from < spelled.size(); from += run) {
                List<byte[]> starts = List.copyOf(spelled.subList(from, Math.min(spelled.size(), from + run)));
                int at = first + from;
                double[][] own = Arrays.stream(columns)
                        .map(column -> Arrays.copyOfRange(column, at, at + starts.size()))
                        .toArray(double[][]::new);
                pending.add(() -> spell(starts, middle, own));
                if (pending.size() == MAX_PENDING) {
                    flush();
                }
            }
        }
        Cells cells = new Cells(true);
        for (int k = 0; k < rows.size(); k++) {
            sink.copy(cells.load(rows.get(k)), width);
            if (label != null) {
                sink.label(label);
            }
            for (double[] column : columns) {
                sink.number(column[first + k]);
            }
            sink.endRow();
        }
    }

    private byte[] spell(List<byte[]> starts, byte @Nullable [] label, double[][] columns) {
        TableWriter text = new TableWriter(OutputStream.nullOutputStream(), dialect);
        for (int k = 0; k < starts.size(); k++) {
            text.spelled(starts.get(k));
            if (label != null) {
                text.spelled(label);
            }
            for (double[] column : columns) {
                text.number(column[k]);
            }
            text.breakLine();
        }
        return text.takeRow();
    }

    /** Passes on all rows that have been written. */
    public void flush() throws IOException {
        byte[][] lines = new byte[pending.size()][];
        Kernels.share(lines.length, k -> lines[k] = pending.get(k).get());
        pending.clear();
        for (int k = 0; k < lines.length && sink instanceof TableWriter text; k++) {
            text.writeLines(lines[k]);
        }
    }
}
