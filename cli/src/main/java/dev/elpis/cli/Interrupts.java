package dev.elpis.cli;

import dev.elpis.io.internal.AtomicFile;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import sun.misc.Signal;

/**
 * Ctrl-C. The JVM answers it by shutting down, so a hook cancels the solve and holds the shutdown until the best point
 * is written. Before the solve there is nothing to keep, and the JVM just ends. A second signal ends it at once, since
 * writing may block.
 */
final class Interrupts {
    private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
    private @Nullable Thread solver;
    private boolean begun;

    static Interrupts installed() {
        System.setProperty(AtomicFile.FINISHES_WRITES, "true");
        Interrupts interrupts = new Interrupts();
        Runtime.getRuntime().addShutdownHook(new Thread(interrupts::onShutdown));
        return interrupts;
    }

    private void onShutdown() {
        if (cancel()) {
            for (String name : List.of("INT", "TERM")) {
                try {
                    Signal.handle(
                            new Signal(name), signal -> Runtime.getRuntime().halt(128 + signal.getNumber()));
                } catch (IllegalArgumentException reserved) {
                    // The JVM or the system keeps this signal for itself.
                }
            }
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
