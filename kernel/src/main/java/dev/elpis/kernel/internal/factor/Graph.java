package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** Finds which lines share a short vector, and so an entry of the matrix. */
final class Graph {
    /** Stands in for the neighbours of a dense line. It is told from an empty list by identity. */
    static final int[] UNLISTED = {};

    /** A line is dense if it has this many times the average number of neighbours, and this many times √n. */
    private static final double DENSE = 10;

    private final TermList terms;
    private final int size;
    /** The short vectors that have an entry in each line. */
    private final int[] starts;

    private final int[] members;

    private Graph(TermList terms, int size, boolean bordered) {
        this.terms = terms;
        this.size = size;
        int listed = bordered ? size - 1 : size;
        starts = new int[size + 2];
        for (int line : terms.lines) {
            starts[line + 2] += line < listed ? 1 : 0;
        }
        for (int line = 2; line < starts.length; line++) {
            starts[line] += starts[line - 1];
        }
        members = new int[starts[size + 1]];
        for (int term = 0; term < terms.count(); term++) {
            int member = terms.isShort(term) ? term : -1;
            for (int k = terms.starts[term]; k < terms.starts[term + 1]; k++) {
                if (terms.lines[k] < listed) {
                    members[starts[terms.lines[k] + 1]++] = member;
                }
            }
        }
    }

    /**
     * Returns each line's neighbours, or {@link #UNLISTED} for a dense line, which is eliminated last whatever its neighbours are. If
     * the lists would have more than {@code maxEntries} in all, every line counts as dense.
     */
    static int[][] of(TermList terms, int size, boolean bordered, double maxEntries, Workers team) {
        Graph graph = new Graph(terms, size, bordered);
        int[][] neighbours = new int[size][];
        Arrays.fill(neighbours, UNLISTED);
        int listed = bordered ? size - 1 : size;
        AtomicLong entries = new AtomicLong();
        int[][] marks = new int[team.active()][size];
        int[][] found = new int[team.active()][size];
        team.runEach(
                (line, worker) -> {
                    int count = entries.get() > maxEntries ? -1 : graph.scan(line, marks[worker], found[worker]);
                    if (count >= 0) {
                        neighbours[line] = Arrays.copyOf(found[worker], count);
                        entries.addAndGet(count);
                    }
                },
                listed);
        double most =
                entries.get() > maxEntries ? -1 : DENSE * Math.max(Math.sqrt(size), (double) entries.get() / size);
        for (int line = 0; line < size; line++) {
            if (neighbours[line].length > most) {
                neighbours[line] = UNLISTED;
            }
        }
        return neighbours;
    }

    /** Collects a line's neighbours and returns their number, or −1 as soon as they are a third of all lines. */
    private int scan(int line, int[] marks, int[] found) {
        int count = 0;
        marks[line] = line + 1;
        for (int at = starts[line]; at < starts[line + 1]; at++) {
            int term = members[at];
            if (term < 0) {
                continue;
            }
            for (int k = terms.starts[term]; k < terms.starts[term + 1]; k++) {
                int other = terms.lines[k];
                if (marks[other] != line + 1) {
                    marks[other] = line + 1;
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
