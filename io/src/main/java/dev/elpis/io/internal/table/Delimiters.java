package dev.elpis.io.internal.table;

import dev.elpis.io.internal.Source;
import dev.elpis.solvers.internal.text.Words;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds what separates the cells of a table from its first lines. */
final class Delimiters {
    /** For a table of one column. */
    static final char NONE = '\u001f';

    /** Commas and spaces come last, because they also stand in numbers and in words. */
    private static final char[] CANDIDATES = {'\t', ';', '|', ',', ' '};

    private static final int SAMPLE_CHARS = 1 << 21;
    private static final int SAMPLE_LINES = 60;
    private static final Pattern HINT = Pattern.compile("\"?sep=(.)\"?", Pattern.CASE_INSENSITIVE);

    /** The lines as they stand, and without what stands in quotes. */
    private final List<String> whole = new ArrayList<>();

    private final List<String> lines = new ArrayList<>();

    Delimiters(Source source) throws IOException {
        try (BufferedReader text = source.text()) {
            sample(text);
        }
    }

    static boolean isHint(String line) {
        return HINT.matcher(line).matches();
    }

    static String name(char delimiter) {
        return switch (delimiter) {
            case NONE -> "one column";
            case '\t' -> "tabs";
            case ';' -> "semicolons";
            case ',' -> "commas";
            case ' ' -> "spaces";
            default -> "cells split at '" + delimiter + "'";
        };
    }

    boolean hasSeveralLines() {
        return lines.size() > 1;
    }

    /** The delimiter is the one that splits a header into most of the names. Without names, the rows decide. */
    char choose(Set<String> keys) {
        Matcher hint = HINT.matcher(whole.isEmpty() ? "" : whole.get(0));
        if (hint.matches() && hint.group(1).charAt(0) != '"') {
            return hint.group(1).charAt(0);
        }
        char best = byRows();
        int most = namesFound(best, keys);
        for (char candidate : new char[] {'\t', ';', '|', ',', ' ', NONE}) {
            int found = namesFound(candidate, keys);
            if (found > most || (found == most && found > 0 && candidate == NONE && !splitsAHeader(best, keys))) {
                best = candidate;
                most = found;
            }
        }
        return best;
    }

    private static int namesIn(String line, char delimiter, Set<String> keys) {
        Set<String> found = new HashSet<>();
        for (int from = 0, to; from <= line.length() && !keys.isEmpty(); from = to + 1) {
            to = line.indexOf(delimiter, from);
            to = to < 0 ? line.length() : to;
            String key = Words.key(line.substring(from, to).replace("\"", ""));
            if (keys.contains(key)) {
                found.add(key);
            }
        }
        return found.size();
    }

    private int namesFound(char delimiter, Set<String> keys) {
        int most = 0;
        for (String line : whole) {
            most = Math.max(most, namesIn(line, delimiter, keys));
        }
        return most;
    }

    private boolean splitsAHeader(char delimiter, Set<String> keys) {
        return whole.stream().anyMatch(line -> line.indexOf(delimiter) >= 0 && namesIn(line, delimiter, keys) > 0);
    }

    private char byRows() {
        List<String> rows =
                lines.stream().filter(line -> !Trailer.isNote(line.strip())).toList();
        char best = NONE;
        double bestShare = 0;
        for (char candidate : CANDIDATES) {
            double share = rows.stream().filter(line -> splits(line, candidate)).count() / (double) rows.size();
            if (share > 0 && candidate != ',' && candidate != ' ' && commasSplitMore(rows, candidate)) {
                continue;
            }
            // The last line is data however many titles stand above it.
            if (share >= 0.3 && splits(rows.get(rows.size() - 1), candidate)) {
                return candidate;
            }
            if (share >= 0.5 && share > bestShare) {
                best = candidate;
                bestShare = share;
            }
        }
        return best;
    }

    /**
     * Returns whether commas split all lines alike, with a header or a row among them that the other delimiter does not
     * split.
     */
    private static boolean commasSplitMore(List<String> rows, char other) {
        if (rows.stream()
                                .map(line -> line.chars().filter(c -> c == ',').count())
                                .distinct()
                                .count()
                        > 1
                || !splits(rows.get(0), ',')) {
            return false;
        }
        boolean title = rows.get(0).contains(", ");
        return rows.stream().skip(title ? 1 : 0).anyMatch(line -> !splits(line, other));
    }

    private void sample(BufferedReader text) throws IOException {
        StringBuilder all = new StringBuilder();
        StringBuilder line = new StringBuilder();
        boolean quoted = false;
        boolean atCellStart = true;
        for (int count = 0, next = 0; count < SAMPLE_CHARS && next >= 0 && lines.size() < SAMPLE_LINES; count++) {
            next = text.read();
            if (next < 0 || (!quoted && (next == '\n' || next == '\r'))) {
                keep(all, line);
            } else {
                all.append((char) next);
                boolean toggles = next == '"' && (quoted || atCellStart);
                quoted ^= toggles;
                if (toggles || !quoted) {
                    line.append((char) next);
                }
            }
            atCellStart = !Character.isLetterOrDigit(next);
        }
        if (lines.isEmpty()) {
            keep(all, line);
        }
    }

    private void keep(StringBuilder all, StringBuilder line) {
        if (!line.toString().isBlank()) {
            whole.add(all.toString());
            lines.add(line.toString());
        }
        all.setLength(0);
        line.setLength(0);
    }

    /** Spaces separate cells only in lines that end in a number, as NumPy and R write them. */
    private static boolean splits(String line, char delimiter) {
        String bare = line.strip();
        if (delimiter != ' ') {
            return (delimiter == '\t' ? bare : line).indexOf(delimiter) >= 0;
        }
        return bare.indexOf(' ') >= 0 && NumberText.parse(bare.substring(bare.lastIndexOf(' ') + 1)) != null;
    }
}
