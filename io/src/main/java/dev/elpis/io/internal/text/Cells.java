package dev.elpis.io.internal.text;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import dev.elpis.io.internal.Memory;
import java.util.Arrays;
import java.util.List;

/** The row last read, in arrays that the next one overwrites: a string a cell would be most of a large table's time. */
public final class Cells extends AbstractBaseCsvCallbackHandler<Cells> {
    /** The cells, one after the other. */
    char[] text = new char[256];

    private final boolean keepsEmpty;
    private int[] starts = new int[16];
    private int count;
    private long line;

    Cells(boolean keepsEmpty) {
        this.keepsEmpty = keepsEmpty;
    }

    @Override
    protected void handleBegin(long startingLine) {
        line = startingLine;
        count = 0;
    }

    @Override
    protected void handleField(int field, char[] buffer, int from, int length, boolean quoted) {
        if (length == 0 && !keepsEmpty) {
            return;
        }
        int at = starts[count];
        if (length > text.length - at) {
            text = Arrays.copyOf(text, doubled((long) at + length));
        }
        if (count + 1 == starts.length) {
            starts = Arrays.copyOf(starts, doubled(starts.length));
        }
        System.arraycopy(buffer, from, text, at, length);
        starts[++count] = at + length;
    }

    private static int doubled(long size) {
        if (2 * size > Memory.MAX_ARRAY) {
            throw new IllegalArgumentException("a row exceeds the limit of 2^30 characters or cells");
        }
        return (int) (2 * size);
    }

    @Override
    protected Cells buildRecord() {
        return this;
    }

    Cells load(Row row) {
        handleBegin(row.line());
        row.cells().forEach(cell -> handleField(count, cell.toCharArray(), 0, cell.length(), false));
        return this;
    }

    Row toRow() {
        String[] cells = new String[count];
        Arrays.setAll(cells, this::cell);
        return new Row(List.of(cells), width(), line);
    }

    public long line() {
        return line;
    }

    /** The cell, or "" beyond the end. */
    public String cell(int index) {
        return new String(text, start(index), end(index) - start(index));
    }

    int start(int index) {
        return starts[Math.min(index, count)];
    }

    int end(int index) {
        return start(index + 1);
    }

    /** Leaves out the blank cells at the end, and the Ctrl-Z that ends some files from DOS programs. */
    int width() {
        int width = count;
        while (width > 0 && isBlank(width - 1)) {
            width--;
        }
        return width;
    }

    private boolean isBlank(int index) {
        for (int k = starts[index]; k < starts[index + 1]; k++) {
            if (!Character.isWhitespace(text[k]) && text[k] != '\u001a') {
                return false;
            }
        }
        return true;
    }
}
