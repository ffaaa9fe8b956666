package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.Workers;
import dev.elpis.solvers.Progress;
import dev.elpis.solvers.Status;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The clock, the counters, the limits and the threads of one solve. */
public final class Run implements Progress, AutoCloseable {
    public final Settings settings;
    public final Workers team;

    private final long began = System.nanoTime();
    private long iterations;
    private long passes;
    private double work;
    private double residual;
    private int searchIterations;

    /** While a side search runs, the work at which it must stop; else NaN. */
    private double workLimit = Double.NaN;

    public Run(Settings settings) {
        this.settings = settings;
        Team given = settings.team();
        team = given == null ? new Workers(settings.threads()) : Workers.of(given);
    }

    public void countPass(double cost) {
        passes++;
        work += cost;
    }

    public void countWork(double cost) {
        work += cost;
    }

    /** The estimated cost so far. Choices rest on it and never on the clock, so that they repeat. */
    public double work() {
        return work;
    }

    /** Until {@link #endSearch}, iterations are neither counted nor reported, and stop after so much more work. */
    public void beginSearch(double budget) {
        workLimit = work + budget;
    }

    /** Gives the next solve of a side search so many iterations. */
    public void allowSearchIterations(int count) {
        searchIterations = count;
    }

    public void endSearch() {
        workLimit = Double.NaN;
    }

    /** Counts an iteration that has ended. */
    public void countIteration() {
        if (Double.isNaN(workLimit)) {
            iterations++;
        } else {
            searchIterations--;
        }
    }

    public void report(double currentResidual) {
        Consumer<Progress> listener = settings.listener();
        if (listener != null && Double.isNaN(workLimit)) {
            residual = currentResidual;
            listener.accept(this);
        }
    }

    /** Why the solve must stop before another iteration; null if it may go on. */
    public @Nullable Status limit() {
        Status now = interruption();
        boolean spent = Double.isNaN(workLimit)
                ? iterations >= settings.iterationLimit()
                : work >= workLimit || searchIterations < 0;
        return now == null && spent ? Status.ITERATION_LIMIT : now;
    }

    /** Why the solve must stop even within an iteration; null if it may go on. */
    public @Nullable Status interruption() {
        if (Thread.currentThread().isInterrupted()) {
            return Status.CANCELLED;
        }
        return settings.seconds() < Double.POSITIVE_INFINITY && seconds() >= settings.seconds()
                ? Status.TIME_LIMIT
                : null;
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
        if (settings.team() == null) {
            team.close();
        }
    }
}
