package dev.elpis.kernel.internal.simd;

import com.sun.management.ThreadMXBean;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * Says which vector loops are fit for use. Until C2 has compiled one, it boxes every vector and is a hundred times
 * slower than its scalar twin. So work starts on the twin. Once a loop has had enough work to be worth compiling, a
 * background thread calls the vector loop on small arrays until it stops allocating, and then it takes over. Both give
 * the same bits, so no result depends on when.
 *
 * <p>A set of loops is a long with a bit for each.
 */
final class Tiers {
    static final long ALL = (1L << Loop.values().length) - 1;

    /** The entries that a twin handles in about the time that C2 needs for a loop. */
    private static final long WORTH_COMPILING = 4_000_000;

    /** A call costs about as much as this many entries. */
    private static final int CALL = 48;

    /** A scalar loop over fewer entries is over before a vector loop has begun and its lanes have been gathered. */
    static final int SHORT = 17;

    private static final int CALLS = 32;

    /** Only so many of the busiest loops are exercised at a time. */
    private static final int AT_ONCE = 2;

    private static final long NAP_NANOS = 1_000_000;

    /**
     * A loop that still allocates after this time stays scalar, until it has had as much work again. Nobody makes way
     * for longer.
     */
    private static final long PATIENCE_NANOS = 10_000_000_000L;

    /** The compiler counts as idle after a span of this length in which it has worked for less than a quarter. */
    private static final long SPAN_MILLIS = 400;

    /** A thread that has had to wait for a core sleeps this many times as long, but no longer than this. */
    private static final int COURTESY = 5;

    private static final long MAX_COURTESY_NANOS = 50_000_000;

    /** Threads may lose each other's counts, which only delays a loop. */
    private final long[] work = new long[Long.SIZE];

    private final int cores = Runtime.getRuntime().availableProcessors();

    /** The loops that are in use, those that need no more counting, and those that are being exercised. */
    private volatile long ready;

    private volatile long requested;
    private volatile long waiting;

    /** Whether the background thread runs. */
    private volatile boolean compiling;

    /** A bit for each thread that has been at work, or −1 once a crowd of them has seen the compiler idle. */
    private volatile long crowd;

    Tiers() {
        requested = Lanes.COUNT > 1 ? 0 : ALL;
    }

    /** Makes tiers that never change, for tests. */
    Tiers(boolean vectors) {
        ready = vectors && Lanes.COUNT > 1 ? ALL : 0;
        requested = ALL;
    }

    /** Returns whether the vector loop should handle these n entries. */
    boolean admits(Loop loop, int n) {
        if ((ready & loop.bit) != 0) {
            return n > 0;
        }
        if ((requested & loop.bit) == 0 && n > 0) {
            count(loop, n);
        }
        return false;
    }

    /** Returns how many of n entries the vector loop should handle: the whole vectors, or none. */
    int share(Loop loop, int n) {
        return n >= SHORT && admits(loop, n & -Lanes.COUNT) ? n & -Lanes.COUNT : 0;
    }

    private void count(Loop loop, int n) {
        work[loop.ordinal()] += n + (long) CALL;
        if (work[loop.ordinal()] >= WORTH_COMPILING) {
            request(loop.bit);
        }
    }

    /**
     * Beside more busy threads than cores, the compiler would get a sliver of one, and take half a minute. So until it
     * is idle, those threads make way.
     *
     * <p>The loops do not call this themselves, because C2 would compile all their callers again when the outcome
     * changed.
     */
    void makeWay() {
        long seen = crowd;
        if (seen == -1) {
            return;
        }
        long all = seen | 1L << Thread.currentThread().hashCode();
        if (all != seen) {
            join(all);
        }
        if (compiling && Long.bitCount(all) > cores) {
            long began = System.nanoTime();
            Thread.yield();
            long lost = System.nanoTime() - began;
            if (lost > NAP_NANOS / 5) {
                LockSupport.parkNanos(Math.min(COURTESY * lost, MAX_COURTESY_NANOS));
            }
        }
    }

    /** Each solve may start helpers of its own. Those of one solve after another are no crowd. */
    synchronized void leave() {
        crowd = crowd == -1 ? -1 : crowd & ~(1L << Thread.currentThread().hashCode());
    }

