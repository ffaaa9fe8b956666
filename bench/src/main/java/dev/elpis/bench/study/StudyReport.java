package dev.elpis.bench.study;

import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Plots;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * The report and the plots of a study. It states what was measured, and draws no conclusions.
 *
 * @param sizes the numbers of columns that were asked for; any others belong to the weak scaling
 * @param perThread the columns for each thread in the weak scaling
 */
record StudyReport(
        Input input, List<Measurement> rows, List<Long> sizes, long perThread, List<Measurement> earlier, Path folder) {
    static final List<String> WEAKLY_SCALED = List.of("gradient", "solve");

    private static final List<String> PLOTTED =
            List.of("multiply", "transpose", "softmax", "gradient", "layout", "solve");

    void write(int planned, boolean quick) throws IOException {
        Section page = new Section("A study of " + input)
                .table("what | which")
                .row("processor", Machine.processor())
                .row("memory", Math.round(Machine.memory() / 0x1p30) + " GiB")
                .row("JVM", System.getProperty("java.vm.name") + " " + Runtime.version())
                .row("date", LocalDate.now(ZoneOffset.UTC))
                .row("measurements", rows.size() + " of " + planned + (quick ? ", in quick mode" : ""));
        compare(page);
        plot(page, new Plots(folder));
        page.say("A time is the median of JMH's iterations, with its 99.9 % interval. The paper's methods stop after "
                        + Operations.PAPER_STEPS + " steps. A solve's bytes include its set-up and its answer.")
                .table(
                        "benchmark | n | non-zeros | threads | that ran | ms | ± | iterations | bytes an iteration | status");
        for (Measurement row : rows) {
            page.row(
                    row.benchmark(),
                    row.columns(),
                    row.nonZeros(),
                    row.threads(),
                    row.threadsRan(),
                    1e3 * row.seconds(),
                    1e3 * row.error(),
                    row.iterations(),
                    row.bytesPerIteration(),
                    row.status());
        }
        page.saveTo(folder.resolve("report.md"));
    }

    /** Returns each measurement that the earlier study has too, with that one. */
    Map<Measurement, Measurement> pairs() {
        Map<Measurement, Measurement> pairs = new LinkedHashMap<>();
        rows.stream()
                .filter(row -> row.columns() > 0)
                .forEach(row -> earlier.stream()
                        .filter(old -> old.key().equals(row.key()))
                        .findFirst()
                        .ifPresent(old -> pairs.put(row, old)));
        return pairs;
    }

    List<String> changes() {
        return pairs().entrySet().stream()
                .filter(pair -> pair.getKey().changeFrom(pair.getValue()) != 0)
                .map(pair -> pair.getKey().key() + ": "
                        + Section.cell(pair.getKey().seconds() / pair.getValue().seconds()) + " times the earlier time")
                .toList();
    }

    private void compare(Section page) {
        if (!earlier.isEmpty()) {
            page.say(changes().size() + " of the " + pairs().size()
                            + " measurements that the earlier study has too differ by more than both error bars.")
                    .say(changes().stream().map(change -> "- " + change).collect(Collectors.joining("\n")));
        }
    }

    private Map<String, double[][]> series(
            Predicate<Measurement> chosen,
            ToDoubleFunction<Measurement> x,
            ToDoubleBiFunction<Measurement, Measurement> y) {
        Map<String, double[][]> series = new LinkedHashMap<>();
        for (String name : PLOTTED) {
            List<Measurement> own = rows.stream()
                    .filter(row -> row.benchmark().equals(name) && chosen.test(row))
                    .sorted(Comparator.comparingDouble(x))
                    .toList();
            if (!own.isEmpty()) {
                double[] ys = Vectors.of(own.size(), k -> y.applyAsDouble(own.get(0), own.get(k)));
                series.put(name, new double[][] {own.stream().mapToDouble(x).toArray(), ys});
            }
        }
        return series;
    }

    private void plot(Section page, Plots plots) throws IOException {
        long largest = rows.stream()
                .mapToLong(Measurement::columns)
                .filter(sizes::contains)
                .max()
                .orElse(0);
        int most = rows.stream().mapToInt(Measurement::threads).max().orElse(1);
        if (largest == 0) {
            return;
        }
        ToDoubleBiFunction<Measurement, Measurement> gain = (first, row) -> first.seconds() / row.seconds();
        Predicate<Measurement> weak = row -> WEAKLY_SCALED.contains(row.benchmark())
                && Math.abs((double) row.columns() / row.threads() / perThread - 1) < 0.02;
        page.say(plots.curves(
                "strong-scaling",
                "Strong scaling, n = " + Section.cell(largest),
                "threads",
                "speed-up over the fewest threads",
                false,
                series(row -> row.columns() == largest, Measurement::threads, gain)));
        page.say(plots.curves(
                "weak-scaling",
                "Weak scaling, " + Section.cell(perThread) + " columns a thread",
                "threads",
                "time on the fewest threads over time",
                false,
                series(weak, Measurement::threads, gain)));
        page.say(plots.curves(
                "time",
                "Time against size, threads: " + most,
                "columns n",
                "ms",
                true,
                series(row -> row.threads() == most, Measurement::columns, (first, row) -> 1e3 * row.seconds())));
        Map<String, Measurement> last = new HashMap<>();
        rows.stream()
                .filter(row -> row.threads() == most && (row.columns() == largest || row.columns() == 0))
                .forEach(row -> last.put(row.benchmark(), row));
        Measurement streamed = last.get("bandwidth");
        Measurement multiplied = last.get("peak");
        if (streamed != null && multiplied != null) {
            double bandwidth = 8e-9 * Operations.STREAMED / streamed.seconds();
            double products = (double) Operations.TILES * Operations.DEPTH * Loops.TILE * Loops.TILE;
            double peak = 2e-9 * multiplied.threadsRan() * products / multiplied.seconds();
            page.say(
                            "These threads read " + Section.cell(bandwidth)
                                    + " GB/s from memory, and multiply tiles at " + Section.cell(peak)
                                    + " GFLOP/s. The roofline counts an exponential as 25 "
                                    + "operations, a sparse entry as 12 bytes and a cost as 8. A point above the roof has data that stay in cache, or that are stored in fewer bytes.")
                    .say(plots.curves(
                            "roofline",
                            "Roofline, threads: " + most,
                            "operations a byte",
                            "GFLOP/s",
                            true,
                            roofline(last, bandwidth, peak)));
        }
    }

    private Map<String, double[][]> roofline(Map<String, Measurement> last, double bandwidth, double peak) {
        Map<String, double[][]> series = new LinkedHashMap<>();
        series.put("measured roof", new double[][] {
            {0.1, Math.max(0.1, peak / bandwidth), 100}, {Math.min(peak, 0.1 * bandwidth), peak, peak}
        });
        for (String name : List.of("multiply", "transpose", "softmax", "momentum", "gradient")) {
            Measurement row = last.get(name);
            if (row != null) {
                double n = row.columns();
                double entries = row.nonZeros();
                double[] work = switch (name) {
                    case "softmax" -> new double[] {27 * n, 16 * n};
                    case "momentum" -> new double[] {7 * n, 40 * n};
                    case "gradient" ->
                        input.kind() == Input.Kind.COST
                                ? new double[] {30 * n, 8 * n}
                                : new double[] {4 * entries + 27 * n, 12 * entries + 8 * n};
                    default -> new double[] {2 * entries, 12 * entries + 8 * n};
                };
                series.put(name, new double[][] {
                    {Math.max(1, work[0]) / work[1]}, {1e-9 * Math.max(1, work[0]) / row.seconds()}
                });
            }
        }
        return series;
    }
}
