package dev.elpis.spark;

import dev.elpis.solvers.internal.dual.Stop;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkThrowable;
import org.jspecify.annotations.Nullable;

/**
 * Runs a solve's Spark jobs on a thread of their own and under a tag of their own, so that they, and no others, can be
 * cancelled.
 */
final class Jobs implements AutoCloseable {
    private static final long POLL_MILLISECONDS = 20;

    /** After a stop, the method has this long for the passes that finish its best point. */
    private static final long GRACE_NANOS = 500_000_000;

    private static final long CANCEL_MILLISECONDS = 400;

    /** The solve cannot have another pass. */
    static final class Stopped extends RuntimeException {
        private static final long serialVersionUID = 1;

        final Stop stop;

        Stopped(Stop stop) {
            super(stop.cause(), null, false, false);
            this.stop = stop;
        }
    }

    private final SparkContext context;
    private final Supplier<@Nullable Stop> interruption;
    private final String tag = "elpis-" + UUID.randomUUID();

    /** Its thread is started by the solving one, and so inherits the host's job group and scheduler pool. */
    private final ExecutorService submitter = Executors.newSingleThreadExecutor(job -> {
        Thread thread = new Thread(job, "elpis-spark-jobs");
        thread.setDaemon(true);
        return thread;
    });

    private @Nullable Stop stop;
    private long stoppedAt;

    Jobs(SparkContext context, Supplier<@Nullable Stop> interruption) {
        this.context = context;
        this.interruption = interruption;
        submitter.execute(() -> {
            context.addJobTag(tag);
            context.setInterruptOnCancel(true);
        });
    }

    boolean wereStopped() {
        return stop != null;
    }

    <T> T run(Callable<T> job) {
        Future<T> result = submitter.submit(job);
        while (true) {
            if (stop == null) {
                stop = interruption.get();
                stoppedAt = System.nanoTime();
            }
            if (stop != null && System.nanoTime() - stoppedAt > GRACE_NANOS) {
                cancel(result);
                throw new Stopped(stop);
            }
            boolean interrupted = Thread.interrupted();
            try {
                return result.get(POLL_MILLISECONDS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException | InterruptedException notYet) {
                interrupted |= notYet instanceof InterruptedException;
            } catch (ExecutionException failed) {
                throw explain(Objects.requireNonNull(failed.getCause()));
            } finally {
                if (interrupted) {
                    Thread.currentThread().interrupt();
                }
            }
        }
    }

    private RuntimeException explain(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SparkThrowable known
                    && String.valueOf(known.getCondition()).startsWith("SPARK_JOB_CANCELLED")) {
                stop = Stop.REQUESTED;
                return new Stopped(stop);
            }
        }
        if (failure instanceof Error error) {
            throw error;
        }
        return failure instanceof RuntimeException unchecked
                ? unchecked
                : new IllegalStateException("a Spark job failed", failure);
    }

    /** A job may be on its way to the scheduler, so the tag is cancelled again once its thread has let go. */
    private void cancel(Future<?> result) {
        context.cancelJobsWithTag(tag);
        result.cancel(true);
        submitter.shutdownNow();
        boolean interrupted = Thread.interrupted();
        try {
            submitter.awaitTermination(CANCEL_MILLISECONDS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException again) {
            interrupted = true;
        }
        context.cancelJobsWithTag(tag);
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Runs a step of cleaning up, which a pending interrupt must not abort. */
    static void undisturbed(Runnable step) {
        boolean interrupted = Thread.interrupted();
        try {
            step.run();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    @Override
    public void close() {
        submitter.shutdown();
    }
}
