package dev.elpis.kernel.internal.util;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets several solves share their passes over the same data. Each solve runs unchanged on a thread of its own, in one of 16 seats. Where it
 * would make a pass, it posts a request and sleeps. The calling thread serves the requests together, in one pass on the team. No request's result
 * depends on the others, so it does not matter which of them meet in a pass, and a solve that is busy with other work holds nobody up for long.
 */
public final class Lockstep {
    public static final int SEATS = 16;

    /** The requests wait for the other seats for as long as this many passes take. */
    private static final int PATIENCE = 16;

    private static final ThreadLocal<@Nullable Seat> SEAT = new ThreadLocal<>();

    /** A pass for all seats. */
    public interface Pass {
        /** Returns the data that it passes over. */
        Object data();

        /** Serves each seat's request, which is null if the seat has none. */
        void serve(@Nullable Object[] requests);
    }

    /** The place of one thread. */
    public final class Seat {
        private volatile @Nullable Object request;
        private volatile @Nullable Thread thread;

        private Object data() {
            return pass.data();
        }

        private void idle(long nanos) {
            leave();
            LockSupport.parkNanos(nanos);
            working.incrementAndGet();
            permits.acquireUninterruptibly();
        }

        /** Returns when the request has been served. */
        public void post(Object wanted) {
            request = wanted;
            leave();
            while (request != null && !broken) {
                LockSupport.park(this);
            }
            permits.acquireUninterruptibly();
            if (broken) {
                throw new IllegalStateException("the batch has ended");
            }
        }
    }

    private final Pass pass;
    private final Seat[] seats = Stream.generate(Seat::new).limit(SEATS).toArray(Seat[]::new);
    private final Thread caller = Thread.currentThread();

    /** No more seats work at once than the team has threads. Where it has every core, the system sees to that. */
    private final Semaphore permits;

    private final AtomicInteger working = new AtomicInteger();
    private final AtomicInteger seated = new AtomicInteger();
    private volatile boolean broken;

    public Lockstep(Pass pass, Workers team) {
        this.pass = pass;
        permits = new Semaphore(team.active() < Runtime.getRuntime().availableProcessors() ? team.active() : SEATS);
    }

    /** Returns the calling thread's seat if it has one at these data. */
    public static @Nullable Seat seatAt(Object data) {
        Seat seat = SEAT.get();
        return seat != null && seat.data() == data ? seat : null;
    }

    /** Sleeps. A thread that has a seat lets another work meanwhile, and is not waited for. */
    public static void idle(long nanos) {
        Seat seat = SEAT.get();
        if (seat == null) {
            LockSupport.parkNanos(nanos);
        } else {
            seat.idle(nanos);
        }
    }

    private void leave() {
        permits.release();
        if (working.decrementAndGet() == 0) {
            LockSupport.unpark(caller);
        }
    }

    /** Runs the work in every seat, and returns when all have ended. Between passes it runs {@code between}, on the calling thread. */
    public void run(Runnable work, Runnable between) {
        boolean interrupted = false;
        try {
            for (Seat seat : seats) {
                start(seat, work);
            }
            serveAll(between);
        } finally {
            broken = true;
            for (Seat seat : seats) {
                for (Thread thread = seat.thread; thread != null && thread.isAlive(); ) {
                    LockSupport.unpark(thread);
                    try {
                        thread.join();
                    } catch (InterruptedException later) {
                        interrupted = true;
                    }
                }
            }
            if (interrupted) {
                caller.interrupt();
            }
        }
    }

    private void start(Seat seat, Runnable work) {
        Thread thread = new Thread(
                () -> {
                    SEAT.set(seat);
                    permits.acquireUninterruptibly();
                    try {
                        work.run();
                    } finally {
                        seated.decrementAndGet();
                        leave();
                    }
                },
                "elpis-seat");
        thread.setDaemon(true);
        working.incrementAndGet();
        seated.incrementAndGet();
        seat.thread = thread;
        thread.start();
    }

    private void serveAll(Runnable between) {
        @Nullable Object[] requests = new Object[SEATS];
        long patience = 1_000_000;
        while (seated.get() > 0) {
            between.run();
            for (long end = System.nanoTime() + patience; working.get() > 0 && end - System.nanoTime() > 0; ) {
                LockSupport.parkNanos(this, end - System.nanoTime());
            }
            int count = 0;
            for (int k = 0; k < SEATS; k++) {
                requests[k] = seats[k].request;
                count += requests[k] == null ? 0 : 1;
            }
            if (count > 0) {
                long began = System.nanoTime();
                pass.serve(requests);
                patience = PATIENCE * (System.nanoTime() - began);
                working.addAndGet(count);
            }
            for (int k = 0; k < SEATS; k++) {
                if (requests[k] != null) {
                    seats[k].request = null;
                    LockSupport.unpark(seats[k].thread);
                }
            }
        }
    }
}
