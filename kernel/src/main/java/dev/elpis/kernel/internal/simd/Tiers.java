package dev.elpis.kernel.internal.simd;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * Says which vector loops are fit for use. Until C2 has compiled one, it boxes every vector and is a hundred times slower than its
 * scalar twin. So work starts on the twin. Once a loop has had enough work to be worth compiling, a background thread calls the vector
 * loop on small arrays until it stops allocating, and then it takes over. Both give the same bits, so no result depends on when.
 */
final class Tiers {
    /** The entries that a twin handles in about the time that C2 needs for a loop. */
    private static final long WORTH_COMPILING = 4_000_000;

    /** A call costs about as much as this many entries. */
    private static final int CALL = 48;

    private static final int CALLS = 32;
    private static final long NAP_NANOS = 1_000_000;

    /** A loop that still allocates after this time stays scalar, until it has had as much work again. */
    private static final long PATIENCE_NANOS = 10_000_000_000L;

    /** Threads may lose each other's counts, which only delays a loop. */
    private final long[] work = new long[Long.SIZE];

    private final Set<Loop> waiting = EnumSet.noneOf(Loop.class);

    /** A bit for each loop: those in use, and those that need no more counting. */
    private volatile long ready;

    private volatile long requested;

    Tiers() {
        requested = Lanes.COUNT > 1 ? 0 : -1;
    }

    /** Makes tiers that never change, for tests. */
    Tiers(boolean vectors) {
        ready = vectors && Lanes.COUNT > 1 ? -1 : 0;
        requested = -1;
    }

    /** Returns whether the vector loop should handle these n entries. */
    boolean admits(Loop loop, int n) {
        long bit = 1L << loop.ordinal();
        if ((ready & bit) != 0) {
            return n > 0;
        }
        if ((requested & bit) == 0 && n > 0) {
            count(loop, n);
        }
        return false;
    }

    /** Returns how many of n entries the vector loop should handle: the whole vectors, or none. */
    int share(Loop loop, int n) {
        return admits(loop, n & -Lanes.COUNT) ? n & -Lanes.COUNT : 0;
    }

    private void count(Loop loop, int n) {
        work[loop.ordinal()] += n + (long) CALL;
        if (work[loop.ordinal()] >= WORTH_COMPILING) {
            request(loop);
        }
    }

    private synchronized void request(Loop loop) {
        if ((requested & 1L << loop.ordinal()) != 0) {
            return;
        }
        requested |= 1L << loop.ordinal();
        waiting.add(loop);
        if (waiting.size() == 1) {
            Thread thread = new Thread(null, this::exercise, "elpis-compile", 0, false);
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** Ends the wait for a loop, and returns whether any other is waiting. */
    private synchronized boolean settle(Loop loop, boolean compiled) {
        ready |= compiled ? 1L << loop.ordinal() : 0;
        requested &= compiled ? -1 : ~(1L << loop.ordinal());
        work[loop.ordinal()] = 0;
        waiting.remove(loop);
        return !waiting.isEmpty();
    }

    private synchronized List<Loop> waiting() {
        return List.copyOf(waiting);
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
        long began = System.nanoTime();
        while (true) {
            for (Loop loop : waiting()) {
                Runnable once = loop.exercise(a, out, floats, tile, rows);
                long before = allocated.getAsLong();
                for (int call = 0; call < CALLS; call++) {
                    once.run();
                }

                boolean compiled = allocated.getAsLong() - before < CALLS * Long.BYTES;
                if (compiled || System.nanoTime() - began > PATIENCE_NANOS) {
                    began = System.nanoTime();
                    if (!settle(loop, compiled)) {
                        return;
                    }
                }
            }
            LockSupport.parkNanos(NAP_NANOS);
        }
    }
}
