package dev.elpis.bench;

import dev.elpis.bench.report.JmhJson;
import dev.elpis.bench.report.Sample;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;

/** Runs JMH benchmarks one at a time, so that peers can run right beside them, and keeps the raw results. */
final class Jmh {
    /** Milliseconds and bytes allocated for one operation. */
    record Score(Sample time, double bytes) {
        double ms() {
            return time.median();
        }

        Score fasterOf(Score other) {
            return time.median() <= other.time.median() ? this : other;
        }
    }

    private final Lab lab;
    private final List<RunResult> results = new ArrayList<>();

    Jmh(Lab lab) {
        this.lab = lab;
    }

    /** {@code parameters} alternate between names and values. */
    Score run(String java, String benchmark, Object... parameters) throws RunnerException {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include("\\." + benchmark + "$")
                .jvm(java)
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .param("shrink", String.valueOf(lab.shrink()));
        for (int k = 0; k < parameters.length; k += 2) {
            options.param(parameters[k].toString(), parameters[k + 1].toString());
        }
        if (lab.quick) {
            options.warmupIterations(2).measurementIterations(3).measurementTime(TimeValue.milliseconds(100));
        }
        RunResult result = new Runner(options.build()).runSingle();
        results.add(result);
        Statistics times = result.getPrimaryResult().getStatistics();
        Score score = new Score(
                new Sample(times.getPercentile(50), times.getMin(), times.getMax()),
                Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                        .getStatistics()
                        .getPercentile(50));
        System.err.println(benchmark + " " + Arrays.toString(parameters) + " " + score);
        return score;
    }

    void save(String name) throws IOException {
        JmhJson.save(results, lab.folder.resolve(name));
    }
}
