package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Loops;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The dimensions of a {@link Lattice} at which each pair's weight has a given relative error; docs/kernel.md has the
 * proof. Arrays have three axes, and the points have the last of them. An axis that they lack has a single cell. A row
 * of cells runs along the third.
 *
 * @param ratio ρ, the width of a window's Gaussian over that of the kernel
 * @param spacing the distance between cells
 * @param windows the cells that a point must reach
 * @param spans the cells that the points of a box reach together; along the last two axes, whole tiles of the matrix
 *     product
 * @param cost the predicted work of a product, in the unit of a pass's cost
 */
record LatticeShape(double alpha, double ratio, double spacing, int[] windows, int[] spans, int[] sides, double cost) {
    private static final double MAX_CELLS = 1 << 23;

    /** The lattice, its shards, its blurred copy, and a packed copy for each axis. */
    private static final double BYTES_PER_CELL = 7 * Double.BYTES;

    /** Pairs with a larger α·distance² underflow, so no window need be wide enough for them. */
    private static final double MAX_EXPONENT = 700;

    private static final int MAX_DEPTH = 6;

    /**
     * Returns the shape of least work for points in a box with these extents, if any is small enough. The error must be
     * at most 1e-3.
     */
    static Optional<LatticeShape> cheapest(double alpha, double error, double[] extents, long points) {
        // A smaller ρ gives smaller windows and more cells.
        return IntStream.rangeClosed(2, 30)
                .boxed()
                .flatMap(k -> IntStream.rangeClosed(1, MAX_DEPTH)
                        .mapToObj(depth -> of(alpha, error, extents, points, 0.01 * k, depth)))
                .filter(shape -> shape.cells() <= MAX_CELLS
                        && Arrays.stream(shape.sides).allMatch(side -> side <= AxisBlur.MAX_SIDE))
                .min(Comparator.comparingDouble(LatticeShape::cost));
    }

    /** {@code depth} is the side of a box along the first axis. */
    private static LatticeShape of(double alpha, double error, double[] extents, long points, double ratio, int depth) {
        double digits = Log.of(8 * extents.length / error);
        double spacing = Math.PI * ratio * Math.sqrt((1 - ratio * ratio) / (alpha * digits));
        int[] windows = {0, 0, 0};
        int[] spans = {1, 1, 1};
        int[] sides = {1, 1, 1};
        double boxes = 1;
        for (int axis = 3 - extents.length; axis < 3; axis++) {
            double extent = extents[axis - 3 + extents.length];
            double furthest = Math.min(extent, Math.sqrt(MAX_EXPONENT / alpha));
            windows[axis] = (int) Math.ceil(2 * (digits / Math.PI + ratio * ratio * furthest / spacing));
            spans[axis] = axis == 0 ? windows[axis] + depth - 1 : windows[axis] + Loops.TILE - 1 & -Loops.TILE;
            int box = spans[axis] - windows[axis] + 1;
            double before = Math.floor(Math.ceil(extent / spacing) / box);
            sides[axis] = (int) (before * box + spans[axis]);
            boxes *= before + 1;
        }
        double cells = (double) sides[0] * sides[1] * sides[2];
        double products = products(spans);
        double blur = Arrays.stream(sides)
                .mapToDouble(side -> side == 1 ? 0 : 0.04 * side * Math.max(cells, 16.0 * side) + 3 * cells)
                .sum();
        double cost =
                points * (0.05 * products + 1.5 * (spans[1] + spans[2])) + Math.min(points, boxes) * products + blur;
        return new LatticeShape(alpha, ratio, spacing, windows, spans, sides, cost);
    }

    private static double products(int[] spans) {
        return (double) spans[0] * Math.max(spans[1], Loops.TILE) * spans[2];
    }

    /** Returns the multiplications that spread one point. */
    double products() {
        return products(spans);
    }

    double cells() {
        return (double) sides[0] * sides[1] * sides[2];
    }

    double bytes() {
        return BYTES_PER_CELL * cells();
    }

    /** Returns the side of a box, in cells. */
    int box(int axis) {
        return spans[axis] - windows[axis] + 1;
    }

    int boxes(int axis) {
        return (sides[axis] - spans[axis]) / box(axis) + 1;
    }

    /** A point's weight for a cell that lies k cells away is exp(−decay·k²). */
    double decay() {
        return alpha * spacing * spacing / (ratio * ratio);
    }

    /** Returns the blur's share of the kernel's variance. */
    double blurShare() {
        return 1 - 2 * ratio * ratio;
    }
}
