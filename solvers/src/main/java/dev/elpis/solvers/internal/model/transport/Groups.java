package dev.elpis.solvers.internal.model.transport;

import java.util.stream.IntStream;

/** Disjoint sets of zones. */
final class Groups {
    private final int[] parents;

    Groups(int zones) {
        parents = IntStream.range(0, zones).toArray();
    }

    /** Returns the zone that stands for a zone's group. */
    int of(int zone) {
        int at = zone;
        while (parents[at] != at) {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        return at;
    }

    /** Returns whether the two were apart. */
    boolean join(int one, int other) {
        int first = of(one);
        int second = of(other);
        parents[first] = second;
        return first != second;
    }
}
