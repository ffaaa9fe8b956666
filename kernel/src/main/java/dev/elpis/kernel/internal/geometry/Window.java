package dev.elpis.kernel.internal.geometry;

import static dev.elpis.kernel.internal.simd.Loops.TILE;

import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.simd.TileLoops;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One worker's sums between the points of a box and the cells of their window. A point's weight for a cell is a product
 * over the axes, so the sums over each plane are a matrix product.
 *
 * <p>Along the first axis the weight is exp(−d(k − u)²) = exp(−dk²)·exp(2du)ᵏ·exp(−du²), where k and u count from the
 * window's middle. The first factor is the same for all points, and the second takes one multiplication from plane to
 * plane.
 */
final class Window {
    /** The points that are spread at a time, whose weights fit in L1. */
    private static final int RUN = 64;

    private final Loops loops = Simd.get();
    private final TileLoops tiles = loops.tiles();
    private final int[] sides;
    private final int[] spans;
    private final double decay;
    private final double[] ofPlanes;

    /** By strip of {@link Loops#TILE} cells: the weights along the second and the third axis. */
    private final double[][] down;

    private final double[][] across;

    /**
     * For each point: the logarithm of what its weights are multiplied by, and their ratio from plane to plane; and
     * that ratio for each weight.
     */
    private final double[] logs = new double[RUN];

    private final double[] ratios = new double[RUN];
    private final double[] steps;

    /** The window's cells by plane and strip, and for some points their sums over the first two axes. */
    private final double[][][] packed;

    private final double[][] sums;

    Window(LatticeShape shape) {
        sides = shape.sides();
        spans = shape.spans();
        decay = shape.decay();
        ofPlanes = IntStream.range(0, spans[0])
                .mapToDouble(k -> k - (spans[0] - 1) / 2.0)
                .map(k -> Exp.of(-decay * k * k))
                .toArray();
        // Arrays that lie a multiple of 4 kB apart make each load wait for the store before it.
        steps = new double[(Math.max(RUN, spans[1]) + 9) * TILE];
        down = new double[(spans[1] + TILE - 1) / TILE][steps.length];
        across = new double[spans[2] / TILE][RUN * TILE];
        packed = new double[spans[0]][across.length][spans[1] * TILE];
        sums = new double[TILE][spans[2]];
    }

    /** Adds exp(values) of some points of a box to the rows of cells, where its window starts at a row and a column. */
    void spread(BoxedCloud cloud, int from, int to, double[] values, double[][] cells, int row, int column) {
        for (int first = from; first < to; first += RUN) {
            int count = Math.min(RUN, to - first);
            findRatios(cloud, first, count);
            for (int k = 0; k < count; k++) {
                Arrays.fill(steps, k * TILE, (k + 1) * TILE, ratios[k]);
            }
            weighByPoint(cloud.places[1], first, count, logs, 0, down);
            weighByPoint(cloud.places[2], first, count, values, first, across);
            for (int left = 0; left < down.length; left++) {
                for (int plane = 0; plane < spans[0]; plane++) {
                    loops.multiply(down[left], 0, steps, 0, plane > 0 ? count * TILE : 0, down[left]);
                    int top = row + plane * sides[1] + left * TILE;
                    for (int right = 0; right < across.length; right++) {
                        tiles.addOuter(
                                ofPlanes[plane], down[left], across[right], count, cells, top, column + right * TILE);
                    }
                }
            }
        }
    }

    /**
     * Sets the values of some points of a box to their weighted sums of the cells, where its window starts at a cell.
     */
    void gather(BoxedCloud cloud, int from, int to, double[] values, double[] cells, int corner) {
        pack(cells, corner);
        double[] weights = down[0];
        for (int first = from; first < to; first += TILE) {
            int count = Math.min(TILE, to - first);
            findRatios(cloud, first, count);
            for (int cell = 0; cell < spans[1]; cell++) {
                System.arraycopy(ratios, 0, steps, cell * TILE, TILE);
                for (int k = 0; k < TILE; k++) {
                    double offset = cell - cloud.places[1][first + Math.min(k, count - 1)];
                    weights[cell * TILE + k] = logs[k] - decay * offset * offset;
                }
            }
            loops.exp(weights, 0, spans[1] * TILE, 0);
            for (double[] row : sums) {
                Arrays.fill(row, 0);
            }
            for (int plane = 0; plane < spans[0]; plane++) {
                loops.multiply(weights, 0, steps, 0, plane > 0 ? spans[1] * TILE : 0, weights);
                for (int strip = 0; strip < across.length; strip++) {
                    tiles.addOuter(ofPlanes[plane], weights, packed[plane][strip], spans[1], sums, 0, strip * TILE);
                }
            }
            Arrays.fill(values, first, first + count, 0);
            weighByPoint(cloud.places[2], first, count, values, first, across);
            for (int strip = 0; strip < across.length; strip++) {
                for (int k = 0; k < count; k++) {
                    values[first + k] += dot(sums[k], strip * TILE, across[strip], k * TILE);
                }
            }
        }
    }

    private static double dot(double[] a, int fromA, double[] b, int fromB) {
        double sum = 0;
        for (int j = 0; j < TILE; j++) {
            sum += a[fromA + j] * b[fromB + j];
        }
        return sum;
    }

    private void pack(double[] cells, int corner) {
        for (int plane = 0; plane < spans[0]; plane++) {
            for (int row = 0; row < spans[1]; row++) {
                for (int strip = 0; strip < across.length; strip++) {
                    int from = corner + (plane * sides[1] + row) * sides[2] + strip * TILE;
                    System.arraycopy(cells, from, packed[plane][strip], row * TILE, TILE);
                }
            }
        }
    }

    private void findRatios(BoxedCloud cloud, int first, int count) {
        for (int k = 0; k < count; k++) {
            double u = cloud.places[0][first + k] - (spans[0] - 1) / 2.0;
            logs[k] = -decay * u * (u + spans[0] - 1);
            ratios[k] = 2 * decay * u;
        }
        loops.exp(ratios, 0, count, 0);
    }

    /**
     * Sets each point's weights along an axis, one point after the other, times the exponential of its entry in
     * {@code bases}.
     */
    private void weighByPoint(double[] places, int first, int count, double[] bases, int firstBase, double[][] strips) {
        for (int strip = 0; strip < strips.length; strip++) {
            double[] weights = strips[strip];
            for (int k = 0; k < count; k++) {
                double start = strip * TILE - places[first + k];
                double base = bases[firstBase + k];
                for (int j = 0; j < TILE; j++) {
                    weights[k * TILE + j] = base - decay * (start + j) * (start + j);
                }
            }
            loops.exp(weights, 0, count * TILE, 0);
        }
    }
}
