package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Workers;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets several solves share their passes over the same data. Each runs unchanged in a slot, which is a thread of its
 * own. Where it would make a pass, it posts a request and sleeps. The calling thread serves the requests together, in
 * one pass on the team. It does not matter which of them meet in a pass, so a solve that is busy with other work holds
 * nobody up for long.
 */
final class Lockstep {
    /** The requests wait for the other slots for as long as this many passes take. */
    private static final int PATIENCE = 16;

    /** Meanwhile nobody asks the host whether to stop. */
    private static final long MAX_PATIENCE_NANOS = 500_000_000;

    /** A slot that posts no requests lets the others have a turn after this long. */
    private static final long TURN_NANOS = 20_000_000;

    final class Slot implements SharedPass.Port {
        private volatile @Nullable Object request;
        private volatile @Nullable Thread thread;
        private long since;

        @Override
        public Object data() {
            return pass.data();
        }

        @Override
        public void post(Object wanted) {
            request = wanted;
            leave();
            while (request != null && !ended) {
                LockSupport.park(this);
            }
            takeTurn();
            if (ended) {
                throw new IllegalStateException("the batch has ended");
            }
        }

        /** Sleeps, and is not waited for meanwhile. */
        void idle(long nanos) {
            leave();
            LockSupport.parkNanos(nanos);
            working.incrementAndGet();
            takeTurn();
        }

        void yieldIfDue() {
            if (Thread.currentThread() == thread && System.nanoTime() - since > TURN_NANOS) {
                turns.release();
                takeTurn();
            }
        }

        private void takeTurn() {
            turns.acquireUninterruptibly();
            since = System.nanoTime();
        }

        private void start(Consumer<Slot> work) {
            Thread own = new Thread(
                    () -> {
                        try {
                            takeTurn();
                            work.accept(this);
                        } catch (Throwable thrown) {
                            failure = thrown;
                        } finally {
                            seated.decrementAndGet();
                            leave();
                        }
                    },
                    "elpis-slot");
            own.setDaemon(true);
            working.incrementAndGet();
            seated.incrementAndGet();
            thread = own;
            own.start();
        }
    }

    private final SharedPass pass;
    private final Slot[] slots;
    private final Thread caller = Thread.currentThread();

    /** Whoever runs the host's code, or any but the shared pass, holds one of these. */
    private final Semaphore turns;

    private final AtomicInteger working = new AtomicInteger();
    private final AtomicInteger seated = new AtomicInteger();
    private volatile boolean ended;
    private volatile @Nullable Throwable failure;

    Lockstep(SharedPass pass, int slots, int threads) {
        this.pass = pass;
        this.slots = Stream.generate(Slot::new).limit(slots).toArray(Slot[]::new);
        turns = new Semaphore(threads, true);
    }

    private void leave() {
        turns.release();
        if (working.decrementAndGet() == 0) {
            LockSupport.unpark(caller);
        }
    }

    /**
     * Runs the work in every slot, and {@code between} on the calling thread between passes. It returns when all slots
     * have ended, which {@code end} must bring about.
     */
    void run(Consumer<Slot> work, Runnable between, Runnable end) {
        try {
            for (Slot slot : slots) {
                slot.start(work);
            }
            serveAll(between);
        } finally {
            end.run();
            ended = true;
            for (Slot slot : slots) {
                for (Thread thread = slot.thread; thread != null && thread.isAlive(); LockSupport.parkNanos(10_000)) {
                    LockSupport.unpark(thread);
                }
            }
        }
        Throwable thrown = failure;
        if (thrown != null) {
            throw Workers.<RuntimeException>unchanged(thrown);
        }
    }

    private void serveAll(Runnable between) {
        @Nullable Object[] requests = new Object[SharedPass.MAX_SOLVES];
        long patience = 1_000_000;
        while (seated.get() > 0 && failure == null) {
            for (long end = System.nanoTime() + patience; working.get() > 0 && end - System.nanoTime() > 0; ) {
                LockSupport.parkNanos(this, end - System.nanoTime());
            }
            int count = 0;
            for (int k = 0; k < slots.length; k++) {
                requests[k] = slots[k].request;
                count += requests[k] == null ? 0 : 1;
            }
            if (count > 0) {
                long began = System.nanoTime();
                pass.serve(requests);
                patience = Math.min(MAX_PATIENCE_NANOS, PATIENCE * (System.nanoTime() - began));
                working.addAndGet(count);
            }
            // The turn is taken first, so that the slots that wake do not stand before it in the queue.
            turns.acquireUninterruptibly();
            try {
                for (int k = 0; k < slots.length; k++) {
                    if (requests[k] != null) {
                        slots[k].request = null;
                        LockSupport.unpark(slots[k].thread);
                    }
                }
                between.run();
            } finally {
                turns.release();
            }
        }
    }
}
