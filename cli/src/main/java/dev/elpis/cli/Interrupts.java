package dev.elpis.cli;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ctrl-C. The JVM answers it by shutting down, so a hook cancels the solve and holds the shutdown until the best point
 * is written. Before the solve there is nothing to keep, and the JVM just ends.
 */
final class Interrupts {
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
    private @Nullable Thread solver;
    private boolean begun;

    static Interrupts installed() {
        Interrupts interrupts = new Interrupts();
        Runtime.getRuntime().addShutdownHook(new Thread(interrupts::onShutdown));
        return interrupts;
    }

    private void onShutdown() {
        if (cancel()) {
            Runtime.getRuntime().halt(exitCode.join());
        }
    }

    /** Returns whether there is a result to wait for. */
    synchronized boolean cancel() {
        if (solver != null) {
            solver.interrupt();
        }
        return begun && !exitCode.isDone();
    }

    <T> T during(Supplier<T> solve) {
        synchronized (this) {
            solver = Thread.currentThread();
            begun = true;
        }
        try {
            return solve.get();
        } finally {
            synchronized (this) {
                solver = null;
                // A pending interrupt would close the channels that write the result.
                Thread.interrupted();
            }
        }
    }

    void finish(int code) {
        exitCode.complete(code);
    }
}
