package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A cloud whose points are sorted into the boxes of a lattice. The points of a box share their window of cells. */
final class BoxedCloud {
    /** Each point's number in the cloud as it was given. */
    final int[] order;

    /** By axis: where each point lies, in cells from the start of its window. */
    final double[][] places = new double[3][];

    /** For each box that has points: the first of them, and the row and the column of its window's first cell. */
    final int[] starts;

    final int[] rows;
    final int[] columns;

    /** There is an array for each coordinate, and those lie between 0 and the extents of the shape. */
    BoxedCloud(LatticeShape shape, double[][] points) {
        int count = points[0].length;
        int[] keys = new int[count];
        double[][] offsets = new double[3][count];
        for (int axis = 3 - points.length; axis < 3; axis++) {
            int box = shape.box(axis);
            int boxes = shape.boxes(axis);
            for (int k = 0; k < count; k++) {
                // A point lies half a window beyond its place, so that no window starts before the first cell.
                double place = points[axis - 3 + points.length][k] / shape.spacing();
                int own = (int) Math.ceil(place) / box;
                keys[k] = keys[k] * boxes + own;
                offsets[axis][k] = place - own * box + 0.5 * shape.windows()[axis];
            }
        }
        int[] next = new int[shape.boxes(0) * shape.boxes(1) * shape.boxes(2) + 1];
        for (int key : keys) {
            next[key + 1]++;
        }
        int[] filled = Indices.where(next.length - 1, key -> next[key + 1] > 0);
        Indices.accumulate(next);
        starts = IntStream.concat(Arrays.stream(filled).map(key -> next[key]), IntStream.of(count))
                .toArray();
        rows = Indices.map(filled, key -> {
            int line = key / shape.boxes(2);
            return line / shape.boxes(1) * shape.box(0) * shape.sides()[1] + line % shape.boxes(1) * shape.box(1);
        });
        columns = Indices.map(filled, key -> key % shape.boxes(2) * shape.box(2));
        order = new int[count];
        for (int k = 0; k < count; k++) {
            order[next[keys[k]]++] = k;
        }
        Arrays.setAll(places, axis -> Vectors.over(order, k -> offsets[axis][k]));
    }

    int boxOf(int point) {
        int found = Arrays.binarySearch(starts, point);
        return found < 0 ? -found - 2 : found;
    }

    /** Returns the first point of one of some equal parts. */
    int start(int part, int parts) {
        return (int) ((long) order.length * part / parts);
    }
}
