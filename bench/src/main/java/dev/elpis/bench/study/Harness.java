package dev.elpis.bench.study;

import dev.elpis.bench.report.JmhJson;
import dev.elpis.bench.report.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.util.Statistics;

/** Runs JMH's forks one at a time, so that peers can run right beside them, and keeps the raw results. */
public final class Harness {
    /** The share of the machine's memory that a fork's heap may take. */
    private static final int HEAP_PERCENT = 70;

    /** The command of a fork, and the flags that it gets after the usual ones. */
    public record Fork(String java, List<String> flags) {
        public static Fork of(String... flags) {
            return new Fork(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(), List.of(flags));
        }
    }

    /** The milliseconds and the allocated bytes of one call. */
    public record Score(Sample ms, double bytes) {}

    private final boolean quick;
    private final List<RunResult> results = new ArrayList<>();

    public Harness(boolean quick) {
        this.quick = quick;
    }

    /** Measures one of the study's operations. */
    public Measurement measure(Fork fork, Input input, Trial trial) throws IOException {
        Path facts = temporary();
        ChainedOptionsBuilder options = options(
                Study.class.getSimpleName() + ".time",
                "operation",
                trial.operation(),
                "kind",
                input.kind,
                "input",
                input.name,
                "columns",
                trial.shape().columns(),
                "threads",
                trial.threads(),
                "traced",
                trial.traced());
        // The set-up has waited for the compilers.
        options.warmupIterations(trial.isLarge() ? 0 : 1).warmupTime(TimeValue.milliseconds(quick ? 100 : 500));
        if (quick) {
            options.measurementIterations(trial.isLarge() ? 3 : 5).measurementTime(TimeValue.milliseconds(50));
        }
        RunResult result = run(options, fork, trial.toString(), "-D" + Facts.FILE + "=" + facts);
        Measurement found =
                new Measurement(trial, times(result), result.getPrimaryResult().getScoreError(), Facts.read(facts));
        found.warnings().forEach(warning -> System.err.println("warning: " + warning));
        return found;
    }

    /** Runs any other JMH benchmark. {@code parameters} alternate between names and values. */
    public Score score(Fork fork, String benchmark, Object... parameters) throws IOException {
        ChainedOptionsBuilder options = options(benchmark, parameters);
        if (quick) {
            options.warmupIterations(2).measurementIterations(3).measurementTime(TimeValue.milliseconds(100));
        }
        RunResult result = run(options, fork, benchmark);
        return new Score(
                times(result),
                Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                        .getStatistics()
                        .getPercentile(50));
    }

    private static Path temporary() throws IOException {
        Path file = Files.createTempFile("elpis-study", "");
        file.toFile().deleteOnExit();
        return file;
    }

    private static ChainedOptionsBuilder options(String benchmark, Object... parameters) {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("\\." + benchmark + "$")
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true);
        for (int k = 0; k < parameters.length; k += 2) {
            options.param(parameters[k].toString(), parameters[k + 1].toString());
        }
        return options;
    }

    private RunResult run(ChainedOptionsBuilder options, Fork fork, String name, String... own) throws IOException {
        List<String> flags = new ArrayList<>(List.of(own));
        flags.add("-XX:MaxRAMPercentage=" + HEAP_PERCENT);
        if (fork.flags.stream().anyMatch(flag -> flag.matches("-XX:\\+Use\\w+GC"))) {
            // The JVM refuses two collectors.
            flags.add("-XX:-UseSerialGC");
        }
        flags.addAll(fork.flags);
        Path log = temporary();
        try {
            RunResult result = new Runner(options.jvm(fork.java)
                            .jvmArgsAppend(flags.toArray(String[]::new))
                            .output(log.toString())
                            .build())
                    .runSingle();
            results.add(result);
            return result;
        } catch (RunnerException failure) {
            String told = Files.readAllLines(log).stream()
                    .filter(line -> line.matches("[^#\\s<].*")
                            && !line.contains("incubator modules")
                            && !line.startsWith("Iteration"))
                    .distinct()
                    .limit(3)
                    .collect(Collectors.joining(" "));
            throw new IOException(
                    "the measurement of " + name + " failed: " + (told.isEmpty() ? failure.getMessage() : told),
                    failure);
        }
    }

    private static Sample times(RunResult result) {
        Statistics times = result.getPrimaryResult().getStatistics();
        return new Sample(times.getPercentile(50), times.getMin(), times.getMax());
    }

    public void save(Path file) throws IOException {
        JmhJson.save(results, file);
    }
}
