package dev.elpis.kernel.internal.factor;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A node stands for a row of the matrix to factor. This finds which nodes share a short vector, and so an entry of the
 * matrix.
 */
final class Graph {
    /** Stands in for the neighbours of a dense node. It is told from an empty list by identity. */
    static final int[] UNLISTED = {};

    /** A node is dense if it has this many times the average number of neighbours, and this many times √n. */
    private static final double DENSE = 10;

    private final TermList terms;
    private final int size;
    /** The short vectors that have an entry in each node. */
    private final int[] starts;

    private final int[] members;

    private Graph(TermList terms, int size, boolean bordered) {
        this.terms = terms;
        this.size = size;
        int listed = bordered ? size - 1 : size;
        starts = new int[size + 2];
        for (int node : terms.nodes) {
            starts[node + 2] += node < listed ? 1 : 0;
        }
        for (int node = 2; node < starts.length; node++) {
            starts[node] += starts[node - 1];
        }
        members = new int[starts[size + 1]];
        for (int term = 0; term < terms.count(); term++) {
            int member = terms.isShort(term) ? term : -1;
            for (int k = terms.starts[term]; k < terms.starts[term + 1]; k++) {
                if (terms.nodes[k] < listed) {
                    members[starts[terms.nodes[k] + 1]++] = member;
                }
            }
        }
    }

    /**
     * Returns each node's neighbours, or {@link #UNLISTED} for a dense node, which is eliminated last whatever its
     * neighbours are. If the lists would have more than {@code maxEntries} in all, every node counts as dense.
     */
    static int[][] of(TermList terms, int size, boolean bordered, double maxEntries, Equations equations) {
        Graph graph = new Graph(terms, size, bordered);
        int[][] neighbours = new int[size][];
        Arrays.fill(neighbours, UNLISTED);
        int listed = bordered ? size - 1 : size;
        AtomicLong entries = new AtomicLong();
        int[][] marks = new int[equations.team().active()][size];
        int[][] found = new int[marks.length][size];
        equations.runEach(listed, (node, worker) -> {
            int count = entries.get() > maxEntries ? -1 : graph.scan(node, marks[worker], found[worker]);
            if (count >= 0) {
                neighbours[node] = Arrays.copyOf(found[worker], count);
                entries.addAndGet(count);
            }
        });
        double most =
                entries.get() > maxEntries ? -1 : DENSE * Math.max(Math.sqrt(size), (double) entries.get() / size);
        for (int node = 0; node < size; node++) {
            if (neighbours[node].length > most) {
                neighbours[node] = UNLISTED;
            }
        }
        return neighbours;
    }

    /** Collects a node's neighbours and returns their number, or −1 as soon as they are a third of all nodes. */
    private int scan(int node, int[] marks, int[] found) {
        int count = 0;
        marks[node] = node + 1;
        for (int at = starts[node]; at < starts[node + 1]; at++) {
            int term = members[at];
            if (term < 0) {
                continue;
            }
            for (int k = terms.starts[term], end = terms.starts[term + 1]; end - k > 0; k++) {
                int other = terms.nodes[k];
                if (marks[other] != node + 1) {
                    marks[other] = node + 1;
                    found[count++] = other;
                }
            }
            if (count > size / 3 + DENSE) {
                return -1;
            }
        }
        return count;
    }
}
