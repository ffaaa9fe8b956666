package dev.elpis.solvers.internal.engine;

import dev.elpis.solvers.internal.dual.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Many solves side by side on one team. They share the time limit, and stop when the calling thread is interrupted. */
public final class Batch implements AutoCloseable {
    private final Run whole;
    private final Thread caller = Thread.currentThread();

    public Batch(SettingsHolder options) {
        whole = new Run(options);
    }

    /** Returns how many solves should be handed over at a time, to keep the team busy and the memory bounded. */
    public int wave(int perThread) {
        return perThread * whole.team().active();
    }

    /** Returns the results of some jobs, in order. A job that runs alone has the whole team for its passes. */
    public <T> List<T> map(int count, IntFunction<T> job) {
        List<@Nullable T> results = new ArrayList<>(Collections.nCopies(count, null));
        whole.team().run((part, worker) -> results.set(part, job.apply(part)), count);
        return results.stream().map(Objects::requireNonNull).toList();
    }

    /** Starts one of the solves. It has no listener. */
    public Run start(double @Nullable [] warmStart) {
        Settings own = whole.settings();
        return new Run(own.within(
                whole.team(),
                Math.max(0, own.seconds() - whole.seconds()),
                warmStart,
                null,
                () -> caller.isInterrupted() || own.stopRequested().getAsBoolean()));
    }

    @Override
    public void close() {
        whole.close();
    }
}
