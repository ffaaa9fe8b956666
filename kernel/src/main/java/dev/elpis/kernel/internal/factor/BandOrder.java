package dev.elpis.kernel.internal.factor;

import com.carrotsearch.hppc.IntArrayList;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.util.Indices;

/** The nodes in reverse breadth-first order from one end of each component, which keeps the factor within a band. */
final class BandOrder {
    private final int[][] neighbours;
    private final int[] nodes;
    private final IntArrayList starts = IntArrayList.from(0);
    /** The last search that has reached each node. Dense nodes are never reached. */
    private final int[] reached;

    private int searches;
    private int done;

    BandOrder(int[][] neighbours) {
        this.neighbours = neighbours;
        nodes = new int[neighbours.length];
        reached = Indices.of(neighbours.length, node -> neighbours[node] == Graph.UNLISTED ? Integer.MAX_VALUE : 0);
        for (int node = 0; node < nodes.length; node++) {
            if (reached[node] == 0) {
                // The node that a search reaches last lies at an end.
                int end = search(nodes[search(node) - 1]);
                for (int low = done, high = end - 1; low < high; low++, high--) {
                    int swapped = nodes[low];
                    nodes[low] = nodes[high];
                    nodes[high] = swapped;
                }
                while (done < end) {
                    done = Math.min(end, done + Loops.TILE);
                    starts.add(done);
                }
            }
        }
    }

    /** Lists a component after the nodes that are done, and returns where it ends. */
    private int search(int root) {
        reached[root] = ++searches;
        nodes[done] = root;
        int end = done + 1;
        for (int k = done; k < end; k++) {
            for (int other : neighbours[nodes[k]]) {
                if (reached[other] < searches) {
                    reached[other] = searches;
                    nodes[end++] = other;
                }
            }
        }
        return end;
    }

    /** Returns the cost of a factor that fills the band, and in which the dense nodes touch all others. */
    double cost() {
        int[] places = Indices.of(nodes.length, any -> nodes.length);
        for (int k = 0; k < done; k++) {
            places[nodes[k]] = k;
        }
        // A node is in the band from its first neighbour's turn until its own.
        int[] entering = new int[done + 1];
        for (int k = 0; k < done; k++) {
            int first = k;
            for (int other : neighbours[nodes[k]]) {
                first = Math.min(first, places[other]);
            }
            entering[first]++;
        }
        int width = nodes.length - done;
        double cost = Cholesky.cost(width);
        for (int k = 0; k < done; k++, width--) {
            width += entering[k];
            cost += Cholesky.cost(width) - Cholesky.cost(width - 1);
        }
        return cost;
    }

    Order order() {
        return Order.withDenseLast(nodes, starts, neighbours);
    }
}
