package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.Reading;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Tables;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One run at the terminal: its inputs, progress and Ctrl-C while it solves, then files, the report and the exit code.
 */
final class Job implements AutoCloseable {
    static final int STOPPED_SHORT = 1;
    static final int BAD_INPUT = 2;
    static final int INFEASIBLE = 3;

    /** Writes a result to its files. */
    interface Output {
        void write() throws IOException;
    }

    final Outputs outputs = new Outputs();

    /** The files for the result and for the multipliers, if they were asked for. */
    final @Nullable Location out;

    final @Nullable Location duals;
    private final @Nullable Location trace;
    private final Team team;
    private final Team.Scope scope;
    final Terminal terminal;
    final ProgressLine line;
    private final SolverFlags flags;
    private final Options.Builder options;
    private final History history = new History();
    private final List<Reading> readings = new ArrayList<>();
    private final Set<String> warned = new HashSet<>();

    /** Checks the flags and the outputs, before anything is read. */
    Job(Terminal terminal, SolverFlags flags, @Nullable String dualsFile) throws IOException {
        this.terminal = terminal;
        this.flags = flags;
        line = new ProgressLine(terminal);
        options = flags.options(terminal);
        out = flags.out(terminal);
        duals = terminal.output(dualsFile);
        trace = terminal.output(flags.trace);
        for (Location file :
                Arrays.asList(out, trace, flags.plot == null ? null : Location.ofOutput(flags.plot), duals)) {
            outputs.add(file);
        }
        if (flags.json && outputs.useStandardOutput()) {
            throw new FileException(Location.STANDARD_OUTPUT, "with --json nothing else may go to standard output");
        }
        if (trace != null) {
            Tables.check(trace, 0, 0);
        }
        if (flags.plot != null) {
            ConvergencePlot.rehearse(flags.plot);
        }
        team = Team.of(
                flags.threads != null ? flags.threads : Runtime.getRuntime().availableProcessors());
        options.team(team);
        scope = team.enter();
    }

    Options.Builder options() {
        return options;
    }

    /** Opens an input that no output may replace. */
    Source open(String input) throws IOException {
        return open(input, null);
    }

    /** The same for an input that one output may replace, because that output has all that is worth keeping of it. */
    Source open(String input, @Nullable Location successor) throws IOException {
        Location location = terminal.input(input);
        outputs.spare(location.file(), successor);
        Source source = Source.open(location);
        readings.add(source.reading);
        return source;
    }

    @Nullable
    Source openIfGiven(@Nullable String input) throws IOException {
        return input == null ? null : open(input);
    }

    <R> R solve(Function<Options, R> solver) {
        warnOfInputs();
        boolean recorded = flags.trace != null || flags.plot != null;
        if (recorded || terminal.live()) {
            options.listener(progress -> {
                if (recorded) {
                    history.add(progress);
                }
                line.show(progress);
            });
        }
        try {
            return terminal.interrupts().during(() -> solver.apply(options.build()));
        } finally {
            line.clear();
        }
    }

    int finish(Report report, Output output) throws IOException {
        Status status = report.result().status();
        if (report.hasAnswer()) {
            output.write();
        }
        if (trace != null) {
            history.write(trace);
        }
        if (flags.plot != null) {
            ConvergencePlot.draw(flags.plot, history, report.result());
        }
        print(report);
        if (status == Status.INFEASIBLE) {
            terminal.error("infeasible: " + report.cause()
                    + (report.hasAnswer() ? ". The weights are those that miss least" : ""));
        } else if (status != Status.OPTIMAL) {
            terminal.warn("stopped short (" + status + "): " + report.result().reason()
                    + ". The result is the best point found, and is not optimal");
        } else if (!report.result().reason().equals(Words.CERTIFIED)) {
            terminal.warn(report.result().reason());
        }
        return exitCode(status);
    }

    static int exitCode(Status status) {
        return status == Status.OPTIMAL ? 0 : status == Status.INFEASIBLE ? INFEASIBLE : STOPPED_SHORT;
    }

    void print(Printable report) throws IOException {
        if (flags.json) {
            Map<String, Object> fields = new LinkedHashMap<>(report.fields());
            List<Map<String, Object>> leftOut = rowsLeftOut();
            if (!leftOut.isEmpty()) {
                fields.put("left_out", leftOut);
            }
            Json.print(terminal.out(), fields);
            return;
        }
        PrintWriter text = outputs.useStandardOutput() ? terminal.err() : terminal.out();
        report.printText(text);
        readings.forEach(reading -> text.println(Report.line("read", Terminal.printable(reading.toString()))));
    }

    private List<Map<String, Object>> rowsLeftOut() {
        List<Map<String, Object>> rows = new ArrayList<>();
        readings.forEach(reading -> reading.rowsLeftOut().forEach(row -> {
            String reason = row.reason().name().toLowerCase(Locale.ROOT);
            rows.add(new TreeMap<>(Map.of("file", reading.file.toString(), "line", row.line(), "reason", reason)));
        }));
        return rows;
    }

    private void warnOfInputs() {
        readings.stream()
                .flatMap(reading -> reading.warnings(Phrase.Reader.COMMAND).stream())
                .filter(warned::add)
                .forEach(terminal::warn);
    }

    /** A warning may explain the error that ends a run before its solve. */
    @Override
    public void close() {
        scope.close();
        team.close();
        warnOfInputs();
    }
}
