package dev.elpis.kernel.internal.factor;

import com.carrotsearch.hppc.IntArrayList;

/** The nodes in the order of their elimination, and where each group that is eliminated together starts and ends. */
record Order(int[] nodes, int[] groupStarts) {

    /** Completes an order of all other nodes with the dense ones, as one group. */
    static Order withDenseLast(int[] nodes, IntArrayList starts, int[][] neighbours) {
        int done = starts.get(starts.size() - 1);
        if (done < nodes.length) {
            starts.add(nodes.length);
        }
        for (int node = 0; node < nodes.length; node++) {
            if (neighbours[node] == Graph.UNLISTED) {
                nodes[done++] = node;
            }
        }
        return new Order(nodes, starts.toArray());
    }
}
