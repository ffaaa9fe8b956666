package dev.elpis.kernel;

import dev.elpis.kernel.internal.spi.Workers;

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

    /** Returns the number of threads, the caller included. */
    int threads();

    /** Ends the threads. Using a closed team of more than one thread throws {@link IllegalStateException}. */
    @Override
    void close();
}
