package dev.elpis.cli;

import dev.elpis.io.internal.matrix.SoftMiss;
import dev.elpis.io.internal.survey.SurveyRequest;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The report on many calibrations. It keeps a few figures of each, and none of its weights. */
final class GroupReport implements Printable {
    private static final int MAX_SHOWN = 10;

    /** The fields that all calibrations have alike. */
    private static final List<String> SHARED = List.of("method", "backend", "threads");

    /** {@code trouble} is empty for a calibration that is optimal. */
    private record Entry(
            String name, int code, String status, String trouble, double designEffect, Map<String, Object> fields) {}

    private final Job job;
    private final int count;
    private final SurveyRequest request;
    private final List<Entry> entries = new ArrayList<>();
    private final Map<String, String> notes = new LinkedHashMap<>();
    private final Map<String, Object> fields = new LinkedHashMap<>();
    private final long began = System.nanoTime();
    private double seconds;
    private double objective;
    private double residual;
    private double gap;
    private long iterations;
    private long passes;

    /** The worst miss of a soft target in any calibration, in standard errors and in words. */
    private double softErrors;

    private String softMiss = "";

    GroupReport(Job job, int count, SurveyRequest request) {
        this.job = job;
        this.count = count;
        this.request = request;
    }

    void add(CalibrationBatch.Part part) {
        String name = (part.group() + " " + part.replicate()).strip();
        name = name.isEmpty() ? "the main weights" : name;
        Map<String, Object> own = new LinkedHashMap<>();
        if (!request.by.isEmpty()) {
            own.put("group", part.group());
        }
        if (!part.replicate().isEmpty()) {
            own.put("replicate", part.replicate());
        }
        CalibratedWeights weights = part.weights().orElse(null);
        if (weights == null) {
            own.put("status", "refused");
            own.put("reason", part.refusal());
            entries.add(new Entry(name, Job.BAD_INPUT, "refused", part.refusal(), 0, own));
        } else if (weights.passes() == 0 && Job.exitCode(weights.status()) == Job.STOPPED_SHORT) {
            // The batch stopped before this part, and to describe it would be to make it.
            own.putAll(new Report(weights, row -> "", row -> "").fields());
            List.of("min_ratio", "max_ratio", "design_effect").forEach(figure -> own.put(figure, Double.NaN));
            SHARED.forEach(shared -> fields.put(shared, own.remove(shared)));
            entries.add(new Entry(name, Job.STOPPED_SHORT, weights.status().toString(), weights.reason(), 0, own));
        } else {
            entries.add(describe(name, part.calibration().orElseThrow(), weights, own));
        }
        seconds = (System.nanoTime() - began) * 1e-9;
        job.line.show(entries.size(), count, seconds);
    }

    private Entry describe(String name, Calibration calibration, CalibratedWeights weights, Map<String, Object> own) {
        int code = Job.exitCode(weights.status());
        IntFunction<Object> target = row -> calibration.controls().get(row).name();
        Report report = code == 0
                ? new Report(weights, row -> "", target)
                : WeightFigures.report(calibration, weights, request);
        SoftMiss miss = report.hasAnswer() ? SoftMiss.of(calibration, weights).orElse(null) : null;
        if (miss != null) {
            report.addSoftMiss(miss, target.apply(miss.row()));
            if (miss.errors() >= softErrors) {
                softErrors = miss.errors();
                softMiss = name + ": " + miss.describe(target.apply(miss.row()).toString());
            }
        }
        own.putAll(report.fields());
        SHARED.forEach(shared -> fields.put(shared, own.remove(shared)));
        if (report.hasAnswer()) {
            own.put("min_ratio", weights.minRatio());
            own.put("max_ratio", weights.maxRatio());
            own.put("design_effect", weights.designEffect());
        }
        if (!calibration.notes().isEmpty()) {
            own.put("notes", calibration.notes());
        }
        calibration.notes().forEach(note -> notes.putIfAbsent(note, name));
        objective += weights.objective();
        residual = Math.max(residual, weights.residual());
        gap = Math.max(gap, weights.gap());
        iterations += weights.iterations();
        passes += weights.passes();
        String trouble = code == 0 ? "" : code == Job.INFEASIBLE ? report.cause() : weights.reason();
        return new Entry(name, code, weights.status().toString(), trouble, weights.designEffect(), own);
    }

    private Stream<Entry> worstFirst() {
        return entries.stream()
                .sorted(Comparator.comparingInt(Entry::code)
                        .thenComparingDouble(
                                entry -> entry.code == 0 && entry.designEffect > 0 ? entry.designEffect : 0)
                        .reversed());
    }

    private String tally() {
        Map<String, Integer> counts = new TreeMap<>();
        entries.forEach(entry -> counts.merge(entry.status, 1, Integer::sum));
        return counts.keySet().stream().map(key -> counts.get(key) + " " + key).collect(Collectors.joining(", "));
    }

    /** Prints the report, and returns the worst exit code. */
    int finish() throws IOException {
        notes.entrySet().stream()
                .limit(MAX_SHOWN)
                .forEach(note ->
                        job.terminal.warn((request.by.isEmpty() ? "" : note.getValue() + ": ") + note.getKey()));
        if (notes.size() > MAX_SHOWN) {
            job.terminal.warn("and " + (notes.size() - MAX_SHOWN) + " more such changes, which --json lists");
        }
        job.print(this);
        List<Entry> failed = worstFirst().filter(entry -> entry.code > 0).toList();
        failed.stream()
                .limit(MAX_SHOWN)
                .forEach(entry -> job.terminal.error(entry.name + ": " + entry.status + ": " + entry.trouble));
        if (!failed.isEmpty()) {
            job.terminal.error(failed.size() + " of " + count + " calibrations failed; their weights are "
                    + (request.nearest ? "the nearest ones, or else " : "") + "left empty");
        }
        return failed.isEmpty() ? 0 : failed.get(0).code;
    }

    @Override
    public void printText(PrintWriter out) {
        out.println(Report.line("status", tally()));
        if (!softMiss.isEmpty()) {
            out.println(Report.line("soft miss", Terminal.printable(softMiss)));
        }
        out.println(Report.line(
                "work", iterations + " iterations, " + passes + " passes, " + Words.number(seconds, 2) + " s"));
        out.println();
        out.printf("%-30s %-16s %14s%n", count > MAX_SHOWN ? "the worst" : "calibration", "status", "design effect");
        (count > MAX_SHOWN ? worstFirst().limit(MAX_SHOWN) : entries.stream())
                .forEach(entry -> out.printf(
                        "%-30s %-16s %14s%n",
                        Terminal.printable(entry.name),
                        entry.status,
                        entry.code == 0 && entry.designEffect > 0 ? Words.number(entry.designEffect, 4) : ""));
        out.println();
    }

    @Override
    public Map<String, Object> fields() {
        Map<String, Object> all = new LinkedHashMap<>();
        all.put("status", worstFirst().findFirst().orElseThrow().status);
        all.put("reason", tally());
        all.putAll(fields);
        all.putAll(new TreeMap<>(Map.of("gap", gap, "iterations", iterations, "objective", objective)));
        all.putAll(new TreeMap<>(Map.of("passes", passes, "residual", residual, "seconds", seconds)));
        all.put("groups", entries.stream().map(Entry::fields).toList());
        return all;
    }
}
