package dev.elpis.solvers.soak;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A problem that once went wrong, kept in regressions.txt as its own numbers, so that no change to a generator can lose it. A block has a
 * line with the ending that it must have and why, and then a line for each array.
 */
record Pinned(String ending, String reason, Map<String, double[]> arrays) {
    static List<Pinned> all() throws IOException {
        try (InputStream in = Pinned.class.getResourceAsStream("regressions.txt")) {
            return Arrays.stream(new String(in.readAllBytes(), StandardCharsets.UTF_8).split("\\R\\R"))
                    .map(Pinned::parse)
                    .toList();
        }
    }

    private static Pinned parse(String block) {
        String[] head = block.lines().findFirst().orElseThrow().split(": ", 2);
        return new Pinned(
                head[0],
                head[1],
                block.lines()
                        .skip(1)
                        .map(line -> line.split(" "))
                        .collect(Collectors.toMap(
                                words -> words[0],
                                words -> Arrays.stream(words)
                                        .skip(1)
                                        .mapToDouble(Double::parseDouble)
                                        .toArray())));
    }

    static String line(String name, double... values) {
        return name + Arrays.stream(values).mapToObj(value -> " " + value).collect(Collectors.joining()) + "\n";
    }

    static String line(String name, double[][] rows) {
        return line(name, Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
    }

    @Override
    public String toString() {
        return reason;
    }
}
