package dev.elpis.kernel.internal.util;

import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Arrays that are used again from one solve to the next. While a thread has an arena open, the factories here hand out its arrays, which all
 * return when it is closed. Otherwise they allocate. Not thread-safe.
 */
public final class Arena {
    private static final ThreadLocal<@Nullable Arena> OPEN = new ThreadLocal<>();

    /** A problem of one shape needs few lengths. Any beyond these are allocated, so that the search stays short. */
    private static final int MAX_SHELVES = 48;

    private static final int MIN_SHARED = 1 << 16;

    /** The arrays of one type and length, of which the first few are in use. */
    private static final class Shelf {
        final Class<?> type;
        final int length;
        Object[] arrays = {};
        int size;
        int used;

        Shelf(Class<?> type, int length) {
            this.type = type;
            this.length = length;
        }
    }

    /** The time for which an arena's arrays are lent. */
    public static final class Lease {
        public static final Lease FOR_EVER = new Lease();
        private volatile boolean ended;

        /** Refuses the use of something whose arrays have gone back to their arena. */
        public void check(String what) {
            if (ended) {
                throw new IllegalStateException("this " + what
                        + " was made in a workspace's scope, which is closed; copy what you need before closing it");
            }
        }
    }

    private final Shelf[] shelves = new Shelf[MAX_SHELVES];
    private int count;
    private Lease lease = Lease.FOR_EVER;
    private boolean paused;
    private final AtomicBoolean taken = new AtomicBoolean();
    private @Nullable Arena outer;

    public void open() {
        if (!taken.compareAndSet(false, true)) {
            throw new IllegalStateException("the workspace is in use; each thread needs its own");
        }
        outer = OPEN.get();
        lease = new Lease();
        OPEN.set(this);
    }

    /** Takes the arrays back, and drops those that were not asked for. */
    public void close() {
        if (OPEN.get() != this) {
            return;
        }
        OPEN.set(outer);
        outer = null;
        lease.ended = true;
        int kept = 0;
        for (int k = 0; k < count; k++) {
            Shelf shelf = shelves[k];
            shelves[k] = null;
            if (shelf.used > 0) {
                shelf.used = 0;
                shelves[kept++] = shelf;
            }
        }
        count = kept;
        taken.set(false);
    }

    /** Runs work that may ask for arrays again and again, which an arena would all have to keep. */
    public static <T> T outside(Supplier<T> work) {
        Arena arena = current();
        if (arena == null) {
            return work.get();
        }
        arena.paused = true;
        try {
            return work.get();
        } finally {
            arena.paused = false;
        }
    }

    /** Runs work whose problems and results outlive any arena that is open. */
    public static void without(Runnable work) {
        Arena arena = OPEN.get();
        OPEN.set(null);
        try {
            work.run();
        } finally {
            OPEN.set(arena);
        }
    }

    private static @Nullable Arena current() {
        Arena arena = OPEN.get();
        return arena == null || arena.paused ? null : arena;
    }

    public static boolean isOpen() {
        return current() != null;
    }

    public static Lease lease() {
        Arena arena = OPEN.get();
        return arena == null ? Lease.FOR_EVER : arena.lease;
    }

    /** Returns n zeros. */
    public static double[] doubles(int n) {
        Arena arena = current();
        if (arena == null) {
            return new double[n];
        }
        double[] array = (double[]) arena.take(double.class, n);
        Arrays.fill(array, 0);
        return array;
    }

    /** Returns the entries from {@code from} to before {@code to}, with zeros for any beyond the end. */
    public static double[] copy(double[] values, int from, int to) {
        double[] copy = doubles(to - from);
        System.arraycopy(values, from, copy, 0, Math.min(to, values.length) - from);
        return copy;
    }

    public static double[] copy(double[] values) {
        return copy(values, 0, values.length);
    }

    /** Returns a copy for something that may have been made before the open arena was, and would then outlive its arrays. */
    public static double[] copy(double[] values, Lease owner) {
        return owner == lease() ? copy(values) : values.clone();
    }

    public static double[][] doubles(int rows, int n) {
        double[][] array = array(double[].class, rows);
        for (int i = 0; i < rows; i++) {
            array[i] = doubles(n);
        }
        return array;
    }

    /** The same for the vectors of shards. Without an arena, the team makes them, so that no one thread clears them all and keeps them in its cache. */
    public static double[][] doubles(int rows, int n, Workers team) {
        if (isOpen() || (long) rows * n < MIN_SHARED) {
            return doubles(rows, n);
        }
        double[][] array = new double[rows][];
        team.run((row, worker) -> array[row] = new double[n], rows);
        return array;
    }

    /** Returns an array that may hold anything, such as an {@code int[]} for {@code int.class}. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public static <A> A array(Class<?> type, int n) {
        Arena arena = current();
        return (A) (arena == null ? Array.newInstance(type, n) : arena.take(type, n));
    }

    private Object take(Class<?> type, int n) {
        int k = 0;
        while (k < count && (shelves[k].length != n || shelves[k].type != type)) {
            k++;
        }
        if (k == MAX_SHELVES) {
            return Array.newInstance(type, n);
        }
        if (k == count) {
            shelves[count++] = new Shelf(type, n);
        }
        Shelf shelf = shelves[k];
        if (shelf.used == shelf.size) {
            shelf.arrays =
                    shelf.size < shelf.arrays.length ? shelf.arrays : Arrays.copyOf(shelf.arrays, 2 * shelf.size + 4);
            shelf.arrays[shelf.size] = Array.newInstance(type, n);
            shelf.size++;
        }
        return shelf.arrays[shelf.used++];
    }
}
