package dev.elpis.cli;

import dev.elpis.solvers.Options;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One solve at the terminal: progress and Ctrl-C while it runs, then files, the report and the exit code. */
final class Job {
    /** Writes a result to its files. */
    interface Output {
        void write() throws IOException;
    }

    final Outputs outputs;

    private final Terminal terminal;
    private final SolverFlags flags;
    private final Options.Builder options;
    private final History history = new History();

    Job(Terminal terminal, SolverFlags flags, @Nullable Path... otherOutputs) throws IOException {
        this.terminal = terminal;
        this.flags = flags;
        options = flags.options(terminal);
        outputs = flags.outputs(otherOutputs);
        if (flags.plot != null) {
            ConvergencePlot.rehearse(flags.plot);
        }
    }

    Options.Builder options() {
        return options;
    }

    <R extends Result> R solve(Function<Options, R> solver) {

        ProgressLine line = new ProgressLine(terminal);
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
        if (status != Status.INFEASIBLE) {
            output.write();
        }
        if (flags.trace != null) {
            history.write(flags.trace);
        }
        if (flags.plot != null) {
            ConvergencePlot.draw(flags.plot, history, report.result());
        }
        if (flags.json) {
            report.printJson(terminal.out());
        } else {
            report.printText(terminal.out());
        }
        if (status == Status.INFEASIBLE) {
            terminal.error("infeasible: " + report.cause());
            return 3;
        }
        if (status != Status.OPTIMAL) {
            terminal.warn("stopped short (" + status + "): " + report.result().reason()
                    + ". The result is the best point found, and is not optimal");
        }
        return status == Status.OPTIMAL ? 0 : 1;
    }
}
