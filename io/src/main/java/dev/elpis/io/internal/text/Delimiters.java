package dev.elpis.io.internal.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds what separates the cells of a table from its first lines. */
final class Delimiters {
    /** For a table of one column. */
    static final char NONE = '\u001f';

    private static final int SAMPLE_CHARS = 1 << 21;
    private static final int SAMPLE_LINES = 60;
    private static final Pattern HINT = Pattern.compile("\"?sep=(.)\"?", Pattern.CASE_INSENSITIVE);

    private Delimiters() {}

    static boolean isHint(String line) {
        return HINT.matcher(line).matches();
    }

    /** Commas come late, because they also stand in numbers. */
    static char sniff(BufferedReader text) throws IOException {
        List<String> lines = sample(text);
        Matcher hint = HINT.matcher(lines.isEmpty() ? "" : lines.get(0));
        if (hint.matches()) {
            return hint.group(1).charAt(0);
        }
        char best = NONE;
        double bestShare = 0;
        for (char candidate : new char[] {'\t', ';', '|', ',', ' '}) {
            double share =
                    lines.stream().filter(line -> splits(line, candidate)).count() / (double) lines.size();
            // The last line is data however many titles stand above it.
            if (share >= 0.3 && splits(lines.get(lines.size() - 1), candidate)) {
                return candidate;
            }
            if (share >= 0.5 && share > bestShare) {
                best = candidate;
                bestShare = share;
            }
        }
        return best;
    }

    /** The first lines that are not blank, without what stands in quotes. */
    private static List<String> sample(BufferedReader text) throws IOException {
        List<String> lines = new ArrayList<>();
        StringBuilder line = new StringBuilder();
        boolean quoted = false;
        boolean atCellStart = true;
        for (int count = 0, next = 0; count < SAMPLE_CHARS && next >= 0 && lines.size() < SAMPLE_LINES; count++) {
            next = text.read();
            if (next < 0 || (!quoted && (next == '\n' || next == '\r'))) {
                if (!line.toString().isBlank()) {
                    lines.add(line.toString());
                }
                line.setLength(0);
            } else if (next == '"' && (quoted || atCellStart)) {
                quoted = !quoted;
                line.append('"');
            } else if (!quoted || line.length() < 6 && "\"sep=".regionMatches(0, line.toString(), 0, line.length())) {
                line.append((char) next);
            }
            atCellStart = !Character.isLetterOrDigit(next);
        }
        if (lines.isEmpty() && line.length() > 0) {
            lines.add(line.toString());
        }
        return lines;
    }

    /** Spaces separate cells only in lines that end in a number, as NumPy and R write them. */
    private static boolean splits(String line, char delimiter) {
        if (delimiter != ' ') {
            return line.strip().indexOf(delimiter) >= 0 || (delimiter != '\t' && line.indexOf(delimiter) >= 0);
        }
        String[] words = line.strip().split(" +", -1);
        return words.length > 1 && NumberText.parse(words[words.length - 1]) != null;
    }
}
