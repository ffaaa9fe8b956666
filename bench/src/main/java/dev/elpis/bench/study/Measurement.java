package dev.elpis.bench.study;

import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A trial with what it found: one row of study.csv.
 *
 * @param ms the time of a call, over JMH's iterations
 * @param error half the width of JMH's 99.9 % interval, in ms
 */
public record Measurement(Trial trial, Sample ms, double error, Facts facts) {
    static final String HEADER =
            "benchmark,threads,columns,non_zeros,seconds,error,bytes,threads_ran,iterations,status,bytes_per_iteration,"
                    + "rows,passes,seconds_per_step,peak_bytes,layout_bytes,other_load,backend";

    /** Other work counts as a disturbance from this share of the machine on. */
    private static final double DISTURBING = 0.15;

    /** A busy host only ever adds time, so of several turns the quicker counts. */
    public Measurement fasterOf(Measurement other) {
        return ms.median() <= other.ms.median() ? this : other;
    }

    long iterations() {
        return facts.solve() == null ? 1 : facts.solve().iterations();
    }

    /** Returns the ms of a step of one of the paper's methods. */
    Sample step() {
        return facts.solve() == null || facts.solve().steps().isEmpty()
                ? Sample.MISSING
                : Sample.ofBatches(facts.solve().steps().stream()
                        .mapToDouble(seconds -> 1e3 * seconds)
                        .toArray());
    }

    List<Facts.Step> trace() {
        return facts.solve() == null ? List.of() : facts.solve().trace();
    }

    /** Returns why this measurement should not be trusted, if there are reasons. */
    public List<String> warnings() {
        List<String> reasons = new ArrayList<>();
        if (facts.otherLoad() > DISTURBING) {
            reasons.add(
                    "other work disturbed it, and took " + Math.round(100 * facts.otherLoad()) + " % of the machine");
        }
        if (error > ms.median()) {
            reasons.add("its error bar exceeds its value: " + Section.cell(ms.median()) + " ± " + Section.cell(error)
                    + " ms");
        }
        if (!facts.ready()) {
            reasons.add("the JVM had not finished compiling");
        }
        return reasons.stream().map(reason -> trial + ": " + reason).toList();
    }

    String asLine() {
        Facts.Solve solve = facts.solve();
        return Stream.<Object>of(
                        trial.operation(),
                        trial.threads(),
                        trial.shape().columns(),
                        facts.shape().nonZeros(),
                        ms.median() / 1e3,
                        error / 1e3,
                        facts.allocated(),
                        facts.threadsRan(),
                        iterations(),
                        solve == null ? "" : solve.status(),
                        facts.allocated() / Math.max(1, iterations()),
                        facts.shape().rows(),
                        solve == null ? "" : solve.passes(),
                        step().median() / 1e3,
                        facts.peakBytes(),
                        facts.layoutBytes(),
                        facts.otherLoad(),
                        facts.jvm().backend())
                .map(value -> value instanceof Double number && number.isNaN() ? "" : value.toString())
                .collect(Collectors.joining(","));
    }
}
