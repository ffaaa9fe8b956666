package dev.elpis.kernel.internal.factor;

import com.carrotsearch.hppc.IntArrayList;
import dev.elpis.kernel.internal.simd.Loops;
import java.util.Arrays;

/** The lines in reverse breadth-first order from one end of each component, which keeps the factor within a band. */
final class BandOrder {
    private final int[][] neighbours;
    private final int[] lines;
    private final IntArrayList starts = IntArrayList.from(0);
    /** The last search that has reached each line. Dense lines are never reached. */
    private final int[] reached;

    private int searches;
    private int done;

    BandOrder(int[][] neighbours) {
        this.neighbours = neighbours;
        lines = new int[neighbours.length];
        reached = new int[neighbours.length];
        Arrays.setAll(reached, line -> neighbours[line] == Graph.UNLISTED ? Integer.MAX_VALUE : 0);
        for (int line = 0; line < lines.length; line++) {
            if (reached[line] == 0) {
                // The line that a search reaches last lies at an end.
                int end = search(lines[search(line) - 1]);
                for (int low = done, high = end - 1; low < high; low++, high--) {
                    int swapped = lines[low];
                    lines[low] = lines[high];
                    lines[high] = swapped;
                }
                while (done < end) {
                    done = Math.min(end, done + Loops.TILE);
                    starts.add(done);
                }
            }
        }
    }

    /** Lists a component after the lines that are done, and returns where it ends. */
    private int search(int root) {
        reached[root] = ++searches;
        lines[done] = root;
        int end = done + 1;
        for (int k = done; k < end; k++) {
            for (int other : neighbours[lines[k]]) {
                if (reached[other] < searches) {
                    reached[other] = searches;
                    lines[end++] = other;
                }
            }
        }
        return end;
    }

    /** Returns the cost of a factor that fills the band, and in which the dense lines touch all others. */
    double cost() {
        int[] places = new int[lines.length];
        Arrays.fill(places, lines.length);
        for (int k = 0; k < done; k++) {
            places[lines[k]] = k;
        }
        // A line is in the band from its first neighbour's turn until its own.
        int[] entering = new int[done + 1];
        for (int k = 0; k < done; k++) {
            int first = k;
            for (int other : neighbours[lines[k]]) {
                first = Math.min(first, places[other]);
            }
            entering[first]++;
        }
        int width = lines.length - done;
        double cost = Cholesky.cost(width);
        for (int k = 0; k < done; k++, width--) {
            width += entering[k];
            cost += Cholesky.cost(width) - Cholesky.cost(width - 1);
        }
        return cost;
    }

    Order order() {
        return Order.withDenseLast(lines, starts, neighbours);
    }
}
