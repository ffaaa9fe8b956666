package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Checks;
import java.util.Arrays;

/** Turns a list of pairs, in any order, into costs by origin. */
public record PairList(int[] origin, int[] destination, double[] cost) {
    /** From this share of all pairs on, a full table is faster, and takes at most twice the memory. */
    private static final double DENSE_SHARE = 1.0 / 3;

    Geometry toCosts(int origins, int destinations, double absent) {
        int[] counts = new int[origins];
        for (int k = 0; k < cost.length; k++) {
            Checks.index("origin", origin[k], origins);
            Checks.index("destination", destination[k], destinations);
            counts[origin[k]]++;
        }
        return cost.length >= DENSE_SHARE * origins * destinations
                ? table(origins, destinations, absent)
                : lists(counts, destinations);
    }

    private Geometry table(int origins, int destinations, double absent) {
        double[][] values = new double[origins][destinations];
        long[] seen = new long[(int) ((long) origins * destinations / Long.SIZE + 1)];
        for (double[] row : values) {
            Arrays.fill(row, absent);
        }
        for (int k = 0; k < cost.length; k++) {
            long cell = (long) origin[k] * destinations + destination[k];
            if ((seen[(int) (cell >> 6)] & 1L << cell) != 0) {
                throw repeated(origin[k], destination[k]);
            }
            seen[(int) (cell >> 6)] |= 1L << cell;
            values[origin[k]][destination[k]] = cost[k];
        }
        return Kernels.table(DenseArray.of(values));
    }

    private Geometry lists(int[] counts, int destinations) {
        // Each key has a pair's destination above its place in the list, so that sorting carries the place along.
        long[][] keys = Arrays.stream(counts).mapToObj(long[]::new).toArray(long[][]::new);
        for (int k = cost.length - 1; k >= 0; k--) {
            keys[origin[k]][--counts[origin[k]]] = (long) destination[k] << 32 | k;
        }
        int[][] index = new int[keys.length][];
        double[][] values = new double[keys.length][];
        for (int i = 0; i < keys.length; i++) {
            Arrays.sort(keys[i]);
            index[i] = new int[keys[i].length];
            values[i] = new double[keys[i].length];
            for (int k = 0; k < index[i].length; k++) {
                index[i][k] = (int) (keys[i][k] >> 32);
                values[i][k] = cost[(int) keys[i][k]];
                if (k > 0 && index[i][k] == index[i][k - 1]) {
                    throw repeated(i, index[i][k]);
                }
            }
        }
        return Kernels.lists(destinations, index, values);
    }

    private static IllegalArgumentException repeated(int origin, int destination) {
        return new IllegalArgumentException(
                "the pair of origin " + origin + " and destination " + destination + " is given twice");
    }
}
