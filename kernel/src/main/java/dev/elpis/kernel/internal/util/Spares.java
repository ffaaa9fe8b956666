package dev.elpis.kernel.internal.util;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * The few large arrays that one scope of a workspace takes over from the scope before it. Each is handed out once. Not
 * thread-safe.
 */
public final class Spares {
    /** For a solve outside any scope, which allocates everything. */
    public static final Spares NONE = new Spares(List.of());

    /** One solve needs no more. A scope around many solves must not keep the arrays of them all. */
    private static final int MAX_KEPT = 12;

    /** From so many numbers on, the team shares the clearing of fresh memory. */
    private static final int MIN_SHARED = 1 << 16;

    private record Spare(String use, int[] shape, Object array) {}

    private final List<Spare> free;
    private final List<Spare> taken = new ArrayList<>();
    private volatile boolean ended;

    private Spares(List<Spare> free) {
        this.free = free;
    }

    /** Ends this scope, and returns the next, which has the arrays that this one took. */
    public Spares next() {
        ended = this != NONE;
        Spares next = new Spares(new ArrayList<>(taken));
        taken.clear();
        if (ended) {
            free.clear();
        }
        return next;
    }

    public boolean hasEnded() {
        return ended;
    }

    /** Returns the last scope's array of this use and shape, with whatever it holds, or else a new one. */
    @SuppressWarnings("unchecked")
    public <T> T take(String use, Supplier<T> maker, int... shape) {
        if (this == NONE || taken.size() == MAX_KEPT) {
            return maker.get();
        }
        for (int k = 0; k < free.size(); k++) {
            if (free.get(k).use.equals(use) && Arrays.equals(free.get(k).shape, shape)) {
                taken.add(free.get(k));
                return (T) free.remove(k).array;
            }
        }
        // The old shape must not take room beside the new one.
        free.removeIf(spare -> spare.use.equals(use));
        T array = maker.get();
        taken.add(new Spare(use, shape, array));
        return array;
    }

    /** Lets go of what was taken for a use, which the solve has given up. */
    public void drop(String use) {
        taken.removeIf(spare -> spare.use.equals(use));
    }

    /** Returns a vector of n sums for each shard. They must be cleared before they are used. */
    public double[][] sums(int shards, int n, Workers team) {
        return shards <= 1 ? new double[shards][n] : take("sums", () -> zeros(shards, n, team), shards, n);
    }

    /**
     * Returns new vectors. The team makes long ones, so that no one thread clears them all and keeps them in its cache.
     */
    public static double[][] zeros(int rows, int n, Workers team) {
        double[][] array = new double[rows][];
        ((long) rows * n < MIN_SHARED ? Workers.SINGLE : team).run(rows, (row, worker) -> array[row] = new double[n]);
        return array;
    }
}
