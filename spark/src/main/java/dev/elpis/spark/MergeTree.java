package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Merges values in the order of a binary tree over their keys: two that differ only in low bits meet first. A run of
 * keys with a common prefix is one branch of it, so the result has the same bits however such runs are dealt out to
 * tasks.
 */
final class MergeTree<T> {
    /** The low bits of a key count the chunks of a partition. */
    private static final int CHUNK_BITS = 24;

    private record Node<T>(long key, T value) {}

    private final BinaryOperator<T> merge;
    private final List<Node<T>> open = new ArrayList<>();

    MergeTree(BinaryOperator<T> merge) {
        this.merge = merge;
    }

    /**
     * Returns the key of a partition's first chunk. The keys are spread evenly, so that each branch holds half of the
     * partitions.
     */
    static long firstKey(int partition, int partitions) {
        return (partition * 2L * Integer.highestOneBit(partitions) / partitions) << CHUNK_BITS;
    }

    /** Returns the key of the first chunk of a chunk's partition. */
    static long firstKey(long key) {
        return key >> CHUNK_BITS << CHUNK_BITS;
    }

    /**
     * Cuts ascending keys into branches that weigh at most so much, or have one key. Returns each key's branch, counted
     * from 0.
     */
    static int[] branches(long[] keys, long[] weights, double most) {
        int[] branches = new int[keys.length];
        cut(keys, weights, most, 0, keys.length, branches);
        Indices.accumulate(branches);
        return branches;
    }

    /** Returns the first key of each branch. */
    static long[] firstKeys(long[] keys, long[] weights, double most) {
        int[] branches = branches(keys, weights, most);
        int[] firsts = Indices.where(keys.length, k -> k == 0 || branches[k] != branches[k - 1]);
        return Arrays.stream(firsts).mapToLong(k -> keys[k]).toArray();
    }

    private static void cut(long[] keys, long[] weights, double most, int from, int to, int[] starts) {
        if (to - from > 1 && Arrays.stream(weights, from, to).sum() > most) {
            long bit = Long.highestOneBit(keys[from] ^ keys[to - 1]);
            int middle = from + Indices.first(to - from, k -> (keys[from + k] & bit) != 0);
            starts[middle] = 1;
            cut(keys, weights, most, from, middle, starts);
            cut(keys, weights, most, middle, to, starts);
        }
    }

    /** Keys must come in ascending order. */
    void add(long key, T value) {
        closeBelow(open.isEmpty() ? 0 : Long.highestOneBit(key ^ open.get(open.size() - 1).key));
        open.add(new Node<>(key, value));
    }

    private void closeBelow(long bit) {
        for (int last = open.size() - 1; last > 0 && (open.get(last).key ^ open.get(last - 1).key) < bit; last--) {
            T right = open.remove(last).value;
            Node<T> left = open.get(last - 1);
            open.set(last - 1, new Node<>(left.key, merge.apply(left.value, right)));
        }
    }

    /** Returns null if nothing was added. */
    @Nullable
    T result() {
        closeBelow(Long.MAX_VALUE);
        return open.isEmpty() ? null : open.get(0).value;
    }
}
