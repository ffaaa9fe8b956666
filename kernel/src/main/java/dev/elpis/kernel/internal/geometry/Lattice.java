package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Sums of exp(−α|x − y|²) over a cloud in up to three dimensions, in linear time. That Gaussian is the convolution of
 * three: each point is spread over a window of cells, the cells are blurred, and each sum is gathered from a window.
 * All terms are positive, so every pair has the same relative error. Not thread-safe.
 *
 * <p>Each shard of the points is spread on rows of cells of its own. The shards do not depend on the threads, so
 * neither do the bits.
 */
final class Lattice {
    private static final int GATHER_RUN = 4096;

    /** A shard has this many products for each cell that it must clear and merge. */
    private static final double PRODUCTS_PER_CELL = 400;

    /** The most cells that the shards have beyond those of the lattice. */
    private static final double MAX_OVERLAP = 1 << 22;

    private final LatticeShape shape;
    private final Workers team;
    private final Runnable checkTime;
    private final int axes;
    private final int[] sides;
    private final BoxedCloud[] clouds;
    private final double[][] values;
    private final AxisBlur blur;
    private final double[] cells;
    private final Window[] windows;

    /** By cloud and shard: the first row of the lattice that it reaches, and its rows. The clouds share the arrays. */
    private final int[][] firstRows = new int[2][];

    private final double[][][][] shards = new double[2][][][];

    private final Workers.Job spreadShard = this::spreadShard;
    private final Workers.Job mergeRow = (row, worker) -> mergeRow(row);
    private final Workers.Job gatherRun = this::gatherRun;

    /** The arguments of the step that is running. */
    private int side;

    private double[] given = {};
    private double shift;

    /** Each cloud has an array for each coordinate, and those lie between 0 and the extents of the shape. */
    Lattice(LatticeShape shape, double[][] from, double[][] to, Workers team, Runnable checkTime) {
        this.checkTime = checkTime;
        this.shape = shape;
        this.team = team;
        axes = from.length;
        sides = shape.sides();
        clouds = new BoxedCloud[2];
        team.run(2, (cloud, worker) -> clouds[cloud] = new BoxedCloud(shape, cloud == 0 ? from : to));
        values = new double[][] {new double[from[0].length], new double[to[0].length]};
        cells = new double[(int) shape.cells()];
        windows = Stream.generate(() -> new Window(shape)).limit(team.active()).toArray(Window[]::new);
        blur = new AxisBlur(Arrays.copyOfRange(sides, 3 - axes, 3), team);
        List<double[]> rows = new ArrayList<>();
        cut(0, rows);
        cut(1, rows);
    }

    private void cut(int cloud, List<double[]> rows) {
        BoxedCloud points = clouds[cloud];
        int[] spans = shape.spans();
        int height = (spans[0] - 1) * sides[1] + Math.max(spans[1], Loops.TILE);
        double overlap = (double) height * sides[2];
        double affordable = Math.min(points.order.length * shape.products() / PRODUCTS_PER_CELL, MAX_OVERLAP) / overlap;
        int count = Math.min(points.order.length, Integer.highestOneBit((int)
                Math.max(2, Math.min(Workers.MANY_TASKS, affordable))));
        firstRows[cloud] = new int[count];
        shards[cloud] = new double[count][][];
        for (int shard = 0, used = 0; shard < count; shard++) {
            firstRows[cloud][shard] = points.rows[points.boxOf(points.start(shard, count))];
            int own = points.rows[points.boxOf(points.start(shard + 1, count) - 1)] + height - firstRows[cloud][shard];
            while (rows.size() < used + own) {
                rows.add(new double[sides[2]]);
            }
            shards[cloud][shard] = rows.subList(used, used + own).toArray(new double[0][]);
            used += own;
        }
    }

    /**
     * Sets outᵢ to ln Σⱼ exp(fⱼ − α|xᵢ − yⱼ|²), or the same with the clouds exchanged.
     *
     * @return false if a sum whose margin is positive is too small beside the largest f for doubles
     */
    boolean logSums(double[] f, boolean transposed, double[] margins, double[] out) {
        spread(f, transposed ? 0 : 1);
        blur(cells, -1);
        return gather(margins, out);
    }

