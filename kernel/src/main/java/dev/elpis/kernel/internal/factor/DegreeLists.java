package dev.elpis.kernel.internal.factor;

import java.util.Arrays;

/** Nodes in doubly linked lists by their degree, so that one of least degree is found at once. */
final class DegreeLists {
    private final int[] heads;
    private final int[] next;
    /** The node before, or for the head of a list −1 less its degree. */
    private final int[] previous;

    private int least;

    DegreeLists(int size) {
        heads = new int[size + 1];
        next = new int[size];
        previous = new int[size];
        Arrays.fill(heads, -1);
    }

    void add(int node, int degree) {
        next[node] = heads[degree];
        if (next[node] >= 0) {
            previous[next[node]] = node;
        }
        previous[node] = -1 - degree;
        heads[degree] = node;
        least = Math.min(least, degree);
    }

    void remove(int node) {
        if (next[node] >= 0) {
            previous[next[node]] = previous[node];
        }
        if (previous[node] >= 0) {
            next[previous[node]] = next[node];
        } else {
            heads[-1 - previous[node]] = next[node];
        }
    }

    /** Removes and returns a node of least degree. There must be one. */
    int removeLeast() {
        while (heads[least] < 0) {
            least++;
        }
        int node = heads[least];
        remove(node);
        return node;
    }
}
