package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the work of a solve and says when it must stop. Choices rest on counted work, never on the clock, so they
 * repeat.
 */
public interface Monitor {
    Settings settings();

    Resources resources();

    default Workers team() {
        return resources().team();
    }

    /** Counts a pass over the matrix. Its cost is in the unit of an oracle's pass cost. */
    void countPass(double cost);

    /** Counts work that is not a pass. */
    void countWork(double cost);

    double work();

    /** Counts an iteration that has ended. */
    void countIteration();

    /** Tells the user's listener where the solve stands. */
    void report(Point point, double residual);

    /** Returns why the solve must stop before another iteration, or null if it may go on. */
    @Nullable
    Stop limit();

    /** Returns why the solve must stop even within an iteration, or null if it may go on. */
    @Nullable
    Stop interruption();

    /**
     * Runs a solve that only serves this one, under limits of its own. Its passes count, but its iterations are neither
     * counted nor reported.
     */
    Attempt aside(double workLimit, int iterations, Supplier<Attempt> solve);

    /**
     * Ends the solve because the user's own code has returned NaN. Any thread may call this, and the first cause
     * stands.
     */
    void fail(String cause);

    /** Looks for a NaN that was written into the input after it was checked, and fails if there is one. */
    void checkInput();

    default boolean stopped() {
        return interruption() != null;
    }
}
