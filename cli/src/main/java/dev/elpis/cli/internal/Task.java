package dev.elpis.cli.internal;

import dev.elpis.solvers.Barycentre;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A solve on a thread of its own. The host's thread stays free to take signals, to show progress and to cancel it. */
public final class Task {
    private static final ExecutorService THREADS = Executors.newCachedThreadPool(job -> {
        Thread thread = new Thread(job, "elpis-host");
        thread.setDaemon(true);
        return thread;
    });

    /** A small problem is first tried on the host's thread for so long, since waking another takes longer than most such solves. */
    private static final long DIRECT_NANOS = 20_000_000;

    private final Future<Object> result;
    private volatile boolean cancelled;
    private volatile String progress = "";

    /** Starts solving a problem, a transport, a barycentre or a calibration. A batch gives the list of its parts. */
    public Task(Object problem, Options.Builder options, boolean watched, boolean small) {
        if (watched) {
            options.listener(now -> progress = String.format(
                    Locale.ROOT,
                    "iteration %,d   residual %.2e   %.1f s",
                    now.iterations(),
                    now.residual(),
                    now.seconds()));
        }
        long end = System.nanoTime() + DIRECT_NANOS;
        if (small
                && solve(
                                problem,
                                options.stopWhen(() -> System.nanoTime() > end).build())
                        instanceof Result found
                && found.status() != Status.CANCELLED) {
            result = CompletableFuture.completedFuture(found);
            return;
        }
        Options built = options.stopWhen(() -> cancelled).build();
        result = THREADS.submit(() -> solve(problem, built));
    }

    private Object solve(Object problem, Options options) {
        if (problem instanceof CalibrationBatch batch) {
            List<CalibrationBatch.Part> parts = new ArrayList<>();
            Elpis.solve(batch, options, part -> {
                parts.add(part);
                progress = parts.size() + " of " + batch.size() + " calibrations";
            });
            return parts;
        }
        if (problem instanceof Transport transport) {
            return Elpis.solve(transport, options);
        }
        if (problem instanceof Barycentre barycentre) {
            return Elpis.solve(barycentre, options);
        }
        return problem instanceof Calibration calibration
                ? Elpis.solve(calibration, options)
                : Elpis.solve((Problem) problem, options);
    }

    /** Returns the result, or null if it is not there after so many milliseconds. It throws whatever the solve threw. */
    public @Nullable Object await(long milliseconds) throws Throwable {
        try {
            return result.get(milliseconds, TimeUnit.MILLISECONDS);
        } catch (TimeoutException | InterruptedException notYet) {
            return null;
        } catch (ExecutionException failed) {
            throw Objects.requireNonNull(failed.getCause());
        }
    }

    public String progress() {
        return progress;
    }

    public void cancel() {
        cancelled = true;
    }
}
