package dev.elpis.cli;

import dev.elpis.io.internal.matrix.SoftMiss;
import dev.elpis.kernel.Backend;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.text.Words;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** A result as a summary for a person, or as JSON. */
final class Report implements Printable {
    private final Result result;
    private final IntFunction<String> rowName;
    private final Map<String, Object> fields = new LinkedHashMap<>();
    private final List<String> details = new ArrayList<>();
    private String remedy = "";
    private String softMiss = "";
    private boolean nearest;

    /** {@code conflict} gives what stands for a row in the list of conflicts: its name or its number. */
    Report(Result result, IntFunction<String> rowName, IntFunction<Object> conflict) {
        this.result = result;
        this.rowName = rowName;
        fields.put("status", result.status().toString());
        fields.put(
                "reason",
                result.infeasibility().map(proof -> proof.message(rowName)).orElse(result.reason()));
        fields.put("method", result.method().toString());
        fields.put("objective", result.objective());
        fields.put("residual", result.residual());
        fields.put("gap", result.gap());
        result.worstTarget().ifPresent(row -> {
            fields.put("worst_target", conflict.apply(row));
            fields.put("relative_miss", result.relativeMiss());
        });
        fields.put("iterations", result.iterations());
        fields.put("passes", result.passes());
        fields.put("seconds", result.seconds());
        fields.put("backend", Backend.current().toString());
        fields.put("threads", result.threads());
        result.budget().ifPresent(budget -> fields.put("budget", budget));
        result.stepParameters().ifPresent(steps -> {
            fields.put("lipschitz", steps.lipschitz());
            fields.put("delta", steps.delta());
            if (result.method() == Method.RESTART) {
                fields.put("radius", steps.radius().orElseThrow());
                fields.put("restarts", steps.restarts());
            }
        });
        result.infeasibility().ifPresent(proof -> {
            fields.put("certificate", Arrays.stream(proof.direction()).boxed().toList());
            fields.put(
                    "conflicts", Arrays.stream(proof.rows()).mapToObj(conflict).toList());
            fields.put("distance", proof.distance());
            fields.put("message", proof.message(rowName));
        });
    }

    Result result() {
        return result;
    }

    String cause() {
        return result.infeasibility().orElseThrow().message(rowName) + (remedy.isEmpty() ? "" : "; " + remedy);
    }

    void suggest(String advice) {
        remedy = advice;
        if (!advice.isEmpty()) {
            fields.put("remedy", advice);
        }
    }

    /** Says that the targets clash, but that there is an answer to write all the same. */
    void markNearest() {
        nearest = true;
        fields.put("nearest", true);
    }

    boolean hasAnswer() {
        return result.status() != Status.INFEASIBLE || nearest;
    }

    /**
     * Shows the worst miss of a soft target, which the status does not reflect. {@code key} stands for its row in JSON.
     */
    void addSoftMiss(SoftMiss miss, Object key) {
        softMiss = miss.describe(rowName.apply(miss.row()));
        fields.put("worst_soft_target", key);
        fields.put("soft_miss", miss.share());
        fields.put("soft_miss_in_errors", miss.errors());
    }

    /** Adds a figure to both forms. */
    void add(String key, double value) {
        fields.put(key, value);
        details.add(line(key.replace('_', ' '), Words.number(value, 7)));
    }

    void addField(String key, Object value) {
        fields.put(key, value);
    }

    void addText(String text) {
        details.add(Terminal.printable(text));
    }

    static String line(String name, String value) {
        return name + " ".repeat(Math.max(1, 12 - name.length())) + value;
    }

    @Override
    public void printText(PrintWriter out) {
        out.println(line("status", result.status().toString()));
        if (hasAnswer()) {
            details.forEach(out::println);
        }
        if (result.status() != Status.INFEASIBLE) {
            out.println(line("objective", Words.number(result.objective())));
            out.println(
                    line("residual", Words.number(result.residual(), 2) + ", gap " + Words.number(result.gap(), 2)));
            result.worstTarget()
                    .ifPresent(row -> out.println(line(
                            "worst miss",
                            Terminal.printable(rowName.apply(row)) + ", by " + Words.number(result.relativeMiss(), 2)
                                    + " of its size")));
        }
        if (hasAnswer() && !softMiss.isEmpty()) {
            out.println(line("soft miss", Terminal.printable(softMiss)));
        }
        String budget = result.budget().isPresent() ? " (" + result.budget().getAsLong() + " prescribed)" : "";
        out.println(line(
                "work",
                "method " + result.method() + ", " + result.iterations() + " iterations" + budget + ", "
                        + result.passes() + " passes, " + Words.number(result.seconds(), 2) + " s, " + Backend.current()
                        + " backend, " + result.threads() + (result.threads() == 1 ? " thread" : " threads")));
    }

    @Override
    public Map<String, Object> fields() {
        return fields;
    }
}
