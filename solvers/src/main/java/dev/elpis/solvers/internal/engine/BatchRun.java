package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Lockstep;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Settings;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Many solves side by side on one team. They share the time limit, and stop when the calling thread is interrupted. */
public final class BatchRun implements AutoCloseable {
    /** The results that wait for their turn may take about this many bytes. */
    private static final double WAITING_BYTES = 64e6;

    private static final long NAP_NANOS = 100_000;

    private final Run whole;
    private final Thread caller = Thread.currentThread();
    private volatile boolean abandoned;
    private volatile boolean seated;

    public BatchRun(SettingsHolder options) {
        whole = new Run(options);
    }

    public Workers team() {
        return whole.team();
    }

    /** Starts one of the solves. It has no listener. */
    public Run start(double @Nullable [] warmStart) {
        Settings own = whole.settings().copy();
        own.team = seated ? Workers.SINGLE : whole.team();
        own.seconds =
                own.seconds == Double.POSITIVE_INFINITY ? own.seconds : Math.max(0, own.seconds - whole.seconds());
        own.warmStart = warmStart;
        own.listener = null;
        own.output = null;
        own.stopRequested = () -> abandoned
                || caller.isInterrupted()
                || whole.settings().stopRequested.getAsBoolean();
        return new Run(own);
    }

    /**
     * Runs a job for each member, and hands the results over in order, on the calling thread. A job that runs alone has the whole team for its passes.
     * Whatever a job throws is thrown when its turn comes, and ends the batch.
     *
     * @param bytes about what a result takes
     * @param shared a pass that the members make together, if there is one
     */
    public <T> void stream(
            int count, double bytes, Lockstep.@Nullable Pass shared, IntFunction<T> job, ObjIntConsumer<T> results) {
        int least = 2 * (shared == null ? team().active() : Lockstep.SEATS);
        Queue<T> queue = new Queue<>(
                count, (int) Math.min(count, Math.max(least, WAITING_BYTES / (bytes + 1000))), job, results);
        seated = shared != null;
        try {
            if (shared == null) {
                team().run((part, worker) -> queue.work(), Math.min(count, team().active()));
            } else {
                new Lockstep(shared, team()).run(queue::work, queue::deliver);
            }
            queue.deliver();
        } finally {
            seated = false;
        }
    }

    /** The members that have been claimed, and the results that wait for their turn. */
    private final class Queue<T> {
        private final int count;
        private final IntFunction<T> job;
        private final ObjIntConsumer<T> results;
        private final AtomicReferenceArray<@Nullable Supplier<T>> waiting;
        private final AtomicLong claimed = new AtomicLong();
        private volatile int delivered;

        Queue(int count, int window, IntFunction<T> job, ObjIntConsumer<T> results) {
            this.count = count;
            this.job = job;
            this.results = results;
            waiting = new AtomicReferenceArray<>(window);
        }

        void work() {
            for (long member = claimed.getAndIncrement();
                    member < count && !abandoned;
                    member = claimed.getAndIncrement()) {
                while (member - delivered >= waiting.length() && !abandoned) {
                    nap();
                }
                waiting.set((int) (member % waiting.length()), attempt((int) member));
                deliver();
            }
            // The other threads may be waiting for the caller to take results off their hands.
            while (Thread.currentThread() == caller && delivered < count && !abandoned) {
                nap();
            }
        }

        private void nap() {
            Lockstep.idle(NAP_NANOS);
            deliver();
        }

        private Supplier<T> attempt(int member) {
            try {
                T result = job.apply(member);
                return () -> result;
            } catch (RuntimeException | Error thrown) {
                return () -> {
                    throw thrown;
                };
            }
        }

        /** Does nothing except on the calling thread. */
        void deliver() {
            if (Thread.currentThread() != caller) {
                return;
            }
            boolean returned = false;
            try {
                // A host may rely on being asked on its own thread, which need not be solving.
                whole.interruption();
                for (Supplier<T> next;
                        delivered < count && (next = waiting.getAndSet(delivered % waiting.length(), null)) != null; ) {
                    results.accept(next.get(), delivered);
                    delivered++;
                }
                returned = true;
            } finally {
                if (!returned) {
                    abandoned = true;
                }
            }
        }
    }

    @Override
    public void close() {
        whole.close();
    }
}
