package dev.elpis.io.internal.matrix;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.solvers.internal.text.Mark;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/** Lines of words in ASCII, parsed where they lie in the buffer. */
final class Tokens {
    private static final int MAX_LINE = 1 << 16;

    private final Path file;
    private final InputStream in;
    private final byte[] buffer = new byte[4 * MAX_LINE + 1];
    private int at;
    private int end;
    private boolean drained;
    private long line = 1;

    Tokens(Path file, InputStream in) {
        this.file = file;
        this.in = in;
    }

    FileException fault(String cause) {
        return new FileException(file, line, cause);
    }

    /** Keeps a whole line ahead, with a line end after the last byte to stop every scan. */
    private void fill() throws IOException {
        if (drained || end - at >= MAX_LINE) {
            return;
        }
        System.arraycopy(buffer, at, buffer, 0, end - at);
        end -= at;
        at = 0;
        end += in.readNBytes(buffer, end, buffer.length - 1 - end);
        drained = end < buffer.length - 1;
        buffer[end] = '\n';
    }

    /** Moves to the next word, past blank lines and, if asked, comments. Returns false at the end of the file. */
    boolean nextLine(boolean skipComments) throws IOException {
        boolean inComment = false;
        for (fill(); at < end; fill()) {
            byte next = buffer[at];
            inComment |= skipComments && next == '%';
            if (next == '\n' || (next == '\r' && (buffer[at + 1] != '\n' || at + 1 == end))) {
                line++;
                inComment = false;
            } else if (!inComment && !isSpace(next)) {
                return true;
            }
            at++;
        }
        return false;
    }

    private static boolean isSpace(byte b) {
        return b <= ' ' && b >= 0;
    }

    /** Moves to the line's next word; returns false if there is none. */
    boolean hasWord() {
        while (buffer[at] == ' ' || buffer[at] == '\t') {
            at++;
        }
        return !isSpace(buffer[at]) && buffer[at] != '%';
    }

    String restOfLine() {
        int from = at;
        while (buffer[at] != '\n' && buffer[at] != '\r') {
            at++;
        }
        return new String(buffer, from, at - from, StandardCharsets.UTF_8);
    }

    private String word(int from) {
        while (!isSpace(buffer[at])) {
            at++;
        }
        return new String(buffer, from, at - from, StandardCharsets.UTF_8);
    }

    long integer(String name) throws FileException {
        if (!hasWord()) {
            throw fault("the " + name + " is missing");
        }
        int from = at;
        long value = 0;
        for (int digit = buffer[at] - '0'; digit >= 0 && digit <= 9; digit = buffer[++at] - '0') {
            value = 10 * value + digit;
        }
        if (isSpace(buffer[at]) && at - from <= 18 && at > from) {
            return value;
        }
        String word = word(from);
        if (!word.matches("[+-]?+\\d++(\\.0*+)?+")) {
            throw fault("the " + name + " is " + Faults.quote(word) + ", which is not a whole number");
        }
        return (long) Double.parseDouble(word);
    }

    double number(Allowed allowed) throws FileException {
        if (!hasWord()) {
            throw fault("the value is missing");
        }
        int from = at;
        boolean plain = true;
        for (byte b = buffer[at]; !isSpace(b); b = buffer[++at]) {
            plain &= (b >= '-' && b <= '9') || b == '+' || (b | 0x20) == 'e';
        }
        if (plain) {
            try {
                double value = JavaDoubleParser.parseDouble(buffer, from, at - from);
                if (Double.isFinite(value) && allowed.admits(value)) {
                    return value;
                }
            } catch (NumberFormatException e) {
                return unusual(word(from), allowed);
            }
        }
        return unusual(word(from), allowed);
    }

    private double unusual(String word, Allowed allowed) throws FileException {
        NumberColumn alone = new NumberColumn(file, "the value", allowed);
        double[] value = {alone.read(word, line)};
        if (word.endsWith("%")) {
            throw fault("the value is " + Faults.quote(word) + ", which is not a number");
        }
        alone.settle(Mark.NONE, ' ', value);
        return value[0];
    }

    void endLine() throws FileException {
        if (hasWord()) {
            throw fault("there is more on the line than its header allows: " + Faults.quote(restOfLine()));
        }
    }
}
