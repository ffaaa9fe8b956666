package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/** Sorts the columns of a block so that those with the same frequent rows become neighbours. */
final class ColumnOrder {
    /**
     * A column's key is the sum of its rows' weights. They fall so steeply with a row's rank that the order is nearly
     * lexicographic.
     */
    private static final double[] WEIGHTS = Vectors.of(2048, rank -> StrictMath.pow(1 + rank / 4.0, -5));

    /** Keys are compared from this bit up, in digits of this many bits. The column's number lies below. */
    private static final int LOW_BIT = 24;

    private static final int DIGIT = 10;

    private final double[] weights;
    private final RowCounts rows;

    ColumnOrder(int height) {
        weights = new double[height];
        rows = new RowCounts(height);
    }

    /** Returns the columns, counted from {@code from}, in their new order. */
    char[] of(Stage stage, int from, int to) {
        for (int k = stage.starts[from]; k < stage.starts[to]; k++) {
            rows.add(stage.rows[k]);
        }
        char[] frequent = rows.descending();
        rows.clear();
        for (int rank = 0; rank < Math.min(frequent.length, WEIGHTS.length); rank++) {
            weights[frequent[rank]] = WEIGHTS[rank];
        }
        long[] keys = new long[to - from];
        for (int j = 0, k = stage.starts[from]; j < keys.length; j++) {
            double key = 0;
            for (int end = stage.starts[from + j + 1]; end - k > 0; k++) {
                key += weights[stage.rows[k]];
            }
            keys[j] = Double.doubleToRawLongBits(key) & -1L << LOW_BIT | j;
        }
        for (int row : frequent) {
            weights[row] = 0;
        }
        long[] sorted = sort(keys);
        char[] order = new char[keys.length];
        for (int j = 0; j < order.length; j++) {
            order[j] = (char) sorted[j];
        }
        return order;
    }

    /** A radix sort, since comparisons of these keys cannot be predicted. */
    private static long[] sort(long[] unsorted) {
        long[] keys = unsorted;
        long[] other = new long[keys.length];
        int[] next = new int[(1 << DIGIT) + 1];
        for (int bit = LOW_BIT; bit < Long.SIZE; bit += DIGIT) {
            Arrays.fill(next, 0);
            for (long key : keys) {
                next[((int) (key >>> bit) & (1 << DIGIT) - 1) + 1]++;
            }
            Indices.accumulate(next);
            for (long key : keys) {
                other[next[(int) (key >>> bit) & (1 << DIGIT) - 1]++] = key;
            }
            long[] done = other;
            other = keys;
            keys = done;
        }
        return keys;
    }
}
