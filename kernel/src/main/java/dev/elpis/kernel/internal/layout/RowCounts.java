package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.util.Indices;

/** How often each row occurs in some list. Its work grows with the list, and not with the rows of the matrix. */
final class RowCounts {
    final int[] counts;
    private final int[] seen;
    private int size;

    RowCounts(int height) {
        counts = new int[height];
        seen = new int[height + 1];
    }

    void add(int row) {
        seen[size] = row;
        size += counts[row]++ - 1 >>> 31;
    }

    /** Returns the rows that occur, the most frequent first. */
    char[] descending() {
        int top = 0;
        for (int k = 0; k < size; k++) {
            top = Math.max(top, counts[seen[k]]);
        }
        int[] next = new int[top + 1];
        for (int k = 0; k < size; k++) {
            next[top - counts[seen[k]] + 1]++;
        }
        Indices.accumulate(next);
        char[] sorted = new char[size];
        for (int k = 0; k < size; k++) {
            sorted[next[top - counts[seen[k]]]++] = (char) seen[k];
        }
        return sorted;
    }

    void clear() {
        for (; size > 0; size--) {
            counts[seen[size - 1]] = 0;
        }
    }
}
