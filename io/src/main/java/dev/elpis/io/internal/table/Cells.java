package dev.elpis.io.internal.table;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Memory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The row last read, in arrays that the next one overwrites: a string a cell would be most of a large table's time. */
public final class Cells extends AbstractBaseCsvCallbackHandler<Cells> {
    /** The cells, one after the other. */
    public char[] text = new char[256];

    /** Whether a quoted cell of this row goes on over several lines. */
    boolean spansLines;

    @Nullable
    Object stored;

    private final List<CellType> types = new ArrayList<>();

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
        spansLines = false;
        stored = null;
        types.clear();
    }

    @Override
    protected void handleField(int field, char[] buffer, int from, int length, boolean quoted) {
        if (length == 0 && !keepsEmpty) {
            return;
        }
        for (int k = from; quoted && k < from + length; k++) {
            spansLines |= buffer[k] == '\n' || buffer[k] == '\r';
        }
        int at = starts[count];
        if (length > text.length - at) {
            text = Arrays.copyOf(text, doubled((long) at + length));
        }
        if (count + 1 == starts.length) {
            if (count > Limits.COLUMNS) {
                throw new IllegalArgumentException(Limits.passed("line " + line + " has more cells", Limits.COLUMNS));
            }
            starts = Arrays.copyOf(starts, Math.min(Limits.COLUMNS + 2, doubled(starts.length)));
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

    public static Cells of(Row row) {
        return new Cells(true).load(row);
    }

    Cells load(Row row) {
        handleBegin(row.line());
        row.cells().forEach(cell -> handleField(count, cell.toCharArray(), 0, cell.length(), false));
        types.addAll(row.types());
        stored = row.stored();
        spansLines = row.cells().stream().anyMatch(cell -> cell.indexOf('\n') >= 0 || cell.indexOf('\r') >= 0);
        return this;
    }

    void begin(long number) {
        handleBegin(number);
    }

    void add(String cell, CellType type) {
        handleField(count, cell.toCharArray(), 0, cell.length(), false);
        types.add(type);
    }

    boolean isTyped() {
        return !types.isEmpty();
    }

    public CellType type(int index) {
        return index < types.size() ? types.get(index) : CellType.UNKNOWN;
    }

    /** Returns whether the cell says that it has no value. It makes no string of one that is plainly a number. */
    public boolean isMissing(int index) {
        return (start(index) == end(index) || !Character.isDigit(text[end(index) - 1])) && Row.isMissing(cell(index));
    }

    int count() {
        return count;
    }

    /** The characters of all cells. */
    int length() {
        return starts[count];
    }

    public Row toRow() {
        String[] cells = new String[count];
        Arrays.setAll(cells, this::cell);
        return new Row(List.of(cells), width(), line, List.copyOf(types), stored);
    }

    public long line() {
        return line;
    }

    /** Returns the line in which a row of text ends. */
    public long lastLine() {
        return spansLines ? toRow().lastLine() : line;
    }

    /** The cell, or "" beyond the end. */
    public String cell(int index) {
        return new String(text, start(index), end(index) - start(index));
    }

    public int start(int index) {
        return starts[Math.min(index, count)];
    }

    public int end(int index) {
        return start(index + 1);
    }

    /** Leaves out the blank cells at the end, and the Ctrl-Z that ends some files from DOS programs. */
    public int width() {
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
