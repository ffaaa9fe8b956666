package dev.elpis.kernel.internal.factor;

import java.util.Arrays;

/** Lines in doubly linked lists by their degree, so that one of least degree is found at once. */
final class DegreeLists {
    private final int[] heads;
    private final int[] next;
    /** The line before, or for the head of a list −1 less its degree. */
    private final int[] previous;

    private int least;

    DegreeLists(int size) {
        heads = new int[size + 1];
        next = new int[size];
        previous = new int[size];
        Arrays.fill(heads, -1);
    }

    void add(int line, int degree) {
        next[line] = heads[degree];
        if (next[line] >= 0) {
            previous[next[line]] = line;
        }
        previous[line] = -1 - degree;
        heads[degree] = line;
        least = Math.min(least, degree);
    }

    void remove(int line) {
        if (next[line] >= 0) {
            previous[next[line]] = previous[line];
        }
        if (previous[line] >= 0) {
            next[previous[line]] = next[line];
        } else {
            heads[-1 - previous[line]] = next[line];
        }
    }

    /** Removes and returns a line of least degree. There must be one. */
    int removeLeast() {
        while (heads[least] < 0) {
            least++;
        }
        int line = heads[least];
        remove(line);
        return line;
    }
}