    private synchronized void join(long threads) {
        crowd |= threads;
        if (crowd != -1 && Long.bitCount(crowd) > cores && ready != 0) {
            request(0);
        }
    }

    int inUse() {
        return Long.bitCount(ready);
    }

    /** Returns when no loop is being exercised, or when the thread is interrupted. */
    void await() {
        while (waiting != 0 && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(NAP_NANOS);
        }
    }

    /** Has loops compiled, and does not wait. */
    synchronized void request(long loops) {
        waiting |= loops & ~requested;
        requested |= loops;
        if (!compiling && (waiting != 0 || loops == 0)) {
            crowd = crowd == -1 ? 0 : crowd;
            try {
                Thread thread = new Thread(null, this::compile, "elpis-compile", 0, false);
                thread.setDaemon(true);
                thread.start();
                compiling = true;
            } catch (OutOfMemoryError full) {
                end(waiting, false);
            }
        }
    }

    /** Ends the exercise of some loops. One that is not compiled is tried again when it has had as much work again. */
    private synchronized void end(long loops, boolean compiled) {
        ready |= compiled ? loops : 0;
        requested &= compiled ? ALL : ~loops;
        waiting &= ~loops;
        for (int loop = 0; loop < work.length; loop++) {
            work[loop] = !compiled && (loops >> loop & 1) != 0 ? 0 : work[loop];
        }
    }

    /** Returns whether the background thread may end. */
    private synchronized boolean retire(boolean failed) {
        end(failed ? waiting : 0, false);
        compiling = waiting != 0;
        crowd = !compiling && Long.bitCount(crowd) > cores ? -1 : crowd;
        return !compiling;
    }

    private void compile() {
        try {
            do {
                exercise();
                awaitIdleCompiler();
            } while (!retire(false));
        } catch (OutOfMemoryError | LinkageError full) {
            // The host has trouble of its own, and the twins still work.
            retire(true);
        }
    }

    /** The loops' callers are compiled next, and need a core as much. */
    private void awaitIdleCompiler() {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        long began = System.nanoTime();
        for (long before = -SPAN_MILLIS; waiting == 0 && System.nanoTime() - began < PATIENCE_NANOS; ) {
            long worked = compiler.isCompilationTimeMonitoringSupported() ? compiler.getTotalCompilationTime() : 0;
            if (worked - before < SPAN_MILLIS / 4) {
                return;
            }
            before = worked;
            for (int naps = 0; naps < SPAN_MILLIS / 10 && waiting == 0; naps++) {
                LockSupport.parkNanos(10 * NAP_NANOS);
            }
        }
    }

    private void exercise() {
        double[] a = new double[Loop.ROWS * Loop.LENGTH];
        double[] out = new double[a.length];
        float[] floats = new float[a.length];
        double[][] tile = new double[16][16];
        int[] rows = new int[Loop.ROWS];
        // On a JVM that does not count, every loop passes as compiled.
        LongSupplier allocated = ManagementFactory.getThreadMXBean() instanceof ThreadMXBean bean
                        && bean.isThreadAllocatedMemorySupported()
                ? bean::getCurrentThreadAllocatedBytes
                : () -> 0;
        for (long began = System.nanoTime(); waiting != 0; LockSupport.parkNanos(NAP_NANOS)) {
            for (Loop loop : busiest()) {
                Runnable once = loop.exercise(a, out, floats, tile, rows);
                long before = allocated.getAsLong();
                for (int call = 0; call < CALLS; call++) {
                    once.run();
                }
                boolean compiled = allocated.getAsLong() - before < CALLS * Long.BYTES;
                if (compiled || System.nanoTime() - began > PATIENCE_NANOS) {

                    began = System.nanoTime();
                    end(loop.bit, compiled);
                }
            }
        }
    }

    /** If no loop that waits has had any work, no solve is held up, and all at once is quickest. */
    private List<Loop> busiest() {
        long[] counts = work.clone();
        List<Loop> loops = new ArrayList<>(List.of(Loop.values()));
        loops.removeIf(loop -> (waiting & loop.bit) == 0);
        loops.sort((one, other) -> Long.compare(counts[other.ordinal()], counts[one.ordinal()]));
        return loops.isEmpty() || counts[loops.get(0).ordinal()] == 0
                ? loops
                : loops.subList(0, Math.min(AT_ONCE, loops.size()));
    }
}