    /**
     * Sets outᵢ to the mean of |xᵢ − yⱼ|² under the terms of a sum whose logarithm it holds, and returns as
     * {@link #logSums} does. Given a pair's distance D along an axis, the blur's step is Gaussian, with the mean mD and
     * the variance m(1 − m)/2α, where m is its share of the kernel's variance.
     */
    boolean meanSquares(double[] f, double[] margins, double[] out) {
        spread(f, 1);
        double[] plain = cells.clone();
        double[] weighted = new double[cells.length];
        Arrays.fill(cells, 0);
        for (int axis = 0; axis < axes; axis++) {
            Vectors.copy(plain, weighted);
            blur(weighted, axis);
            Vectors.add(1, weighted, cells);
        }
        double[] logs = new double[out.length];
        boolean trusted = gather(margins, logs);
        double m = shape.blurShare();
        for (int i = 0; i < out.length; i++) {
            out[i] = (Exp.of(logs[i] - out[i]) * shape.spacing() * shape.spacing()
                            - axes * m * (1 - m) / (2 * shape.alpha()))
                    / (m * m);
        }
        return trusted;
    }

    /** Along the axis {@code squared}, if there is one, each weight is multiplied by the square of its step. */
    private void blur(double[] array, int squared) {
        for (int axis = 0; axis < axes; axis++) {
            blur.use(axis, shape.alpha() * shape.spacing() * shape.spacing() / shape.blurShare(), axis == squared);
        }
        blur.apply(array);
    }

    private void spread(double[] f, int cloud) {
        side = cloud;
        given = f;
        shift = AxisBlur.shift(f);
        team.run(shards[side].length, spreadShard);
        team.runEach(sides[0] * sides[1], mergeRow);
    }

    private void spreadShard(int shard, int worker) {
        BoxedCloud points = clouds[side];
        int from = points.start(shard, shards[side].length);
        int to = points.start(shard + 1, shards[side].length);
        for (int k = from; k < to; k++) {
            values[side][k] = AxisBlur.flooredLog(given[points.order[k]] - shift);
        }
        for (double[] row : shards[side][shard]) {
            Arrays.fill(row, 0);
        }
        for (int box = points.boxOf(from); points.starts[box] < to; box++) {
            if (points.starts[box] / GATHER_RUN != points.starts[box + 1] / GATHER_RUN) {
                checkTime.run();
            }
            int first = Math.max(from, points.starts[box]);
            int end = Math.min(to, points.starts[box + 1]);
            int row = points.rows[box] - firstRows[side][shard];
            windows[worker].spread(points, first, end, values[side], shards[side][shard], row, points.columns[box]);
        }
    }

    private void mergeRow(int row) {
        Arrays.fill(cells, row * sides[2], (row + 1) * sides[2], 0);
        for (int shard = 0; shard < shards[side].length; shard++) {
            int own = row - firstRows[side][shard];
            if (own >= 0 && own < shards[side][shard].length) {
                Simd.get().axpy(1, shards[side][shard][own], 0, cells, row * sides[2], sides[2]);
            }
        }
    }

    /** Sets {@code out} to the logarithms of the sums at the cloud that was not spread. */
    private boolean gather(double[] margins, double[] out) {
        side = 1 - side;
        given = out;
        team.run((out.length - 1) / GATHER_RUN + 1, gatherRun);
        double logGain = axes * Log.of(Math.PI / shape.decay() * Math.sqrt(shape.blurShare()));
        return AxisBlur.takeLogarithms(out, shift - logGain, margins);
    }

    private void gatherRun(int run, int worker) {
        checkTime.run();
        BoxedCloud points = clouds[side];
        int from = run * GATHER_RUN;
        int to = from + Math.min(GATHER_RUN, given.length - from);
        for (int box = points.boxOf(from); points.starts[box] < to; box++) {
            int end = Math.min(to, points.starts[box + 1]);
            int corner = points.rows[box] * sides[2] + points.columns[box];
            windows[worker].gather(points, Math.max(from, points.starts[box]), end, values[side], cells, corner);
        }
        for (int k = from; k < to; k++) {
            given[points.order[k]] = values[side][k];
        }
    }
}
