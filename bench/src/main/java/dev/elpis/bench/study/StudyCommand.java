package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Workload;
import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Plots;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.internal.util.Checks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.imageio.ImageIO;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Plans a study, runs its measurements one by one, and keeps the files up to date. */
@Command(
        name = "bench/study",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Measures Elpis with JMH on your matrix or cost, over threads and sizes.",
        footer =
                "Exit codes: 0 done, 1 slower than the study to compare with, 2 bad usage or input, or a measurement failed.")
public final class StudyCommand implements Callable<Integer> {
    @Option(names = "--matrix", paramLabel = "F", description = "A matrix, in any format that elpis solve reads.")
    @Nullable
    String matrix;

    @Option(names = "--cost", paramLabel = "F", description = "A cost, in any format that elpis transport reads.")
    @Nullable
    String cost;

    @Option(
            names = "--problem",
            paramLabel = "FOLDER",
            description = "A matrix with its own targets and prior, as elpis solve reads them.")
    @Nullable
    String problem;

    @Option(
            names = "--workload",
            paramLabel = "NAME",
            description = "general, power-law, categorical, dense, narrow, tall or ones.")
    @Nullable
    String workload;

    @Option(
            names = "--threads",
            split = ",",
            paramLabel = "T",
            description = "Default: 1, 2, 4 and so on, up to the processors.")
    List<Integer> threads = new ArrayList<>();

