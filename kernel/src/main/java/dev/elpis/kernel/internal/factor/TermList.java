package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.util.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** All sparse vectors of the equations in one list: the oracle's, and after them the coupling's. */
final class TermList {
    /**
     * A few vectors that are this many times as long as the average are kept out of the factor, which they would fill.
     */
    private static final double LONG = 8;

    private static final int MAX_LONG = 64;

    int[] starts;
    /** Each entry's node. The factor later sorts each short vector, and replaces its nodes by places in a front. */
    int[] nodes;

    double[] values;

    /** Once the list is grouped, the number of the vector at each place. */
    int[] numbers = {};

    /** The reverse. From then on, {@link #starts} goes by places. */
    int[] places = {};

    final int firstCoupled;
    /** The long vectors, in ascending order. */
    final int[] longOnes;

    TermList(List<CompressedColumns> oracle, Equations equations, int size) {
        List<CompressedColumns> runs = new ArrayList<>(oracle);
        firstCoupled = oracle.stream().mapToInt(run -> run.starts().length - 1).sum();
        equations.coupling().addTo((weight, rows, byRow) -> {
            int[] own = Indices.map(rows, row -> equations.positions()[row]);
            runs.add(new CompressedColumns(new int[] {0, rows.length}, own, new double[rows.length]));
        });
        starts = new int[firstCoupled + runs.size() - oracle.size() + 1];
        nodes = new int[runs.stream().mapToInt(CompressedColumns::entries).sum()];
        values = new double[nodes.length];
        int term = 0;
        for (CompressedColumns run : runs) {
            int offset = starts[term];
            for (int j = 1; j < run.starts().length; j++) {
                starts[++term] = offset + run.starts()[j];
            }
            System.arraycopy(run.rows(), 0, nodes, offset, starts[term] - offset);
            System.arraycopy(run.values(), 0, values, offset, starts[term] - offset);
        }
        double least = Math.max(2 * Math.sqrt(size), LONG * nodes.length / Math.max(1, count()));
        int[] longest = Indices.descending(Indices.where(count(), e -> length(e) > least), this::length);
        longOnes = Arrays.stream(longest).limit(MAX_LONG).sorted().toArray();
    }

    int count() {
        return starts.length - 1;
    }

    int length(int term) {
        return starts[term + 1] - starts[term];
    }

    /** Returns whether a vector has entries off the diagonal that belong in the factor. */
    boolean isShort(int term) {
        return length(term) > 1 && (longOnes.length == 0 || Arrays.binarySearch(longOnes, term) < 0);
    }

    /**
     * Moves the short vectors into groups, so that a front reads its own as one stream. All others come last. Returns
     * the place at which each group starts.
     */
    int[] group(int groups, IntUnaryOperator groupOf) {
        int[] keys = Indices.of(count(), term -> isShort(term) ? groupOf.applyAsInt(term) : groups);
        int[] next = new int[groups + 3];
        for (int key : keys) {
            next[key + 2]++;
        }
        Indices.accumulate(next);
        places = new int[keys.length];
        numbers = new int[keys.length];
        int[] newStarts = new int[starts.length];
        for (int term = 0; term < keys.length; term++) {
            places[term] = next[keys[term] + 1]++;
            numbers[places[term]] = term;
            newStarts[places[term] + 1] = length(term);
        }
        Indices.accumulate(newStarts);
        int[] newNodes = new int[nodes.length];
        double[] newValues = new double[nodes.length];
        for (int term = 0; term < keys.length; term++) {
            for (int k = starts[term], end = starts[term + 1], at = newStarts[places[term]]; end - k > 0; k++, at++) {
                newNodes[at] = nodes[k];
                newValues[at] = values[k];
            }
        }
        starts = newStarts;
        nodes = newNodes;
        values = newValues;
        return next;
    }

    /** Renames the nodes of a vector, and sorts its entries by the new names. */
    void renumber(int term, int[] names) {
        int from = starts[term];
        if (length(term) > 32) {
            renumberMany(from, length(term), names);
            return;
        }
        for (int k = from; k < starts[term + 1]; k++) {
            int node = names[nodes[k]];
            double value = values[k];
            int at = k;
            for (; at > from && nodes[at - 1] > node; at--) {
                nodes[at] = nodes[at - 1];
                values[at] = values[at - 1];
            }
            nodes[at] = node;
            values[at] = value;
        }
    }

    private void renumberMany(int from, int length, int[] names) {
        long[] keys = new long[length];
        Arrays.setAll(keys, k -> (long) names[nodes[from + k]] << 32 | k);
        Arrays.sort(keys);
        double[] unsorted = Arrays.copyOfRange(values, from, from + length);
        for (int k = 0; k < length; k++) {
            nodes[from + k] = (int) (keys[k] >> 32);
            values[from + k] = unsorted[(int) keys[k]];
        }
    }
}
