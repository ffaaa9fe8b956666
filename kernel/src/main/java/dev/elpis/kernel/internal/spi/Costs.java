package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The cost of each pair, an origin an array; +∞ or absence forbids a pair. The arrays are read-only. */
public final class Costs {
    private final double[][] values;

    /** Each origin's destinations in ascending order; null if every origin lists all. */
    private final int @Nullable [][] destinationsOf;

    private final int destinations;
    private final long cells;
    private final double min;
    private final double max;
    private final double least;
    private final boolean allAllowed;

    public Costs(int destinations, int @Nullable [][] destinationsOf, double[][] values) {
        this.values = values;
        this.destinationsOf = destinationsOf;
        this.destinations = destinations;
        cells = Arrays.stream(values).mapToLong(row -> row.length).sum();
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        double smallest = Double.POSITIVE_INFINITY;
        boolean forbidden = false;
        for (int i = 0; i < values.length; i++) {
            double[] row = values[i];
            for (int k = 0; k < row.length; k++) {
                if (Math.abs(row[k]) < smallest && row[k] != 0) {
                    smallest = Math.abs(row[k]);
                }
                if (row[k] >= low && row[k] <= high) {
                    continue;
                }
                if (row[k] == Double.POSITIVE_INFINITY) {
                    forbidden = true;
                    continue;
                }
                if (!Double.isFinite(row[k])) {
                    throw new IllegalArgumentException(
                            "the cost from origin " + i + " to destination " + destination(i, k) + " is " + row[k]
                                    + "; it must be finite, or Infinity to forbid the pair");
                }
                low = Math.min(low, row[k]);
                high = Math.max(high, row[k]);
            }
        }
        allAllowed = !forbidden;
        least = Double.isFinite(smallest) ? smallest : 0;
        min = low > high ? 0 : low;
        max = low > high ? 0 : high;
    }

    /** Groups pairs, given in any order, by origin. */
    public static Costs ofPairs(int origins, int destinations, int[] origin, int[] destination, double[] cost) {
        int[] counts = new int[origins];
        for (int k = 0; k < cost.length; k++) {
            Checks.index("origin", origin[k], origins);
            Checks.index("destination", destination[k], destinations);
            counts[origin[k]]++;
        }
        // First the pairs' positions in the input, which then give way to their destinations.
        int[][] index = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
        for (int k = 0; k < cost.length; k++) {
            index[origin[k]][--counts[origin[k]]] = k;
        }
        double[][] values = new double[origins][];
        for (int i = 0; i < origins; i++) {
            long[] keys = Arrays.stream(index[i])
                    .mapToLong(k -> (long) destination[k] << 32 | k)
                    .sorted()
                    .toArray();
            values[i] = new double[keys.length];
            for (int k = 0; k < keys.length; k++) {
                index[i][k] = (int) (keys[k] >> 32);
                values[i][k] = cost[(int) keys[k]];
                if (k > 0 && index[i][k] == index[i][k - 1]) {
                    throw new IllegalArgumentException(
                            "the pair of origin " + i + " and destination " + index[i][k] + " is given twice");
                }
            }
        }
        return new Costs(destinations, index, values);
    }

    public int origins() {
        return values.length;
    }

    public int destinations() {
        return destinations;
    }

    public double min() {
        return min;
    }

    public double max() {
        return max;
    }

    /** Describes the rows of some margins, and after them the row of costs if there is one. */
    public RowProfile.Spread spread(double[] margins, boolean costRow) {
        RowProfile.Spread entries = RowProfile.Spread.blank(margins.length + (costRow ? 1 : 0), cells);
        for (int j = 0; j < margins.length; j++) {
            entries.set(j, 0, margins[j] > 0 ? 1 : 0, 1, 0);
        }
        if (costRow) {
            entries.set(margins.length, min, max, least, 0);
        }
        return entries;
    }

    public long cells() {
        return cells;
    }

    public double[] row(int origin) {
        return values[origin];
    }

    public int destination(int origin, int entry) {
        return destinationsOf == null ? entry : destinationsOf[origin][entry];
    }

    /** The place of a destination among the origin's entries; negative if it has none. */
    public int entry(int origin, int destination) {
        return destinationsOf == null ? destination : Arrays.binarySearch(destinationsOf[origin], destination);
    }

    public boolean dense() {
        return destinationsOf == null;
    }

    /** Sets z, over the origin's entries, to μⱼ + factor·cᵢⱼ, or −∞ where forbidden; returns the largest. */
    public double logits(int origin, double[] mu, double factor, double[] z) {
        return Simd.get().addScaledMax(pick(origin, mu, z), factor, values[origin], values[origin].length, z);
    }

    /** The part of a vector over destinations that belongs to the origin's entries, in {@code room} if need be. */
    public double[] pick(int origin, double[] byDestination, double[] room) {
        if (destinationsOf == null) {
            return byDestination;
        }
        int[] index = destinationsOf[origin];
        for (int k = 0; k < index.length; k++) {
            room[k] = byDestination[index[k]];
        }
        return room;
    }

    /** Adds factor·e, given over the origin's entries, to a vector over destinations. */
    public void spread(int origin, double factor, double[] e, double[] sums) {
        if (destinationsOf == null) {
            Simd.get().axpy(factor, e, 0, sums, 0, destinations);
            return;
        }
        int[] index = destinationsOf[origin];
        for (int k = 0; k < index.length; k++) {
            sums[index[k]] += factor * e[k];
        }
    }

    /** As {@link #spread}, and adds factor2·e² to {@code squares}. */
    public void spreadWithSquares(
            int origin, double factor, double factor2, double[] e, double[] sums, double[] squares) {
        if (destinationsOf == null) {
            Simd.get().axpyWithSquares(factor, factor2, e, sums, squares, destinations);
            return;
        }
        int[] index = destinationsOf[origin];
        for (int k = 0; k < index.length; k++) {
            sums[index[k]] += factor * e[k];
            squares[index[k]] += factor2 * e[k] * e[k];
        }
    }

    /** The origin's costs with 0 for a forbidden pair, whose weight is 0; in {@code room} if need be. */
    public double[] finite(int origin, double[] room) {
        double[] row = values[origin];
        if (allAllowed) {
            return row;
        }
        for (int k = 0; k < row.length; k++) {
            room[k] = row[k] == Double.POSITIVE_INFINITY ? 0 : row[k];
        }
        return room;
    }

    public Costs copy() {
        return new Costs(
                destinations,
                destinationsOf,
                Arrays.stream(values).map(double[]::clone).toArray(double[][]::new));
    }
}
