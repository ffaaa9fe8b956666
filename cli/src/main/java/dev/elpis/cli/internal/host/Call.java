package dev.elpis.cli.internal.host;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.Barycentre;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.Divergence;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.NotOptimalException;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Progress;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.Workspace;
import dev.elpis.solvers.internal.text.Words;
import java.lang.ref.SoftReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Solves on the host's own thread, so that Java never reads the host's memory after the call has ended. Now and then a
 * long solve calls the host back, which can then take signals and show progress. Whatever that throws ends the solve.
 */
public final class Call {
    /** The host's side of the call back. */
    public interface Watcher {
        void watch(String progress);
    }

    private static final long WATCH_NANOS = 100_000_000;

    /** Starting threads would take longer than most calls, so the team of each size stays. */
    private static final Map<Integer, Team> TEAMS = new ConcurrentHashMap<>();

    private static final int CORES = Runtime.getRuntime().availableProcessors();
    /** One workspace serves all threads. A call that finds it taken makes another. */
    private static final AtomicReference<@Nullable SoftReference<Workspace>> IDLE = new AtomicReference<>();

    private final Options.Builder options;
    private final Team team;
    private final Watcher watcher;

    private long nextWatch = System.nanoTime() + WATCH_NANOS;

    private volatile String progress = "";
    private int done;
    private int members;

    /** {@code threads} is 0 for one on each processor. */
    public Call(Options.@Nullable Builder options, int threads, boolean showsProgress, Watcher watcher) {
        team = team(threads);
        this.watcher = watcher;
        this.options =
                (options == null ? Options.builder() : options).team(team).stopWhen(this::watch);
        if (showsProgress) {
            this.options.listener(now -> progress = describe(now));
        }
    }

    /** Returns the line of progress that the command shows too. */
    public static String describe(Progress now) {
        return Words.format("iteration %,d   residual %.2e   %.1f s", now.iterations(), now.residual(), now.seconds());
    }

    /** Returns the team of this size, where 0 stands for a thread on each processor. It must not be closed. */
    public static Team team(int threads) {
        return TEAMS.computeIfAbsent(threads == 0 ? CORES : threads, Team::of);
    }

    private boolean watch() {
        if (System.nanoTime() - nextWatch > 0) {
            watcher.watch(members > 0 ? done + " of " + members + " solves" : progress);
            nextWatch = System.nanoTime() + WATCH_NANOS;
        }
        return false;
    }

    /**
     * Solves a problem, a transport, a barycentre or a calibration, and also writes its answer to {@code out}. A batch
     * gives the list of its parts.
     */
    public Object solve(Object problem, @Nullable DenseArray out) {
        Options built = (out == null ? options : options.output(out)).build();
        if (problem instanceof CalibrationBatch batch) {
            List<CalibrationBatch.Part> parts = new ArrayList<>();
            Elpis.solve(batch, built, part -> {
                parts.add(part);
                progress = parts.size() + " of " + batch.size() + " calibrations";
            });
            return parts;
        }
        if (problem instanceof Transport transport) {
            return Elpis.solve(transport, built);
        }
        if (problem instanceof Barycentre barycentre) {
            return Elpis.solve(barycentre, built);
        }
        return problem instanceof Calibration calibration
                ? Elpis.solve(calibration, built)
                : Elpis.solve((Problem) problem, built);
    }

    /**
     * Solves balanced transport in one crossing, and keeps nothing of it. The first arguments are the constructor's.
     * Returns it {@link Packed}; or null if it is infeasible or has notes, since telling more takes a result that
     * lasts.
     *
     * @param memory the buffers of the cost, and then those of the plan if it is to be formed
     */
    public static double @Nullable [] balance(
            Options.@Nullable Builder options,
            int threads,
            boolean showsProgress,
            Watcher watcher,
            boolean floats,
            double[] origins,
            double[] destinations,
            double alpha,
            boolean formsPlan,
            ByteBuffer... memory) {
        Call call = new Call(options, threads, showsProgress, watcher);
        int split = formsPlan ? memory.length / 2 : memory.length;
        DenseArray cost = Memory.table(origins.length, destinations.length, floats, Arrays.copyOf(memory, split));
        DenseArray plan = formsPlan
                ? Memory.table(
                        origins.length, destinations.length, floats, Arrays.copyOfRange(memory, split, memory.length))
                : null;
        SoftReference<Workspace> idle = IDLE.getAndSet(null);
        Workspace workspace = Objects.requireNonNullElseGet(idle == null ? null : idle.get(), Workspace::new);
        try (Team.Scope shared = call.team.enter();
                Workspace.Scope scope = workspace.enter()) {
            Transport.Builder builder =
                    Transport.fromCosts(cost).origins(origins).destinations(destinations);
            TransportPlan found =
                    (TransportPlan) call.solve(builder.alpha(alpha).build(), plan);
            return found.status() != Status.INFEASIBLE && found.notes().isEmpty() ? Packed.of(found) : null;
        } finally {
            IDLE.set(idle != null && idle.refersTo(workspace) ? idle : new SoftReference<>(workspace));
        }
    }

    /** Returns the divergence, or the words of the solve that was not optimal. */
    public Object divergence(double[][] from, double[][] to, double[] origins, double[] destinations, double alpha) {
        try {
            return Divergence.of(from, to, origins, destinations, alpha, options());
        } catch (NotOptimalException e) {
            return String.valueOf(e.getMessage());
        }
    }

    Options options() {
        return options.build();
    }

    void count(int finished, int all) {
        done = finished;
        members = all;
    }
}
