package dev.elpis.io.internal.table;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Reading;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.internal.text.Mark;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** A vector as text: a number a line, or all of them on one line, below any title. */
public final class TextVector {
    private static final Pattern OTHER_THAN_COMMAS = Pattern.compile(" ?[;|] ?| ?, | ");
    private static final Pattern SPACES = Pattern.compile("\\s++");
    private static final Pattern WORD = Pattern.compile("\\p{L}{3}");
    private static final int MAX_TITLE_LINES = 50;

    private TextVector() {}

    /** {@code expected} is the length if it is known, which settles whether "4,5" is one number or two; else −1. */
    public static double[] read(Source source, int expected, Allowed allowed) throws IOException {
        source.reading.restart();
        source.reading.note(source.encoding());
        source.reading.note("a list of numbers");
        NumberColumn numbers = new NumberColumn(source.path, "the value", allowed);
        Doubles values = new Doubles(Math.max(0, expected));
        try (BufferedReader text = source.text()) {
            String first = null;
            long firstLine = 0;
            long line = 0;
            for (String raw = text.readLine(); raw != null; raw = text.readLine()) {
                line++;
                String cell = clean(raw);
                if (cell.isEmpty()) {
                    continue;
                }
                if (first == null ? line <= MAX_TITLE_LINES && isTitle(cell) : Trailer.isNote(cell)) {
                    source.reading.leaveOut(
                            line,
                            first == null ? Reading.Reason.TITLE : Reading.Reason.NOTE,
                            first == null ? "the title" : "a note");
                    continue;
                }
                if (first == null) {
                    first = cell;
                    firstLine = line;
                    continue;
                }
                if (values.size() == 0) {
                    values.add(numbers.read(first, firstLine));
                }
                values.add(numbers.read(cell, line));
                if (expected >= 0 && values.size() > expected + 1000L * MAX_TITLE_LINES) {
                    throw new FileException(
                            source.path, line, "there are far more than the " + expected + " numbers that are needed");
                }
            }
            if (first != null && values.size() == 0) {
                if (first.chars().filter(c -> " ,;|\t".indexOf(c) >= 0).count() > 4L * Limits.COLUMNS) {
                    throw new FileException(
                            source.path, firstLine, Limits.passed("the line has more cells", Limits.COLUMNS));
                }
                for (String cell : split(first, expected)) {
                    values.add(numbers.read(clean(cell), firstLine));
                }
            }
        }
        double[] vector = values.toArray();
        numbers.settle(Mark.NONE, ' ', vector);
        return vector;
    }

    /** Without a comment, empty cells at the end, and quotes. */
    private static String clean(String raw) {
        if (!raw.isEmpty()
                && Character.isDigit(raw.charAt(raw.length() - 1))
                && raw.charAt(0) > '%'
                && raw.indexOf('#') < 0) {
            return raw;
        }
        int comment = raw.stripLeading().startsWith("%") ? 0 : raw.indexOf('#');
        boolean spreadsheetError = comment >= 0 && raw.substring(comment).matches("#(N/A|[A-Z/0]++[!?]).*+");
        String cell = (comment < 0 || spreadsheetError ? raw : raw.substring(0, comment)).replace('\u001a', ' ');
        int end = cell.length();
        while (end > 0 && (Character.isWhitespace(cell.charAt(end - 1)) || ",;|".indexOf(cell.charAt(end - 1)) >= 0)) {
            end--;
        }
        cell = cell.substring(0, end).strip();
        boolean quoted = cell.length() > 1 && cell.charAt(0) == '"' && cell.indexOf('"', 1) == cell.length() - 1;
        return quoted ? cell.substring(1, cell.length() - 1).strip() : cell;
    }

    /** A line that starts like a number, or says that one is missing, is never passed over. */
    private static boolean isTitle(String cell) {
        String start = cell.split("[\\s,;|]", 2)[0].replace("\"", "");
        boolean words = WORD.matcher(cell).find() && !cell.matches("(?i)[-+\\d.,;|\\s\"edinfaty]*+");
        return NumberText.parse(start) == null
                ? !start.matches("(?i)[-+]?(nan|na|#?n/a|null|[\\d.].*)") || words
                : words;
    }

    private static List<String> split(String line, int expected) {
        if (expected == 1 && NumberText.parse(line) != null) {
            return List.of(line);
        }
        String[] cells = OTHER_THAN_COMMAS.split(SPACES.matcher(line).replaceAll(" "), -1);
        return List.of(cells.length > 1 ? cells : line.split(line.startsWith("\"") ? "(?<=\"),(?=\")" : ",", -1));
    }

    /** Reads a number a line, below at most a header. A line without a number gives NaN, so every line counts. */
    public static double[] readWithBlanks(Source source, Allowed allowed) throws IOException {
        source.reading.restart();
        source.reading.note(source.encoding());
        source.reading.note("a list of numbers and blanks");
        NumberColumn numbers = new NumberColumn(source.path, "the value", allowed);
        Doubles values = new Doubles(0);
        try (BufferedReader text = source.text()) {
            long line = 1;
            for (String raw = text.readLine(); raw != null; raw = text.readLine(), line++) {
                String cell = clean(raw);
                if (Row.isMissing(cell)) {
                    values.add(numbers.skip());
                } else if (line > 1 || !isTitle(cell)) {
                    values.add(numbers.read(cell, line));
                }
                Memory.require(source.path, "its numbers", 24.0 * values.size());
            }
        }
        double[] vector = values.toArray();
        numbers.settle(Mark.NONE, ' ', vector);
        return vector;
    }
}
