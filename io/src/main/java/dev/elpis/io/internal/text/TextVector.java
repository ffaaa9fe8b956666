package dev.elpis.io.internal.text;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Source;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** A vector as text: a number a line, or all of them on one line, below any title. */
public final class TextVector {
    private static final Pattern OTHER_THAN_COMMAS = Pattern.compile("\\s*[;|]\\s*|\\s*,\\s+|\\s+");
    private static final Pattern TRAILING = Pattern.compile("[,;|\\s]+$");
    private static final int MAX_TITLE_LINES = 50;

    private TextVector() {}

    /** {@code expected} is the length if it is known, which settles whether "4,5" is one number or two; else −1. */
    public static double[] read(Source source, int expected, Allowed allowed) throws IOException {
        NumberColumn numbers = new NumberColumn(source.path, "the value", allowed);
        Doubles values = new Doubles(Math.max(0, expected));
        try (BufferedReader text = source.text()) {
            String first = null;
            long firstLine = 0;
            long line = 0;
            for (String raw = text.readLine(); raw != null; raw = text.readLine()) {
                line++;
                String cell = clean(raw);
                if (cell.isEmpty() || (first == null && line <= MAX_TITLE_LINES && isTitle(cell))) {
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
                for (String cell : split(first, expected)) {
                    values.add(numbers.read(clean(cell), firstLine));
                }
            }
        }
        double[] vector = values.toArray();
        numbers.settle(NumberText.Mark.NONE, ' ', vector);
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
        boolean spreadsheetError = comment >= 0 && raw.substring(comment).matches("#(N/A|[A-Z/0]+[!?]).*");
        String cell = TRAILING.matcher(
                        (comment < 0 || spreadsheetError ? raw : raw.substring(0, comment)).replace('\u001a', ' '))
                .replaceFirst("")
                .strip();
        boolean quoted = cell.length() > 1 && cell.charAt(0) == '"' && cell.indexOf('"', 1) == cell.length() - 1;
        return quoted ? cell.substring(1, cell.length() - 1).strip() : cell;
    }

    /** A line that starts like a number, or says that one is missing, is never passed over. */
    private static boolean isTitle(String cell) {
        String start = cell.split("[\\s,;|]", 2)[0].replace("\"", "");
        boolean words = cell.matches(".*\\p{L}{3}.*") && !cell.matches("(?i)[-+\\d.,;|\\s\"edinfaty]*");
        return NumberText.parse(start) == null
                ? !start.matches("(?i)[-+]?(nan|na|#?n/a|null|[\\d.].*)") || words
                : words;
    }

    private static List<String> split(String line, int expected) {
        if (expected == 1 && NumberText.parse(line) != null) {
            return List.of(line);
        }
        String[] cells = OTHER_THAN_COMMAS.split(line, -1);
        return List.of(cells.length > 1 ? cells : line.split(line.startsWith("\"") ? "(?<=\"),(?=\")" : ",", -1));
    }
}
