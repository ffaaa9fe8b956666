package dev.elpis.cli;

import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.Reading;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Status;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One run at the terminal: its inputs, progress and Ctrl-C while it solves, then files, the report and the exit code. */
final class Job implements AutoCloseable {
    static final int STOPPED_SHORT = 1;
    static final int BAD_INPUT = 2;
    static final int INFEASIBLE = 3;

    /** Writes a result to its files. */
    interface Output {
        void write() throws IOException;
    }

    final Outputs outputs;
    final Terminal terminal;
    final ProgressLine line;
    private final SolverFlags flags;
    private final Options.Builder options;
    private final History history = new History();
    private final List<Reading> readings = new ArrayList<>();
    private final Set<String> warned = new HashSet<>();

    Job(Terminal terminal, SolverFlags flags, @Nullable Path... otherOutputs) throws IOException {
        this.terminal = terminal;
        this.flags = flags;
        line = new ProgressLine(terminal);
        options = flags.options(terminal);
        outputs = flags.outputs(otherOutputs);
        if (flags.plot != null) {
            ConvergencePlot.rehearse(flags.plot);
        }
    }

    Options.Builder options() {
        return options;
    }

    /** Opens an input that no output may replace. */
    Source open(Path input) throws IOException {
        return open(input, null);
    }

    /** The same for an input that one output may replace, because that output has all that is worth keeping of it. */
    Source open(Path input, @Nullable Path successor) throws IOException {
        outputs.spare(Location.ofInput(input).file(), successor);
        Source source = Source.open(input);
        readings.add(source.reading);
        return source;
    }

    @Nullable
    Source openIfGiven(@Nullable Path input) throws IOException {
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
        if (flags.trace != null) {
            history.write(flags.trace);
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
        }
        return exitCode(status);
    }

    static int exitCode(Status status) {
        return status == Status.OPTIMAL ? 0 : status == Status.INFEASIBLE ? INFEASIBLE : STOPPED_SHORT;
    }

    void print(Printable report) throws IOException {
        if (flags.json) {
            Json.print(terminal.out(), report.fields());
            return;
        }
        PrintWriter out = outputs.useStandardOutput() ? terminal.err() : terminal.out();
        report.printText(out);
        readings.forEach(reading -> out.println(Report.line("read", Terminal.printable(reading.toString()))));
    }

    private void warnOfInputs() {
        readings.stream()
                .flatMap(reading -> reading.warnings().stream())
                .filter(warned::add)
                .forEach(terminal::warn);
    }

    /** A warning may explain the error that ends a run before its solve. */
    @Override
    public void close() {
        warnOfInputs();
    }
}
