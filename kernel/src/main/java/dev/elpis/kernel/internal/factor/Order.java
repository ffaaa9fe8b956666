package dev.elpis.kernel.internal.factor;

import com.carrotsearch.hppc.IntArrayList;

/** The lines in the order of their elimination, and where each group that is eliminated together starts and ends. */
record Order(int[] lines, int[] groupStarts) {

    /** Completes an order of all other lines with the dense ones, as one group. */
    static Order withDenseLast(int[] lines, IntArrayList starts, int[][] neighbours) {
        int done = starts.get(starts.size() - 1);
        if (done < lines.length) {
            starts.add(lines.length);
        }
        for (int line = 0; line < lines.length; line++) {
            if (neighbours[line] == Graph.UNLISTED) {
                lines[done++] = line;
            }
        }
        return new Order(lines, starts.toArray());
    }
}
