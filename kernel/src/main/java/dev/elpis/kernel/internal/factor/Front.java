package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Triangle;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A supernode: consecutive nodes that are eliminated together, in a small dense triangle that also holds the later
 * nodes which they touch. What is left of that triangle, the update, is added to the parent's.
 */
final class Front {
    final int first;
    final int pivots;
    /** The later nodes, in ascending order. */
    final int[] boundary;
    /** Whether the front is large enough for vector tiles, to which its pivots and its boundary are then padded. */
    final boolean tiled;

    final List<Front> children = new ArrayList<>(0);
    /** The place of each boundary node in the parent's triangle. */
    int[] inParent = {};
    /** The short vectors whose first node is a pivot here, by their places in the list. */
    int firstTerm;

    int termCount;
    /** The columns of the factor, node by node. The diagonal holds the inverse of each pivot. */
    double[] factor = {};
    /** Where the update waits for the parent. */
    double[] stack = {};

    int offset;
    /**
     * Where large children add their updates at once, in this front's places, if keeping them all would take more
     * memory.
     */
    double[] inbox = {};
    /** The parent, if this front adds its update to the parent's inbox. */
    @Nullable
    Front addressee;

    Front(int first, int pivots, int[] boundary) {
        this.first = first;
        this.pivots = pivots;
        this.boundary = boundary;
        tiled = tiledCost(pivots, boundary.length) < plainCost(pivots, boundary.length);
    }

    /** Returns the cost of a front, in the unit of an oracle's pass cost. */
    static double cost(int pivots, int boundary) {
        return 100 + 1.2 * boundary * boundary + Math.min(tiledCost(pivots, boundary), plainCost(pivots, boundary));
    }

    private static double tiledCost(int pivots, int boundary) {
        int rest = Triangle.wholeTiles(boundary);
        return Cholesky.cost(Triangle.wholeTiles(pivots) + rest) - Cholesky.cost(rest);
    }

    private static double plainCost(double pivots, double boundary) {
        double size = pivots + boundary;
        return (size * size * size - boundary * boundary * boundary) / 9 + size * size;
    }

    double cost() {
        return cost(pivots, boundary.length);
    }

    /** Returns the place of the first boundary node in the triangle. */
    int boundaryPlace() {
        return tiled ? Triangle.wholeTiles(pivots) : pivots;
    }

    int height() {
        return boundaryPlace() + (tiled ? Triangle.wholeTiles(boundary.length) : boundary.length);
    }

    long factorEntries() {
        return pivots * (pivots + 1L) / 2 + (long) pivots * boundary.length;
    }

    long updateEntries() {
        return addressee != null ? 0 : boundary.length * (boundary.length + 1L) / 2;
    }

    long triangleEntries() {
        return height() * (height() + 1L) / 2;
    }

    /** Records the place of each of the front's nodes in its triangle. */
    void locate(int[] places) {
        for (int p = 0; p < pivots; p++) {
            places[first + p] = p;
        }
        for (int b = 0; b < boundary.length; b++) {
            places[boundary[b]] = boundaryPlace() + b;
        }
    }

    /** Takes this front's part in solving Ly = x. */
    void forward(double[] x) {
        int at = 0;
        for (int p = 0; p < pivots; at += ++p) {
            x[first + p] = (x[first + p] - dot(at, x, p)) * factor[at + p];
        }
        for (int node : boundary) {
            x[node] -= dot(at, x, pivots);
            at += pivots;
        }
    }

    /** Takes this front's part in solving Lᵀy = x. */
    void backward(double[] x) {
        int at = factor.length - boundary.length * pivots;
        // Forwards, which the prefetcher follows.
        for (int b = 0; b < boundary.length; b++) {
            subtract(x[boundary[b]], at + b * pivots, x, pivots);
        }
        for (int p = pivots - 1; p >= 0; p--) {
            at -= p + 1;
            x[first + p] *= factor[at + p];
            subtract(x[first + p], at, x, p);
        }
    }

    private double dot(int at, double[] x, int n) {
        if (n >= Loops.TILE) {
            return Simd.get().dot(factor, at, x, first, n);
        }
        double sum = 0;
        for (int k = 0; k < n; k++) {
            sum += factor[at + k] * x[first + k];
        }
        return sum;
    }

    private void subtract(double multiple, int at, double[] x, int n) {
        if (n >= Loops.TILE) {
            Simd.get().axpy(-multiple, factor, at, x, first, n);
            return;
        }
        for (int k = 0; k < n; k++) {
            x[first + k] -= multiple * factor[at + k];
        }
    }
}
