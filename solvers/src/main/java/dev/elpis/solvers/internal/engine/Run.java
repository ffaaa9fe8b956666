package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Progress;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The clock, the counters, the limits and the threads of one solve. */
public final class Run implements Monitor, Progress, AutoCloseable {
    private Settings settings;
    private final Workers team;
    private final boolean ownsTeam;
    private final long began = System.nanoTime();
    private long iterations;
    private long passes;
    private double work;
    private double residual;
    private boolean stopRequested;
    private volatile @Nullable String failure;

    public Run(SettingsHolder options) {
        this(options.settings());
    }

    Run(Settings settings) {
        this.settings = settings;
        Team given = settings.team;
        Workers shared = given != null
                ? Workers.of(given)
                : settings.threads == 0 ? Workers.lent().orElse(null) : null;
        ownsTeam = shared == null;
        team = shared != null
                ? shared
                : new Workers(
                        settings.threads > 0
                                ? settings.threads
                                : Runtime.getRuntime().availableProcessors());
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public Workers team() {
        return team;
    }

    @Override
    public void countPass(double cost) {
        passes++;
        work += cost;
    }

    @Override
    public void countWork(double cost) {
        work += cost;
    }

    @Override
    public double work() {
        return work;
    }

    @Override
    public void countIteration() {
        iterations++;
    }

    @Override
    public void report(double currentResidual) {
        Consumer<Progress> listener = settings.listener;
        if (listener != null) {
            residual = currentResidual;
            listener.accept(this);
        }
    }

    @Override
    public @Nullable Stop limit() {
        Stop now = interruption();
        return now == null && iterations >= settings.iterationLimit() ? Stop.ITERATION_LIMIT : now;
    }

    @Override
    public @Nullable Stop interruption() {
        if (failure != null) {
            return Stop.NOT_A_NUMBER;
        }
        if (Thread.currentThread().isInterrupted()) {
            return Stop.INTERRUPTED;
        }
        stopRequested = stopRequested || settings.stopRequested.getAsBoolean();
        if (stopRequested) {
            return Stop.REQUESTED;
        }
        return settings.seconds < Double.POSITIVE_INFINITY && seconds() >= settings.seconds ? Stop.TIME_LIMIT : null;
    }

    @Override
    public synchronized void fail(String cause) {
        failure = failure == null ? cause : failure;
    }

    /** Makes the next solve of this run start from these multipliers. Its clock and its counters go on. */
    void restartFrom(double @Nullable [] start) {
        settings = settings.copy();
        settings.warmStart = start;
    }

    /** Multiplies the tolerances of the solves that follow. */
    void tighten(double factor) {
        settings = settings.copy();
        settings.tolerance *= factor;
        settings.eps *= factor;
        settings.epsF *= factor;
    }

    /** Returns where a NaN came from, or null if there was none. */
    @Nullable
    String failure() {
        return failure;
    }

    @Override
    public long iterations() {
        return iterations;
    }

    @Override
    public long passes() {
        return passes;
    }

    @Override
    public double residual() {
        return residual;
    }

    @Override
    public double seconds() {
        return (System.nanoTime() - began) * 1e-9;
    }

    @Override
    public void close() {
        if (ownsTeam) {
            team.close();
        }
    }

    /** Writes an answer that is one vector to the output of the options, if they have one. */
    public double[] deliver(double[] answer) {
        settings.checkOutput(1, answer.length);
        if (settings.output != null) {
            settings.output.write(0, answer);
        }
        return answer;
    }
}
