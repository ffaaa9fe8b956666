package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import org.jspecify.annotations.Nullable;

/** Monitors a solve that only serves another. Its passes count, but its iterations are neither counted nor reported. */
final class SideSolve implements Monitor {
    private final Monitor main;
    private final double workLimit;
    private int iterationsLeft;

    SideSolve(Monitor main, double workLimit, int iterations) {
        this.main = main;
        this.workLimit = workLimit;
        iterationsLeft = iterations;
    }

    @Override
    public Settings settings() {
        return main.settings();
    }

    @Override
    public Resources resources() {
        return main.resources();
    }

    @Override
    public void checkInput() {
        main.checkInput();
    }

    @Override
    public void countPass(double cost) {
        main.countPass(cost);
    }

    @Override
    public void countWork(double cost) {
        main.countWork(cost);
    }

    @Override
    public double work() {
        return main.work();
    }

    @Override
    public void countIteration() {
        iterationsLeft--;
    }

    @Override
    public void report(double residual) {
        // The residual belongs to another problem than the user's.
    }

    @Override
    public @Nullable Stop limit() {
        return work() >= workLimit || iterationsLeft < 0 ? Stop.ITERATION_LIMIT : interruption();
    }

    @Override
    public @Nullable Stop interruption() {
        return main.interruption();
    }

    @Override
    public void fail(String cause) {
        main.fail(cause);
    }
}
