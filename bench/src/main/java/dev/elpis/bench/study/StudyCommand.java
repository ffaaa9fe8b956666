package dev.elpis.bench.study;

import dev.elpis.bench.report.JmhJson;
import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.internal.util.Checks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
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
    /** The share of the machine's memory that a measurement may take. */
    private static final double MEMORY_SHARE = 0.7;

    private record Planned(String operation, Input.Shape shape, int threads) {}

    @Option(names = "--matrix", paramLabel = "F", description = "A matrix, in any format that elpis solve reads.")
    @Nullable
    String matrix;

    @Option(names = "--cost", paramLabel = "F", description = "A cost, in any format that elpis transport reads.")
    @Nullable
    String cost;

    @Option(
            names = "--workload",
            paramLabel = "NAME",
            description = "general, power-law, categorical, dense, narrow or tall.")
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
            description = "Columns, or pairs of a cost, such as 1e5,1e6. Default: the input's own.")
    List<Double> sizes = new ArrayList<>();

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "B",
            description = "Only these benchmarks, such as gradient,solve.")
    List<String> only = new ArrayList<>();

    @Option(names = "--quick", description = "Short runs, with wide error bars.")
    boolean quick;

    @Option(
            names = "--compare",
            paramLabel = "FOLDER",
            description = "An earlier study. The exit code is 1 if anything has become slower.")
    @Nullable
    Path compare;

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FOLDER",
            description = "Where the report, the plots and the tables go.")
    Path out = Path.of("");

    private final List<Measurement> rows = new CopyOnWriteArrayList<>();
    private final List<RunResult> raw = new ArrayList<>();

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

    private Input input() {
        Checks.that(
                Stream.of(matrix, cost, workload).filter(Objects::nonNull).count() == 1,
                "give one of --matrix, --cost and --workload");
        return matrix != null
                ? new Input(Input.Kind.MATRIX, matrix)
                : cost != null
                        ? new Input(Input.Kind.COST, cost)
                        : new Input(Input.Kind.WORKLOAD, Objects.requireNonNull(workload));
    }

    @Override
    public Integer call() throws IOException, RunnerException {
        Input input = input();
        Checks.that(
                threads.stream().allMatch(count -> count >= 1 && count <= 4096), "--threads must be from 1 to 4096");
        Checks.that(
                sizes.stream().allMatch(size -> size >= 1 && size == Math.rint(size)),
                "--sizes must be whole numbers, at least 1");
        Checks.that(
                Operations.names(input.kind()).containsAll(only),
                "--only takes some of " + Operations.names(input.kind()));
        List<Integer> counts = (threads.isEmpty() ? Machine.threadCounts() : threads)
                .stream().distinct().sorted().toList();
        List<Long> given =
                sizes.stream().map(Double::longValue).distinct().sorted().toList();
        List<Input.Shape> shapes = input.shapes(given.isEmpty() ? List.of(0L) : given);
        shapes.forEach(shape -> checkFits(input, shape));
        long perThread = Math.max(1, shapes.get(shapes.size() - 1).columns() / counts.get(counts.size() - 1));
        List<Long> weak = counts.stream().map(count -> count * perThread).toList();
        List<Planned> plan = plan(input, shapes, counts, input.shapes(weak));
        List<Measurement> earlier = compare == null ? List.of() : Measurement.read(compare.resolve("study.csv"));
        if (Files.exists(out.resolve("study.csv"))) {
            throw new IllegalArgumentException(out + " has a study already; name another folder");
        }
        Files.createDirectories(out);
        StudyReport report = new StudyReport(
                input, rows, shapes.stream().map(Input.Shape::columns).toList(), perThread, earlier, out);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> write(report, plan.size())));
        run(input, plan);
        report.changes().forEach(System.out::println);
        Checks.that(compare == null || !report.pairs().isEmpty(), "the two studies have no measurement in common");
        return report.pairs().entrySet().stream().anyMatch(pair -> pair.getKey().changeFrom(pair.getValue()) > 0)
                ? 1
                : 0;
    }

    /** It runs when the JVM ends, so a study that is stopped has its report too. */
    private void write(StudyReport report, int planned) {
        try {
            ProcessHandle.current().descendants().forEach(ProcessHandle::destroy);
            report.write(planned, quick);
            System.err.println("the report is " + out.resolve("report.md"));
        } catch (IOException e) {
            System.err.println("bench/study: the report could not be written: " + e.getMessage());
        }
    }

    private static void checkFits(Input input, Input.Shape shape) {
        double needed = shape.bytes(input.kind());
        if (needed > MEMORY_SHARE * Machine.memory()) {
            throw new IllegalArgumentException("the size " + shape.columns() + " needs about "
                    + Section.cell(needed / 1e9) + " GB, and a study may take "
                    + Section.cell(MEMORY_SHARE * Machine.memory() / 1e9) + " GB of this machine's memory");
        }
        Checks.size(
                "the number of non-zeros in a study", Math.max(shape.columns(), shape.nonZeros()), Checks.MAX_LENGTH);
    }

    private List<Planned> plan(Input input, List<Input.Shape> shapes, List<Integer> counts, List<Input.Shape> weak) {
        Set<Planned> plan = new LinkedHashSet<>();
        List<String> names = only.isEmpty() ? Operations.names(input.kind()) : only;
        Stream.of("bandwidth", "peak")
                .forEach(name -> plan.add(new Planned(name, new Input.Shape(0, 0, 0), counts.get(counts.size() - 1))));
        shapes.forEach(shape ->
                names.forEach(name -> counts.forEach(count -> plan.add(new Planned(name, shape, count)))));
        for (String name : StudyReport.WEAKLY_SCALED) {
            IntStream.range(0, names.contains(name) ? counts.size() : 0)
                    .forEach(k -> plan.add(new Planned(name, weak.get(k), counts.get(k))));
        }
        return List.copyOf(plan);
    }

    private void run(Input input, List<Planned> plan) throws IOException, RunnerException {
        long began = System.nanoTime();
        Files.writeString(out.resolve("study.csv"), Measurement.HEADER + "\n");
        for (Planned next : plan) {
            double each = rows.isEmpty() ? (quick ? 3 : 8) : (System.nanoTime() - began) / 1e9 / rows.size();
            System.err.println((rows.size() + 1) + " of " + plan.size() + ": " + next.operation + ", n = "
                    + next.shape.columns() + ", threads: " + next.threads + "; about "
                    + Math.round(each * (plan.size() - rows.size())) + " s left");
            Measurement row = measure(input, next);
            rows.add(row);
            Files.writeString(out.resolve("study.csv"), row.asLine() + "\n", StandardOpenOption.APPEND);
            JmhJson.save(raw, out.resolve("jmh.json"));
        }
    }

    private Measurement measure(Input input, Planned planned) throws IOException, RunnerException {
        Path facts = Files.createTempFile("elpis-study", ".txt");
        facts.toFile().deleteOnExit();
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Study.class.getName() + ".time")
                .jvmArgsAppend("-D" + Study.FACTS + "=" + facts, "-XX:MaxRAMPercentage=" + 100 * MEMORY_SHARE)
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .param("operation", planned.operation)
                .param("kind", input.kind().name())
                .param("input", input.name())
                .param("columns", String.valueOf(planned.shape.columns()))
                .param("threads", String.valueOf(planned.threads));
        if (quick) {
            options.warmupIterations(1)
                    .warmupTime(TimeValue.milliseconds(200))
                    .measurementTime(TimeValue.milliseconds(50));
        }
        RunResult result = new Runner(options.build()).runSingle();
        raw.add(result);
        String[] told = Files.readString(facts).split(",", -1);
        return new Measurement(
                planned.operation,
                planned.threads,
                planned.shape.columns(),
                planned.shape.nonZeros(),
                result.getPrimaryResult().getStatistics().getPercentile(50) / 1e3,
                result.getPrimaryResult().getScoreError() / 1e3,
                Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                        .getStatistics()
                        .getPercentile(50),
                Integer.parseInt(told[0]),
                Long.parseLong(told[1]),
                told[2]);
    }
}
