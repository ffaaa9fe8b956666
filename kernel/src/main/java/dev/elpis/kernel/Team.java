package dev.elpis.kernel;

import dev.elpis.kernel.internal.util.Workers;

/**
 * Persistent threads for the kernel. The calling thread is one of them; the others start when a job is first large
 * enough to share, and sleep between jobs. An exception in any of them is thrown to the caller.
 *
 * <p>A team is thread-safe. While it works for one caller, another caller's job runs on that caller's own thread. No
 * result depends on which threads did the work.
 */
public sealed interface Team extends AutoCloseable permits Workers {
    /**
     * Returns a new team of {@code threads} threads, the caller included.
     *
     * @throws IllegalArgumentException if the number is not from 1 to 4,096
     */
    static Team of(int threads) {
        return new Workers(threads);
    }

    /** Returns the team that does everything on the calling thread. Closing it has no effect. */
    static Team single() {
        return Workers.SINGLE;
    }

    /**
     * Lends this team to what the calling thread does with Elpis until the scope is closed: the factories of
     * {@link Matrix}, reading and writing files, and every solve whose options name neither threads nor a team. Outside
     * a scope, only solves use more than the calling thread.
     *
     * <pre>{@code
     * try (Team team = Team.of(4); Team.Scope scope = team.enter()) {
     *     Matrix matrix = Matrix.fromRows(rows);
     *     Solution solution = Elpis.solve(Problem.builder(matrix).equalTo(b).build());
     * }
     * }</pre>
     */
    default Scope enter() {
        return Workers.of(this).lend()::run;
    }

    /** The time for which a team is lent to a thread. Close it on that thread. */
    interface Scope extends AutoCloseable {
        /** Restores the team that the thread had before, if any. The team that was lent stays open. */
        @Override
        void close();
    }

    /** Returns the number of threads, the caller included. */
    int threads();

    /** Ends the threads. Using a closed team of more than one thread throws {@link IllegalStateException}. */
    @Override
    void close();
}
