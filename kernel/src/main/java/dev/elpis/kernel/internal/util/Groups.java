package dev.elpis.kernel.internal.util;

import java.util.stream.IntStream;

/** Disjoint sets of indices. */
public final class Groups {
    private final int[] parents;

    public Groups(int count) {
        parents = IntStream.range(0, count).toArray();
    }

    /** Returns the member that stands for a member's group. */
    public int of(int member) {
        int at = member;
        while (parents[at] != at) {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        return at;
    }

    /** Returns whether the two were apart. */
    public boolean join(int one, int other) {
        int first = of(one);
        int second = of(other);
        parents[first] = second;
        return first != second;
    }
}