    @Option(
            names = "--sizes",
            split = ",",
            paramLabel = "N",
            description = "Columns, or pairs of a cost, such as 1e5,1e6. Default: the input's own, and three more.")
    List<Double> sizes = new ArrayList<>();

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "B",
            description = "Only these benchmarks, such as gradient,solve.")
    List<String> only = new ArrayList<>();

    @Option(
            names = "--jvm-option",
            paramLabel = "FLAG",
            description = "A flag for every fork, such as --jvm-option=-Delpis.backend=scalar. It may be repeated.")
    List<String> flags = new ArrayList<>();

    @Option(names = "--quick", description = "Short runs, with wide error bars.")
    boolean quick;

    @Option(
            names = "--compare",
            paramLabel = "FOLDER",
            description = "An earlier study of the same input. The exit code is 1 if anything has become slower.")
    @Nullable
    Path compare;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FOLDER",
            description = "Where the report, the plots and the tables go.")
    Path out = Path.of("");

    private final List<Measurement> rows = new CopyOnWriteArrayList<>();

    public static void main(String[] arguments) {
        System.setProperty("java.awt.headless", "true");
        // Its cache on disk needs a shutdown hook, and the report is written in one.
        ImageIO.setUseCache(false);
        System.exit(new CommandLine(new StudyCommand())
                .setExecutionExceptionHandler((failure, line, parsed) -> {
                    System.err.println("bench/study: " + failure.getMessage());
                    return 2;
                })
                .execute(arguments));
    }

    private Input input() throws IOException {
        Map<Input.Kind, String> given = new EnumMap<>(Input.Kind.class);
        given.put(Input.Kind.MATRIX, matrix);
        given.put(Input.Kind.COST, cost);
        given.put(Input.Kind.PROBLEM, problem);
        given.put(Input.Kind.WORKLOAD, workload);
        given.values().removeIf(Objects::isNull);
        Checks.that(given.size() == 1, "give one of --matrix, --cost, --problem and --workload");
        Map.Entry<Input.Kind, String> one = given.entrySet().iterator().next();
        return new Input(one.getKey(), one.getValue());
    }

    private void checkFlags(Input input) {
        Checks.that(
                threads.stream().allMatch(count -> count >= 1 && count <= 4096), "--threads must be from 1 to 4096");
        Checks.that(
                sizes.stream().allMatch(size -> size >= 1 && size == Math.rint(size)),
                "--sizes must be whole numbers, at least 1");
        Checks.that(
                Operations.names(input.kind).containsAll(only), "--only takes some of " + Operations.names(input.kind));
        Checks.that(
                flags.stream().allMatch(flag -> flag.startsWith("-")),
                "each --jvm-option must be one flag of the JVM, such as --jvm-option=-Xmx8g");
        Checks.that(!Files.exists(out.resolve("study.csv")), out + " has a study already; name another folder");
        Checks.that(!Files.isRegularFile(out), out + " is a file; --out names a folder");
    }

    @Override
    public Integer call() throws IOException {
        Input input = input();
        checkFlags(input);
        List<Integer> counts = (threads.isEmpty() ? Machine.threadCounts() : threads)
                .stream().distinct().sorted().toList();
        Harness harness = new Harness(quick);
        Harness.Fork fork = Harness.Fork.of(flags.toArray(String[]::new));
        // The first fork shows whether its flags work, and what heap they give.
        Input.Shape none = new Input.Shape(0, 0, 0);
        Measurement peak = harness.measure(
                fork, Input.of(Workload.GENERAL), new Trial("peak", none, counts.get(counts.size() - 1)));
        Plan plan = Plan.of(
                input,
                only.isEmpty()
                        ? Operations.names(input.kind)
                        : only.stream().distinct().toList(),
                counts,
                sizes.stream().map(Double::longValue).distinct().sorted().toList(),
                (double) Math.min(peak.facts().jvm().maxHeap(), Machine.memory()));
        Comparison earlier = compare == null ? null : Comparison.read(compare, plan);
        List<Trial> trials = new ArrayList<>(plan.trials());
        if (peak.facts().jvm().maxHeap() > 2.0 * Double.BYTES * Operations.STREAMED) {
            trials.add(0, new Trial("bandwidth", none, plan.mostThreads()));
        }

        Files.createDirectories(out);
        Comparison.describe(out, input, peak.facts().jvm());
        Files.writeString(out.resolve("study.csv"), Measurement.HEADER + "\n");
        keep(peak, harness);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> write(plan, 1 + trials.size(), earlier)));
        long began = System.nanoTime();
        for (int k = 0; k < trials.size(); k++) {
            double each = k == 0 ? 6 : (System.nanoTime() - began) / 1e9 / k;
            System.err.println((k + 2) + " of " + (1 + trials.size()) + ": " + trials.get(k) + "; at least "
                    + Math.round(each * (trials.size() - k)) + " s left");
            keep(harness.measure(fork, input, trials.get(k)), harness);
        }
        if (earlier == null) {
            return 0;
        }
        earlier.changes(rows).forEach(System.out::println);
        return earlier.pairs(rows).stream().anyMatch(pair -> pair.change() > 0) ? 1 : 0;
    }

    private void keep(Measurement row, Harness harness) throws IOException {
        rows.add(row);
        Files.writeString(out.resolve("study.csv"), row.asLine() + "\n", StandardOpenOption.APPEND);
        harness.save(out.resolve("jmh.json"));
    }

    /** It runs when the JVM ends, so a study that is stopped has its report too. */
    private void write(Plan plan, int planned, @Nullable Comparison earlier) {
        try {
            ProcessHandle.current().descendants().forEach(ProcessHandle::destroy);
            Section page = new Section("A study of " + plan.input());
            StudyReport report = new StudyReport(List.copyOf(rows));
            report.addSetup(page, planned, quick);
            report.addWarnings(page);
            if (earlier != null) {
                earlier.addTo(page, report.rows());
            }
            report.addTables(page);
            report.saveTraces(out.resolve("convergence.csv"));
            // The tables are safe before any plot is drawn, which needs fonts.
            page.saveTo(out.resolve("report.md"));
            StudyPlots plots = new StudyPlots(plan, report.rows(), new Plots(out, "", true));
            plots.addScaling(page);
            plots.addRoofline(page);
            plots.addConvergence(page);
            page.saveTo(out.resolve("report.md"));
            System.err.println("the report is " + out.resolve("report.md"));
        } catch (IOException | RuntimeException | LinkageError | InternalError e) {
            System.err.println("bench/study: the report could not be finished: " + e);
        }
    }
}
