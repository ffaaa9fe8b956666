package dev.elpis.kernel.internal.util;

import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.simd.Simd;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The team. Threads claim the parts of a job one at a time and the caller waits for parts, not for threads, so a thread
 * that the operating system does not run holds nobody up.
 */
public final class Workers implements Team {
    public static final Workers SINGLE = new Workers(1);

    /**
     * From this many entries on, a pass offers at least {@link #MANY_TASKS} tasks, even if that costs two threads a
     * little.
     */
    public static final long LARGE_WORK = 10_000_000;

    public static final int MANY_TASKS = 64;

    private static final ThreadLocal<@Nullable Workers> LENT = new ThreadLocal<>();
    private static final int MAX_THREADS = 4096;
    private static final int MAX_RUNS = 256;
    private static final int MIN_SHARED_ENTRIES = 1 << 20;

    /** Long enough to bridge the gap between two passes; waking a sleeper costs about as much. */
    public static final long SPIN_NANOS = 200_000;

    /** Work in independent parts. {@code worker} is below the team's size and unique among running parts. */
    public interface Job {
        void run(int part, int worker);
    }

    /** Runs the jobs in place of the threads, for tests and studies of teams that are larger than the machine. */
    public interface StandIn {
        void run(Job job, int parts);
    }

    private final @Nullable StandIn standIn;
    private final int size;
    private final int cores = Runtime.getRuntime().availableProcessors();
    private final List<Thread> helpers = new ArrayList<>();
    private final AtomicBoolean busy = new AtomicBoolean();
    private final AtomicInteger unclaimed = new AtomicInteger();
    private final AtomicInteger unfinished = new AtomicInteger();

    /** A plain field, since the first use of an atomic one allocates, and the failure may be a full heap. */
    private volatile @Nullable Throwable failure;

    private volatile boolean closed;
    private volatile @Nullable Thread caller;

    // Published by the write to unclaimed, and read only after a successful claim.
    private @Nullable Job job;
    private int parts;

    public Workers(int threads) {
        this(threads, null);
    }

    public Workers(int threads, @Nullable StandIn standIn) {
        this.standIn = standIn;
        if (threads < 1 || threads > MAX_THREADS) {
            throw new IllegalArgumentException("threads must be from 1 to " + MAX_THREADS + ", not " + threads);
        }
        size = threads;
    }

    public static Workers of(Team team) {
        return (Workers) team;
    }

    /** Makes this the calling thread's team, and returns what undoes that. */
    public Runnable lend() {
        Workers before = LENT.get();
        LENT.set(this);
        return before == null ? LENT::remove : () -> LENT.set(before);
    }

    /** Returns the team that is lent to the calling thread, if any. */
    public static Optional<Workers> lent() {
        return Optional.ofNullable(LENT.get());
    }

    /** Returns the team for a layout: the one that is lent, if the entries are so many that waking it pays. */
    public static Workers forEntries(long entries) {
        return entries < MIN_SHARED_ENTRIES ? SINGLE : lent().orElse(SINGLE);
    }

    /** The number of threads that ever run: more than the cores would only take turns. */
    public int active() {
        return standIn != null ? size : Math.min(size, Math.max(2, cores));
    }

    @Override
    public int threads() {
        return size;
    }

    /** Runs parts 0 to {@code count − 1} and returns when all have ended. */
    public void run(int count, Job work) {
        if (closed && size > 1) {
            throw new IllegalStateException("the team is closed");
        }
        if (size == 1 || count <= 1 || !busy.compareAndSet(false, true)) {
            for (int part = 0; part < count; part++) {
                Simd.makeWay();
                work.run(part, 0);
            }
            return;
        }
        Throwable thrown;
        try {
            if (standIn == null) {
                share(work, count);
            } else {
                standIn.run(work, count);
            }
            thrown = failure;
        } finally {
            failure = null;
            job = null;
            busy.set(false);
        }
        if (thrown != null) {
            throw Workers.<RuntimeException>unchanged(thrown);
        }
    }

    /**
     * Throws what another thread has caught. It may be a checked exception, since other languages' lambdas throw those.
     */
    @SuppressWarnings("unchecked")
    public static <T extends Throwable> RuntimeException unchanged(Throwable thrown) throws T {
        throw (T) thrown;
    }

    /**
     * Runs a job for each of many small items, which are dealt out in runs. The job gets the item in place of a part.
     */
    public void runEach(int items, Job work) {
        int runs = Math.min(items, MAX_RUNS);
        run(runs, (part, worker) -> {
            int end = (int) ((long) items * (part + 1) / runs);
            for (int item = (int) ((long) items * part / runs); item < end; item++) {
                work.run(item, worker);
            }
        });
    }

    private void share(Job work, int count) {
        int wanted = Math.min(active(), count) - 1;
        while (helpers.size() < wanted) {
            startHelper();
        }
        job = work;
        parts = count;
        caller = Thread.currentThread();
        unfinished.set(count);
        unclaimed.set(count);
        for (int i = 0; i < wanted; i++) {
            LockSupport.unpark(helpers.get(i));
        }
        claimParts(0);
        boolean interrupted = false;
        long start = System.nanoTime();
        while (unfinished.get() > 0) {
            interrupted |= Thread.interrupted();
            pause(start);
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized void startHelper() {
        int worker = helpers.size() + 1;
        Thread thread = new Thread(() -> serve(worker), "elpis-worker-" + worker);
        thread.setDaemon(true);
        thread.start();
        helpers.add(thread);
    }

    private void serve(int worker) {
        while (!closed) {
            claimParts(worker);
            long start = System.nanoTime();
            // A stray interrupt would make every park return at once.
            while (unclaimed.get() == 0 && !closed && !Thread.interrupted()) {
                pause(start);
            }
        }
        Simd.leave();
    }

    private void pause(long since) {
        long waited = System.nanoTime() - since;
        if (cores == 1 || waited >= SPIN_NANOS) {
            LockSupport.park(this);
        } else if (waited < SPIN_NANOS / 10) {
            Thread.onSpinWait();
        } else {
            // The thread that this one waits for may be queued on the same core.
            Thread.yield();
        }
    }

    private void claimParts(int worker) {
        for (int left = unclaimed.get(); left > 0; left = unclaimed.get()) {
            if (!unclaimed.compareAndSet(left, left - 1)) {
                continue;
            }
            try {
                if (failure == null) {
                    Simd.makeWay();
                    Objects.requireNonNull(job).run(parts - left, worker);
                }
            } catch (Throwable thrown) {
                failure = failure == null ? thrown : failure;
            }
            if (unfinished.decrementAndGet() == 0 && worker != 0) {
                LockSupport.unpark(caller);
            }
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        helpers.forEach(LockSupport::unpark);
    }
}
