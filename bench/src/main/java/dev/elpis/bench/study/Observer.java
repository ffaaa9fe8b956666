package dev.elpis.bench.study;

import com.sun.management.ThreadMXBean;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Result;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs an operation until the compilers have come to rest, and notes what its last calls did. */
final class Observer {
    /** In a trace, the paper's methods aim at this share of the first residual and of the first |f|. */
    static final double TRACED_SHARE = 1e-3;

    /** A trace ends after this time, once it has as many steps as are timed. */
    private static final double TRACED_SECONDS = 2;

    /** A trace is for a logarithmic axis, so it keeps an iteration only if that is this many times the last. */
    private static final double THINNING = 1.02;

    /** The compilers are at rest if they work for less than this share of a round. */
    private static final double CALM = 0.05;

    private static final long ROUND_NANOS = 300_000_000;

    /** A call of this length has had its loops compiled on the way. */
    private static final long LONG_NANOS = 2_000_000_000;

    private static final long PATIENCE_NANOS = 20_000_000_000L;

    private final ThreadMXBean counters = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final Work work;
    private final Trial trial;
    private final Team team;

    /** When each step of one of the paper's methods ended. */
    private final double[] ends;

    private final Supplier<Object> call;
    private @Nullable Outcome outcome;
    private double allocated;

    /** The figures of a result, without its answer, which may be large. */
    private record Outcome(String status, long iterations, long passes) {}

    Observer(Work work, Trial trial, Team team) {
        this.work = work;
        this.trial = trial;
        this.team = team;
        ends = new double[trial.steps() + 1];
        Function<Options, Result> solver = work.solver();
        Options timed = Work.options(trial, team)
                .listener(now -> ends[(int) now.iterations()] = now.seconds())
                .build();
        call = solver != null && trial.isStepped() ? () -> solver.apply(timed) : work.call();
    }

    /** Returns false if the compilers were still at work when patience ran out. */
    boolean awaitCompilers() {
        CompilationMXBean compilers = ManagementFactory.getCompilationMXBean();
        for (long first = System.nanoTime(); System.nanoTime() - first < PATIENCE_NANOS; ) {
            long compiled = compilers == null ? 0 : compilers.getTotalCompilationTime();
            long began = System.nanoTime();
            int calls = round();
            long took = System.nanoTime() - began;
            if (compilers == null
                    || took / calls > LONG_NANOS
                    || 1e6 * (compilers.getTotalCompilationTime() - compiled) < CALM * took) {
                return true;
            }
        }
        return false;
    }

    private int round() {
        long before = allocatedByHelpers() + counters.getCurrentThreadAllocatedBytes();
        int calls = 0;
        for (long began = System.nanoTime(); calls == 0 || System.nanoTime() - began < ROUND_NANOS; calls++) {
            if (call.get() instanceof Result result) {
                outcome = new Outcome(result.status().toString(), result.iterations(), result.passes());
            }
        }
        allocated = (double) (counters.getCurrentThreadAllocatedBytes() + allocatedByHelpers() - before) / calls;
        return calls;
    }

    private long allocatedByHelpers() {
        return helpers()
                .mapToLong(thread -> counters.getThreadAllocatedBytes(thread.getId()))
                .sum();
    }

    private static Stream<Thread> helpers() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("elpis-worker"));
    }

    int threadsRan() {
        return 1 + (int) helpers().count();
    }

    /** Returns the bytes of one call. JMH's own count includes its few kB an iteration. */
    double allocated() {
        return allocated;
    }

    Facts.@Nullable Solve solve() {
        Function<Options, Result> solver = work.solver();
        if (solver == null || outcome == null) {
            return null;
        }
        List<Double> steps = IntStream.range(0, trial.isStepped() ? (int) outcome.iterations : 0)
                .mapToObj(k -> ends[k + 1] - ends[k])
                .filter(seconds -> seconds > 0)
                .toList();
        return new Facts.Solve(
                work.problem(),
                outcome.status,
                outcome.iterations,
                outcome.passes,
                steps,
                trial.traced() ? trace(solver) : List.of());
    }

    private List<Facts.Step> trace(Function<Options, Result> solver) {
        Options.Builder options = Work.options(trial, team);
        List<Facts.Step> trace = new ArrayList<>();
        options.listener(now -> {
            int last = trace.size() - 1;
            if (last > 0
                    && trace.get(last).iteration()
                            < THINNING * trace.get(last - 1).iteration()) {
                trace.remove(last);
            }
            trace.add(new Facts.Step(now.iterations(), now.seconds(), now.residual(), now.gap()));
        });
        if (trial.isStepped()) {
            aim(options, solver)
                    .maxIterations(Long.MAX_VALUE)
                    .stopWhen(() -> !trace.isEmpty()
                            && trace.get(trace.size() - 1).iteration() >= trial.steps()
                            && trace.get(trace.size() - 1).seconds() >= TRACED_SECONDS);
        }
        Result end = solver.apply(options.build());
        return trace.isEmpty() ? List.of(new Facts.Step(0, end.seconds(), end.residual(), end.gap())) : trace;
    }

    private Options.Builder aim(Options.Builder options, Function<Options, Result> solver) {
        Result start = solver.apply(
                Options.builder().team(team).method(Method.FGM).maxIterations(0).build());
        double eps = TRACED_SHARE * start.residual();
        double epsF = TRACED_SHARE * Math.abs(start.objective());
        return eps > 0 && epsF > 0 ? options.eps(eps).epsF(epsF) : options;
    }
}
