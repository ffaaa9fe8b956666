package dev.elpis.io.internal.table;

import dev.elpis.io.internal.Memory;
import dev.elpis.solvers.internal.text.Numeral;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Writes a delimited table in UTF-8 that is safe to open in a spreadsheet. */
public final class TableWriter implements RowSink {
    private final OutputStream out;
    private final Dialect dialect;
    private final byte[] delimiter;
    private byte[] row = new byte[256];
    private int length;
    private boolean started;

    public TableWriter(OutputStream out, Dialect dialect) {
        this.out = out;
        this.dialect = dialect;
        delimiter = String.valueOf(dialect.delimiter()).getBytes(StandardCharsets.UTF_8);
        if (dialect.marked()) {
            append("\ufeff");
        }
    }

    /** Text that a spreadsheet would run as a formula gets an apostrophe in front; a signed number is no formula. */
    @Override
    public TableWriter text(String text) {
        int at = 0;
        while (at < text.length() && (text.charAt(at) <= ' ' || text.charAt(at) == '\u00a0')) {
            at++;
        }
        boolean control = !text.isEmpty() && (text.charAt(0) == '\t' || text.charAt(0) == '\r');
        boolean signed = at < text.length() - 1 && "=+-@\uff1d\uff0b\uff0d\uff20".indexOf(text.charAt(at)) >= 0;
        Numeral number = control || signed ? NumberText.parse(text) : null;
        return cell((control || signed) && (number == null || Double.isInfinite(number.value())) ? "'" + text : text);
    }

    @Override
    public TableWriter label(String label) {
        return text(label);
    }

    @Override
    public TableWriter copy(Cells cells, int count) {
        for (int index = 0; index < count; index++) {
            if (!copyIfPlain(cells.text, cells.start(index), cells.end(index))) {
                text(cells.cell(index));
            }
        }
        return this;
    }

    /** Most cells are ASCII that starts with a letter or digit, and need neither quotes nor a guard. */
    private boolean copyIfPlain(char[] text, int from, int to) {
        boolean plain = from < to && text[from] >= '0' && text[from] != '=' && text[from] != '@';
        for (int k = from; k < to && plain; k++) {
            plain = text[k] < 0x80 && !needsQuotes(text[k]);
        }
        if (plain) {
            startCell(to - from);
            for (int k = from; k < to; k++) {
                row[length++] = (byte) text[k];
            }
        }
        return plain;
    }

    @Override
    public TableWriter number(double value) {
        if (Double.isNaN(value)) {
            return cell("");
        }
        String text = NumberText.format(value);
        if (dialect.hasDecimalComma()) {
            return cell(text.replace('.', ','));
        }
        startCell(text.length());
        for (int k = 0; k < text.length(); k++) {
            row[length++] = (byte) text.charAt(k);
        }
        return this;
    }

    /** Puts whole lines, as they are, before the next row. */
    public TableWriter verbatim(String lines) {
        append(lines);
        return this;
    }

    /** Writes what {@link #verbatim} has put after the last row. */
    public void flush() throws IOException {
        out.write(takeRow());
    }

    /** Returns the cells so far as bytes, in place of writing them. */
    byte[] takeRow() {
        byte[] cells = Arrays.copyOf(row, length);
        length = 0;
        started = false;
        return cells;
    }

    /** Adds cells that {@link #takeRow} gave for this dialect. */
    TableWriter spelled(byte[] cells) {
        startCell(cells.length);
        System.arraycopy(cells, 0, row, length, cells.length);
        length += cells.length;
        return this;
    }

    private boolean needsQuotes(char c) {
        return c == dialect.delimiter() || c == '"' || c == ';' || c < ' ';
    }

    private TableWriter cell(String text) {
        boolean quoted = text.isEmpty() && dialect.delimiter() == ' ';
        for (int k = 0; k < text.length() && !quoted; k++) {
            quoted = needsQuotes(text.charAt(k));
        }
        startCell(0);
        append(quoted ? '"' + text.replace("\"", "\"\"") + '"' : text);
        return this;
    }

    private void startCell(int room) {
        reserve(delimiter.length + room);
        for (int k = 0; k < delimiter.length && started; k++) {
            row[length++] = delimiter[k];
        }
        started = true;
    }

    private void append(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        reserve(bytes.length);
        System.arraycopy(bytes, 0, row, length, bytes.length);
        length += bytes.length;
    }

    private void reserve(int room) {
        if (room > row.length - length) {
            row = Arrays.copyOf(row, (int) Math.min(Memory.MAX_ARRAY, 2L * length + room));
        }
    }

    /** Ends a line, but keeps it for {@link #takeRow}. */
    void breakLine() {
        reserve(1);
        row[length++] = '\n';
        started = false;
    }

    void writeLines(byte[] lines) throws IOException {
        out.write(lines);
    }

    @Override
    public void endRow() throws IOException {
        breakLine();
        out.write(row, 0, length);
        length = 0;
    }
}
