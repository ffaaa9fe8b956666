package dev.elpis.kernel.internal.factor;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The lines in the order of their elimination, and where each group that is eliminated together starts and ends. */
record Order(int[] lines, int[] groupStarts) {
    /** Minimum degree must promise to save this many factors' worth of its own work. */
    private static final double FACTORS = 5;

    /**
     * Returns an order with little fill, or null if the factor would cost more than the limit. Minimum degree takes about
     * the sum of the squared degrees. Where a band's whole factor costs far less than that, the band will do.
     */
    static @Nullable Order of(int[][] neighbours, double limit, BooleanSupplier stopped) {
        BandOrder band = new BandOrder(neighbours);
        double squares = Arrays.stream(neighbours)
                .mapToDouble(list -> (double) list.length * list.length)
                .sum();
        return FACTORS * band.cost() < squares && band.cost() < limit
                ? band.order()
                : MinimumDegree.of(neighbours, limit, stopped);
    }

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
