package dev.elpis.bench.report;

import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** One study's page. */
public final class Section {
    private final StringBuilder text = new StringBuilder();

    public Section(String title) {
        text.append("# ").append(title).append('\n');
    }

    public Section say(String paragraph) {
        text.append('\n').append(paragraph.strip()).append('\n');
        return this;
    }

    /** Starts a table. A bar between spaces separates the names of its columns. */
    public Section table(String heading) {
        String[] headers = heading.split(" \\| ");
        text.append('\n');
        row((Object[]) headers);
        text.append("|---".repeat(headers.length)).append("|\n");
        return this;
    }

    public Section row(Object... cells) {
        text.append(Arrays.stream(cells).map(Section::cell).collect(Collectors.joining(" | ", "| ", " |\n")));
        return this;
    }

    public static String cell(Object value) {
        return value instanceof Double number
                ? (number.isNaN() ? "–" : Words.number(number, 3))
                : value instanceof Long || value instanceof Integer
                        ? String.format(Locale.ROOT, "%,d", ((Number) value).longValue())
                        : value.toString();
    }

    /** A figure that should be at least the target, marked if it is not. */
    public static String atLeast(double figure, double target) {
        return Double.isNaN(figure) || figure >= target
                ? cell(figure)
                : "**" + cell(figure) + ", below " + cell(target) + "**";
    }

    public static String atMost(double figure, double target) {
        return figure <= target ? cell(figure) : "**" + cell(figure) + ", above " + cell(target) + "**";
    }

    public void saveTo(Path file) throws IOException {
        Files.writeString(file, text);
    }
}
