package dev.elpis.io.internal.text;

import dev.elpis.io.internal.Source;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/** Writes a delimited table in UTF-8 that is safe to open in a spreadsheet. */
public final class TableWriter {
    /** How a table is spelled, so that an output can look like its input. */
    public record Dialect(char delimiter, boolean decimalComma, boolean mark) {
        public static final Dialect PLAIN = new Dialect(',', false, false);

        public static Dialect of(Source source, char delimiter, NumberText.Mark decimal) throws IOException {
            return new Dialect(
                    delimiter == Delimiters.NONE ? ',' : delimiter,
                    decimal == NumberText.Mark.COMMA,
                    source.wantsMark());
        }
    }

    private final OutputStream out;
    private final Dialect dialect;
    private final StringBuilder row = new StringBuilder();
    private boolean started;

    public TableWriter(OutputStream out, Dialect dialect) {
        this.out = out;
        this.dialect = dialect;
        if (dialect.mark()) {
            row.append('\ufeff');
        }
    }

    /** Text that a spreadsheet would run as a formula gets an apostrophe in front; a signed number is no formula. */
    public TableWriter text(String text) {
        int at = 0;
        while (at < text.length() && (text.charAt(at) <= ' ' || text.charAt(at) == '\u00a0')) {
            at++;
        }
        boolean control = !text.isEmpty() && (text.charAt(0) == '\t' || text.charAt(0) == '\r');
        boolean signed = at < text.length() - 1 && "=+-@\uff1d\uff0b\uff0d\uff20".indexOf(text.charAt(at)) >= 0;
        NumberText.Parsed number = control || signed ? NumberText.parse(text) : null;
        return cell((control || signed) && (number == null || Double.isInfinite(number.value())) ? "'" + text : text);
    }

    public TableWriter number(double value) {
        String text = NumberText.format(value);
        return cell(dialect.decimalComma() ? text.replace('.', ',') : text);
    }

    private TableWriter cell(String text) {
        if (started) {
            row.append(dialect.delimiter());
        }
        started = true;
        boolean quoted = false;
        for (int k = 0; k < text.length() && !quoted; k++) {
            char c = text.charAt(k);
            quoted = c == dialect.delimiter() || c == '"' || c == ';' || c < ' ';
        }
        if (quoted || (text.isEmpty() && dialect.delimiter() == ' ')) {
            row.append('"').append(text.replace("\"", "\"\"")).append('"');
        } else {
            row.append(text);
        }
        return this;
    }

    public void endRow() throws IOException {
        out.write(row.append('\n').toString().getBytes(StandardCharsets.UTF_8));
        row.setLength(0);
        started = false;
    }
}
