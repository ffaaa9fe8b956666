package dev.elpis.io.internal.survey;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;

/**
 * Gives the lines of a text that belong to no row, so that a file which is replaced keeps its titles, notes and blank
 * lines.
 */
final class OtherLines implements Closeable {
    private final BufferedReader text;
    private long line = 1;

    /** With an empty text, there are never any. */
    OtherLines(BufferedReader text) {
        this.text = text;
    }

    /** Returns the lines between the last row and this one, which runs from {@code first} to {@code last}. */
    String before(long first, long last) throws IOException {
        StringBuilder lines = null;
        for (; line <= last; line++) {
            String next = text.readLine();
            if (next == null) {
                line = Long.MAX_VALUE;
                break;
            }
            lines = line < first
                    ? Objects.requireNonNullElseGet(lines, StringBuilder::new)
                            .append(next)
                            .append('\n')
                    : lines;
        }
        return lines == null ? "" : lines.toString();
    }

    String rest() throws IOException {
        return before(Long.MAX_VALUE, Long.MAX_VALUE);
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}
