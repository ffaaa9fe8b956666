package dev.elpis.bench.study;

import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Section;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables of a study. They state what was measured, and draw no conclusions. Every fact about a JVM is a fork's. */
public record StudyReport(List<Measurement> rows) {
    void addSetup(Section page, int planned, boolean quick) {
        page.table("what | which")
                .row("Elpis", ofForks(Facts.Jvm::elpis))
                .row("backend", ofForks(Facts.Jvm::backend))
                .row("processor", ofForks(Facts.Jvm::processor))
                .row(
                        "memory",
                        Math.round(Machine.memory() / 0x1p30) + " GiB, with a heap of up to "
                                + ofForks(jvm -> Section.cell(jvm.maxHeap() / 0x1p30)) + " GiB")
                .row("JVM", ofForks(Facts.Jvm::name))
                .row("its flags", ofForks(jvm -> "`" + String.join(" ", jvm.flags()) + "`"))
                .row("date", LocalDate.now(ZoneOffset.UTC))
                .row("measurements", rows.size() + " of " + planned + (quick ? ", in quick mode" : ""));
    }

    private String ofForks(Function<Facts.Jvm, String> fact) {
        return rows.stream()
                .map(row -> fact.apply(row.facts().jvm()))
                .distinct()
                .collect(Collectors.joining(" or "));
    }

    public void addWarnings(Section page) {
        List<String> warnings = rows.stream()
                .flatMap(row -> row.warnings().stream())
                .map(warning -> "- " + warning)
                .toList();
        if (!warnings.isEmpty()) {
            page.heading("Warnings").say(String.join("\n", warnings));
        }
    }

    public void addTables(Section page) {
        page.heading("Times").say("""
                A time is the median of JMH's iterations, with half the width of their 99.9 % interval. Each row has a JVM of its own, which first waits until its
                loops are compiled. The peak memory is that of the whole process, with the input and with garbage that was not yet collected.""");
        table(
                page,
                row -> row.facts().solve() == null && row.trial().shape().columns() > 0,
                "ms | ± | bytes allocated per call",
                row -> Stream.of(
                        row.ms().median(), row.error(), Math.round(row.facts().allocated())));
        rows.stream()
                .map(row -> row.facts().solve())
                .filter(Objects::nonNull)
                .map(Facts.Solve::problem)
                .distinct()
                .forEach(
                        problem -> page.say(
                                "The solves have " + problem
                                        + ". `solve` is the method `auto`, to its default tolerance of 1e-9. Its bytes include the set-up and the answer."));
        table(
                page,
                row -> row.facts().solve() != null && !row.trial().isStepped(),
                "ms | ± | status | iterations | passes | MB allocated",
                row -> {
                    Facts.Solve solve = Objects.requireNonNull(row.facts().solve());
                    return Stream.of(
                            row.ms().median(),
                            row.error(),
                            solve.status(),
                            solve.iterations(),
                            solve.passes(),
                            row.facts().allocated() / 1e6);
                });
        if (rows.stream().anyMatch(row -> row.trial().isStepped())) {
            page.say(
                    "The paper's methods are timed for a few steps. A step's time is the median of five batches of them, with their range. The whole call adds the set-up and the answer.");
        }
        table(
                page,
                row -> row.trial().isStepped(),
                "ms per step | steps | whole call, ms | ±",
                row -> Stream.of(
                        Double.isNaN(row.step().median()) ? "–" : row.step(),
                        row.iterations(),
                        row.ms().median(),
                        row.error()));
    }

    private void table(
            Section page,
            Predicate<Measurement> chosen,
            String heading,
            Function<Measurement, Stream<Object>> figures) {
        if (rows.stream().noneMatch(chosen)) {
            return;
        }
        page.table(
                "benchmark | m | n | non-zeros | threads | that ran | " + heading + " | layout, MB | peak memory, MB");
        for (Measurement row : rows.stream().filter(chosen).toList()) {
            Facts facts = row.facts();
            Stream<Object> start = Stream.of(
                    row.trial().operation(),
                    facts.shape().rows(),
                    facts.shape().columns(),
                    facts.shape().nonZeros(),
                    row.trial().threads(),
                    facts.threadsRan());
            Stream<Object> memory = Stream.of(
                    facts.layoutBytes() == 0 ? Double.NaN : facts.layoutBytes() / 1e6, facts.peakBytes() / 1e6);
            page.row(Stream.concat(Stream.concat(start, figures.apply(row)), memory)
                    .toArray());
        }
    }

    /** Writes the points of the plots of convergence, if there are any. */
    void saveTraces(Path file) throws IOException {
        List<String> lines = new ArrayList<>(List.of("benchmark,iteration,seconds,residual,gap"));
        for (Measurement row : rows) {
            for (Facts.Step step : row.trace()) {
                lines.add(row.trial().operation() + "," + step.iteration() + "," + step.seconds() + ","
                        + step.residual() + "," + step.gap());
            }
        }
        if (lines.size() > 1) {
            Files.write(file, lines);
        }
    }
}
