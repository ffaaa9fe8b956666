package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * A cloud of points, sorted into small tiles by halving it along its widest side again and again. Neighbours in the
 * order are close in space.
 */
final class PointTiles {
    static final int SIZE = 64;

    /** The point at each place. */
    final int[] order;

    /** The sorted points, a coordinate an array. */
    final double[][] cloud;

    final int count;

    /** The box around each tile, a coordinate an array. */
    private final double[][] centres;

    private final double[][] halfSides;

    /** Any order is valid, so the sorting ends once {@code stopped} is true. */
    PointTiles(double[][] points, BooleanSupplier stopped) {
        order = IntStream.range(0, points[0].length).toArray();
        halve(points, 0, order.length, new long[order.length], stopped);
        cloud = Vectors.rows(points.length, d -> Vectors.over(order, j -> points[d][j]));
        count = (order.length + SIZE - 1) / SIZE;
        centres = new double[points.length][count];
        halfSides = new double[points.length][count];
        for (int d = 0; d < points.length; d++) {
            for (int tile = 0; tile < count; tile++) {
                DoubleSummaryStatistics box =
                        Arrays.stream(cloud[d], tile * SIZE, end(tile)).summaryStatistics();
                centres[d][tile] = box.getMin() / 2 + box.getMax() / 2;
                halfSides[d][tile] = box.getMax() / 2 - box.getMin() / 2 + Math.ulp(centres[d][tile]);
            }
        }
    }

    int end(int tile) {
        return (int) Math.min(order.length, (tile + 1L) * SIZE);
    }

    private void halve(double[][] points, int from, int to, long[] keys, BooleanSupplier stopped) {
        if (to - from <= SIZE || (to - from > SIZE * SIZE && stopped.getAsBoolean())) {
            return;
        }
        double[] widest = points[0];
        double least = 0;
        double width = -1;
        for (double[] axis : points) {
            double low = axis[order[from]];
            double high = low;
            for (int place = from; place < to; place++) {
                low = Math.min(low, axis[order[place]]);
                high = Math.max(high, axis[order[place]]);
            }
            if (high - low > width) {
                widest = axis;
                least = low;
                width = high - low;
            }
        }
        // A float that is not negative sorts as its bits do, and leaves room for the point's number.
        for (int place = from; place < to; place++) {
            keys[place] =
                    (long) Float.floatToIntBits((float) ((widest[order[place]] - least) / width)) << 32 | order[place];
        }
        Arrays.sort(keys, from, to);
        for (int place = from; place < to; place++) {
            order[place] = (int) keys[place];
        }
        int middle = from + (to - from + SIZE - 1) / SIZE / 2 * SIZE;
        halve(points, from, middle, keys, stopped);
        halve(points, middle, to, keys, stopped);
    }

    /**
     * Sets {@code out} to the sum over the coordinates of a point's distances from each tile's box, or of their
     * squares.
     */
    void gaps(double[] point, boolean squared, double[] out) {
        Arrays.fill(out, 0, count, 0);
        for (int d = 0; d < point.length; d++) {
            addGaps(point[d], centres[d], halfSides[d], squared, out);
        }
    }

    /** Without a branch in them, the compiler vectorises these loops. */
    private static void addGaps(double x, double[] centre, double[] halfSide, boolean squared, double[] out) {
        if (squared) {
            for (int tile = 0; tile < centre.length; tile++) {
                double gap = Math.abs(centre[tile] - x) - halfSide[tile];
                out[tile] += 0.5 * gap * (gap + Math.abs(gap));
            }
        } else {
            for (int tile = 0; tile < centre.length; tile++) {
                double gap = Math.abs(centre[tile] - x) - halfSide[tile];
                out[tile] += 0.5 * (gap + Math.abs(gap));
            }
        }
    }
}
