package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.util.Heap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The dimensions of a {@link Lattice} at which each pair's weight has a given relative error; docs/kernel.md has the proof. Arrays have three axes,
 * and one that the points lack has a single cell.
 *
 * @param ratio ρ, the width of a window's Gaussian over that of the kernel
 * @param spacing the distance between cells
 * @param windows the cells that a point must reach
 * @param box the points of this many cells along the second and the third axis share their windows there
 * @param cost the predicted work of a product, in the unit of a pass's cost
 */
record LatticeShape(double alpha, double ratio, double spacing, int[] windows, int[] sides, int box, double cost) {
    private static final double MAX_CELLS = 1 << 23;

    /** The lattice, its blurred copy, and a packed copy for each axis. */
    private static final double BYTES_PER_CELL = 5 * Double.BYTES;

    /** Pairs with a larger α·distance² underflow, so no window need be wide enough for them. */
    private static final double UNDERFLOW = 700;

    private static final int MAX_BOX = 6;

    /** Returns the shape of least work for points in a box with these extents, if any is small enough. The error must be at most 1e-3. */
    static Optional<LatticeShape> cheapest(double alpha, double error, double[] extents, long points) {
        // A smaller ρ gives smaller windows and more cells.
        return IntStream.rangeClosed(1, 15)
                .boxed()
                .flatMap(k -> IntStream.rangeClosed(1, MAX_BOX)
                        .mapToObj(box -> of(alpha, error, extents, points, 0.02 * k, box)))
                .filter(shape -> shape.cells() <= MAX_CELLS
                        && Arrays.stream(shape.sides).allMatch(side -> side <= AxisBlur.MAX_SIDE))
                .min(Comparator.comparingDouble(LatticeShape::cost))
                .filter(shape -> Heap.hasRoom(2 * BYTES_PER_CELL * shape.cells()));
    }

    private static LatticeShape of(double alpha, double error, double[] extents, long points, double ratio, int box) {
        double digits = Log.of(8 * extents.length / error);
        double spacing = Math.PI * ratio * Math.sqrt((1 - ratio * ratio) / (alpha * digits));
        int[] windows = {1, 1, 1};
        int[] sides = {1, 1, 1};
        double plane = 1;
        double boxes = 1;
        for (int d = 0; d < extents.length; d++) {
            double furthest = Math.min(extents[d], Math.sqrt(UNDERFLOW / alpha));
            windows[d] = (int) Math.ceil(2 * (digits / Math.PI + ratio * ratio * furthest / spacing));
            sides[d] = (int)
                    Math.min(Integer.MAX_VALUE, Math.ceil(extents[d] / spacing) + windows[d] + (d == 0 ? 0 : box - 1));
            plane *= d == 0 ? 1 : windows[d] + box - 1;
            boxes *= d == 0 ? sides[0] : (sides[d] - windows[d] + 1.0) / box;
        }
        double cells = (double) sides[0] * sides[1] * sides[2];
        double perPoint = (windows[0] + 1) * (6 + 0.1 * plane) + 0.5 * plane + 40 * extents.length;
        double blur = Arrays.stream(sides)
                .mapToDouble(side -> 0.1 * side * Math.max(cells, 16.0 * side) + 3 * cells)
                .sum();
        return new LatticeShape(
                alpha, ratio, spacing, windows, sides, box, points * perPoint + 1.5 * boxes * plane + blur);
    }

    double cells() {
        return (double) sides[0] * sides[1] * sides[2];
    }

    /** Returns the cells that the windows of a box cover along an axis. */
    int span(int axis) {
        return axis == 0 || windows[axis] == 1 ? windows[axis] : windows[axis] + box - 1;
    }
}
