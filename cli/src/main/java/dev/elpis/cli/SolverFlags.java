package dev.elpis.cli;

import dev.elpis.cli.internal.host.Memory;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Location;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that the solving commands share. */
final class SolverFlags {
    @Option(names = "--out", paramLabel = "F", description = "Write the result to this file; - is standard output.")
    @Nullable
    String out;

    @Option(names = "--json", description = "Print one JSON object, and nothing else, on standard output.")
    boolean json;

    @Option(names = "--method", paramLabel = "M", description = "One of ${COMPLETION-CANDIDATES}. Default: auto.")
    Method method = Method.AUTO;

    @Option(
            names = "--tol",
            paramLabel = "T",
            description = "Tolerance of auto and balancing, relative to each row's size and the total. Default: 1e-9.")
    @Nullable
    Double tolerance;

    @Option(
            names = "--eps",
            paramLabel = "E",
            description =
                    "Absolute bound on the residual, in place of --tol. The gradient methods default to 1%% of the first.")
    @Nullable
    Double eps;

    @Option(names = "--eps-f", paramLabel = "E", description = "Absolute bound on the gap, likewise.")
    @Nullable
    Double epsF;

    @Option(
            names = "--radius",
            paramLabel = "R",
            description = "Bound on the multipliers' norm for theorem2, and the first one of restart. Default: 100.")
    @Nullable
    Double radius;

    @Option(names = "--full-budget", description = "Take all the steps that the theorem prescribes.")
    boolean fullBudget;

    @Option(names = "--max-iterations", paramLabel = "N", description = "Stop after this many iterations.")
    @Nullable
    Long maxIterations;

    @Option(names = "--time-limit", paramLabel = "SECONDS", description = "Stop after so much time.")
    @Nullable
    Double timeLimit;

    @Option(names = "--threads", paramLabel = "N", description = "Default: one for each processor.")
    @Nullable
    Integer threads;

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            description =
                    "The budget of the solve beside its input, such as 500m or 2g. Default: 60%% of the rest of the heap.")
    @Nullable
    String memory;

    @Option(names = "--trace", paramLabel = "F", description = "Write the convergence history as CSV.")
    @Nullable
    String trace;

    @Option(names = "--plot", paramLabel = "F", description = "Draw the convergence history as .png or .svg.")
    @Nullable
    Path plot;

    /** Checks the flags, before anything is read. */
    Options.Builder options(Terminal terminal) {
        Options.Builder options = Options.builder().method(method).fullBudget(fullBudget);
        boolean takesTolerance = method == Method.AUTO || method.toString().startsWith("balancing");
        // The command warns of an unused tolerance before it reads anything, so the result need not.
        Faults.ofFlag("--tol", tolerance, (takesTolerance ? options : Options.builder())::tolerance);
        Faults.ofFlag("--memory", memory, size -> options.memory(Memory.bytes(size)));
        Faults.ofFlag("--eps", eps, options::eps);
        Faults.ofFlag("--eps-f", epsF, options::epsF);
        Faults.ofFlag("--radius", radius, options::radius);
        Faults.ofFlag("--max-iterations", maxIterations, options::maxIterations);
        Faults.ofFlag("--threads", threads, options::threads);
        Faults.ofFlag(
                "--time-limit",
                timeLimit,
                seconds -> options.timeLimit(Duration.ofNanos(seconds >= 0 ? (long) (seconds * 1e9) : -1)));
        Faults.ofFlag("--full-budget", fullBudget, any -> options.build());
        if (plot != null) {
            Faults.ofFlag("--plot", plot, ConvergencePlot::checkName);
        }
        if (tolerance != null && !takesTolerance) {
            terminal.warn("method " + method + " ignores --tol; it takes --eps and --eps-f");
        }
        return options;
    }

    /** Returns where the result goes. With --json, standard output is taken, and a dash is the name of a file. */
    @Nullable
    Location out(Terminal terminal) {
        if (json && "-".equals(out)) {
            terminal.warn("--json has standard output to itself, so the result goes to a file that is called -");
            return new Location(terminal.files().getPath(out), List.of());
        }
        return terminal.output(out);
    }
}
