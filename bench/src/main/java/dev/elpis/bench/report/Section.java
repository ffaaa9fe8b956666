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
    private String pending = "";

    public Section(String title) {
        text.append("# ").append(title).append('\n');
    }

    /** Starts a part. Its heading is written only once the part has something under it. */
    public Section heading(String title) {
        pending = "\n## " + title + "\n";
        return this;
    }

    private StringBuilder nextBlock() {
        text.append(pending).append('\n');
        pending = "";
        return text;
    }

    public Section say(String paragraph) {
        if (!paragraph.isBlank()) {
            nextBlock().append(paragraph.strip()).append('\n');
        }
        return this;
    }

    /** Starts a table. A bar between spaces separates the names of its columns. */
    public Section table(String heading) {
        String[] headers = heading.split(" \\| ");
        nextBlock();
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

    public void saveTo(Path file) throws IOException {
        Files.writeString(file, text);
    }
}
