package dev.elpis.kernel.internal.geometry;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/** A cloud of points, sorted into small tiles by halving it along its widest side again and again. Neighbours in the order are close in space. */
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

    PointTiles(double[][] points) {
        order = IntStream.range(0, points[0].length).toArray();
        halve(points, 0, order.length);
        cloud = Arrays.stream(points)
                .map(axis -> Arrays.stream(order).mapToDouble(j -> axis[j]).toArray())
                .toArray(double[][]::new);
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

    private void halve(double[][] points, int from, int to) {
        if (to - from <= SIZE) {
            return;
        }
        double[] widest = Collections.max(Arrays.asList(points), Comparator.comparingDouble(axis -> {
            DoubleSummaryStatistics box =
                    Arrays.stream(order, from, to).mapToDouble(j -> axis[j]).summaryStatistics();
            return box.getMax() - box.getMin();
        }));
        int[] sorted = Arrays.stream(order, from, to)
                .boxed()
                .sorted(Comparator.comparingDouble(j -> widest[j]))
                .mapToInt(j -> j)
                .toArray();
        System.arraycopy(sorted, 0, order, from, sorted.length);
        int middle = from + (to - from + SIZE - 1) / SIZE / 2 * SIZE;
        halve(points, from, middle);
        halve(points, middle, to);
    }

    /** Sets {@code out} to the sum over the coordinates of a point's distances from each tile's box, or of their squares. */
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
