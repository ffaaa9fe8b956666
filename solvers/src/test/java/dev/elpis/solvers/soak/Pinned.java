package dev.elpis.solvers.soak;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A problem that once went wrong, kept in regressions.txt as its own numbers, so that no change to a generator can lose
 * it. A block has a line with the ending that it must have and why, and then a line for each array.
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

    /** Returns the problem of a block with a matrix, equalities and the cubic objective. */
    Case cubic() {
        double[] b = arrays.get("targets");
        Case c = new Case(b.length, arrays.get("log_prior").length);
        IntStream.range(0, c.m).forEach(j -> System.arraycopy(arrays.get("matrix"), j * c.n, c.a[j], 0, c.n));
        Arrays.setAll(c.lower, j -> b[j]);
        Arrays.setAll(c.upper, j -> b[j]);
        Arrays.setAll(c.logPrior, i -> arrays.get("log_prior")[i]);
        Arrays.setAll(c.minX, i -> arrays.get("min_x")[i]);
        Arrays.setAll(c.maxX, i -> arrays.get("max_x")[i]);
        c.objective = Case.Objective.CUBIC;
        c.sum = arrays.containsKey("total") ? Case.Sum.FIXED : Case.Sum.AT_MOST;
        c.total = arrays.getOrDefault("total", arrays.get("at_most"))[0];
        c.solver = () -> MatrixCases.solve(c, MatrixCases.Kind.CUSTOM);
        return c;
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
