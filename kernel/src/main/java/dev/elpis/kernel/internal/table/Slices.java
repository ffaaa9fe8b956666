package dev.elpis.kernel.internal.table;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Passes over a table, in shards that do not depend on the number of threads. A line of the table runs along its last
 * axis. A slice is a few lines that follow each other along the axis before that, or a part of one long line. So within
 * a slice, a margin's factor is the same for all cells, or depends on the line, on the column, or on both.
 *
 * <p>One loop scales and sums all lines of a slice, since a call for each short line cost more than its arithmetic.
 */
final class Slices {
    /** The most cells in a slice. Its scratch then stays in L1. */
    private static final int SIZE = 1024;

    private static final int MIN_SHARD_CELLS = 1 << 15;

    /** A shard has at least this many cells for each row, whose sums it must clear and merge. */
    private static final int CELLS_PER_ROW = 3;

    /** What a pass does with a slice. */
    interface Visitor {
        void visit(Slice slice);
    }

    private final Loops loops = Simd.get();
    private final int lanes = loops.lanes();
    private final TableMargins margins;
    private final double[] seed;
    private final Workers team;

    /**
     * The shape of the table and of a whole slice, and the number of slices along each axis. A table of one way gets a
     * first axis of length 1.
     */
    private final int[] shape;

    private final int[] sliceShape;
    private final int[] counts;
    private final int last;

    /** By axis and margin: how far the row moves with the cell. */
    private final int[][] strides;

    /** Each shard's sums by row. */
    private final double[][] sums;

    /** Each worker makes its own, or their small arrays would share cache lines. */
    private final @Nullable Slice[] slices;

    private final Workers.Job runShard = this::runShard;
    private Visitor visitor = slice -> {};
    private int from;
    private int to;

    Slices(TableMargins margins, double[] seed, Workers team) {
        this.margins = margins;
        this.seed = seed;
        this.team = team;
        int added = margins.shape.length == 1 ? 1 : 0;
        shape = added == 0 ? margins.shape : new int[] {1, margins.shape[0]};
        last = shape.length - 1;
        sliceShape = IntStream.generate(() -> 1).limit(shape.length).toArray();
        sliceShape[last] = Math.min(SIZE, shape[last]);
        sliceShape[last - 1] = Math.min(SIZE / sliceShape[last], shape[last - 1]);
        counts = IntStream.rangeClosed(0, last)
                .map(axis -> (shape[axis] - 1) / sliceShape[axis] + 1)
                .toArray();
        strides = new int[shape.length][margins.count()];
        for (int axis = added; axis <= last; axis++) {
            for (int margin = 0; margin < margins.count(); margin++) {
                strides[axis][margin] = margins.strides[margin][axis - added];
            }
        }
        int affordable = Math.min(seed.length / MIN_SHARD_CELLS, seed.length / CELLS_PER_ROW / margins.rows());
        int shards = Integer.highestOneBit(Math.max(1, Math.min(Workers.MANY_TASKS, affordable)));
        sums = Spares.zeros(shards, margins.rows(), team);
        slices = new Slice[team.active()];
    }

    /** Returns an array for a factor of each row. The ones after those stand in for margins that the table lacks. */
    double[] newFactors() {
        double[] factors = new double[margins.rows() + SIZE + lanes];
        Arrays.fill(factors, margins.rows(), factors.length, 1);
        return factors;
    }

    /** Makes a pass, and sets the rows of {@code out} from {@code first} to before {@code end} to its sums. */
    void run(Visitor pass, int first, int end, double[] out) {
        visitor = pass;
        from = first;
        to = end;
        team.run(sums.length, runShard);
        System.arraycopy(sums[0], first, out, first, end - first);
        for (int shard = 1; shard < sums.length; shard++) {
            loops.axpy(1, sums[shard], first, out, first, end - first);
        }
    }

    private void runShard(int shard, int worker) {
        Slice slice = Objects.requireNonNullElseGet(slices[worker], Slice::new);
        slices[worker] = slice;
        slice.shardSums = sums[shard];
        Arrays.fill(sums[shard], from, to, 0);
        long count = 1;
        for (int along : counts) {
            count *= along;
        }
        int number = (int) (count * shard / sums.length);
        for (slice.moveTo(number); number++ < count * (shard + 1) / sums.length; slice.advance()) {
            visitor.visit(slice);
        }
    }

    /** The slice at which a worker stands. The loops work on whole vectors, so its arrays have a vector to spare. */
    final class Slice {
        /** The number of its first cell, and its lines and columns. */
        int first;

        int lines;
        int columns;

        /** What {@link #weigh} has found, and scratch for {@link #sumScratch}. */
        final double[] cells = new double[SIZE + lanes];

        final double[] scratch = new double[cells.length];

        /** The place of its first cell along each axis, and that cell's row in each margin. */
        private final int[] place = new int[shape.length];

        private final int[] rows = new int[margins.count()];
        private final double[] lineFactors = new double[sliceShape[last - 1]];
        private final double[] columnFactors = new double[sliceShape[last] + lanes];
        private final double[] lineSums = new double[lineFactors.length * lanes];
        private final double[] columnSums = new double[columnFactors.length];
        private double[] shardSums = {};

        private void moveTo(int number) {
            for (int axis = last, rest = number; axis >= 0; rest /= counts[axis--]) {
                place[axis] = rest % counts[axis] * sliceShape[axis];
            }
            first = 0;
            for (int axis = 0; axis <= last; axis++) {
                first = first * shape[axis] + place[axis];
            }
            Arrays.setAll(rows, margin -> margins.row(margin, first));
            measure();
        }

        private void advance() {
            first += lines * columns;
            for (int axis = last; axis >= 0; axis--) {
                boolean wraps = sliceShape[axis] >= shape[axis] - place[axis];
                int step = wraps ? -place[axis] : sliceShape[axis];
                place[axis] += step;
                for (int margin = 0; margin < rows.length && step != 0; margin++) {
                    rows[margin] += step * strides[axis][margin];
                }
                if (!wraps) {
                    break;
                }
            }
            measure();
        }

        private void measure() {
            lines = Math.min(sliceShape[last - 1], shape[last - 1] - place[last - 1]);
            columns = Math.min(sliceShape[last], shape[last] - place[last]);
        }

        /** Returns [Aᵀy] at one of its cells. */
        double transposed(double[] y, int line, int column) {
            double z = 0;
            for (int margin = 0; margin < rows.length; margin++) {
                z += y[rows[margin] + line * strides[last - 1][margin] + column * strides[last][margin]];
            }
            return z;
        }

        /** Sets {@link #cells} to the seed's, times their rows' factors and a scale. */
        void weigh(double[] factors, double scale) {
            reset(scale);
            double[] source = seed;
            int at = first;
            if (first > seed.length - lines * columns - lanes) {
                System.arraycopy(seed, first, scratch, 0, lines * columns);
                source = scratch;
                at = 0;
            }
            // The loop takes two margins that depend on both the line and the column. Any more go into the seed first.
            int one = margins.rows();
            int other = one;
            for (int margin = 0; margin < rows.length; margin++) {
                if (strides[last][margin] == 0) {
                    for (int line = 0; line < lines; line++) {
                        lineFactors[line] *= factors[rows[margin] + line * strides[last - 1][margin]];
                    }
                } else if (strides[last - 1][margin] == 0) {
                    loops.multiply(columnFactors, 0, factors, rows[margin], columns, columnFactors);
                } else if (one == margins.rows()) {
                    one = other;
                    other = rows[margin];
                } else {
                    loops.multiply(source, at, factors, rows[margin], lines * columns, scratch);
                    source = scratch;
                    at = 0;
                }
            }
            scaleAndSum(source, at, factors, one, other);
        }

        /** Takes the cells from {@link #scratch} in place of those that were weighed. */
        void sumScratch(double[] factors) {
            reset(1);
            scaleAndSum(scratch, 0, factors, margins.rows(), margins.rows());
        }

        private void reset(double scale) {
            Arrays.fill(lineFactors, 1);
            Arrays.fill(columnFactors, 0, columns, scale);
            Arrays.fill(columnFactors, columns, columnFactors.length, 0);
            Arrays.fill(columnSums, 0);
            Arrays.fill(scratch, lines * columns, lines * columns + lanes, 0);
        }

        private void scaleAndSum(double[] source, int at, double[] factors, int one, int other) {
            loops.tiles()
                    .scaleLines(
                            source,
                            at,
                            factors,
                            one,
                            other,
                            lineFactors,
                            lines,
                            columnFactors,
                            columns,
                            cells,
                            lineSums,
                            columnSums);
        }

        /** Adds the cells to their rows of one margin. */
        void addTo(int margin) {
            int row = rows[margin];
            if (strides[last][margin] == 0) {
                addLineSums(row, strides[last - 1][margin]);
            } else if (strides[last - 1][margin] == 0) {
                loops.axpy(1, columnSums, 0, shardSums, row, columns);
            } else {
                loops.axpy(1, cells, 0, shardSums, row, lines * columns);
            }
        }

        private void addLineSums(int row, int stride) {
            for (int line = 0, at = 0; line < lines; line++) {
                double sum = 0;
                // C2 does not count a loop of this form, and its pre- and post-loops would outweigh so few terms.
                for (int end = at + lanes; end - at > 0; at++) {
                    sum += lineSums[at];
                }
                shardSums[row + line * stride] += sum;
            }
        }

        void addToAll() {
            for (int margin = 0; margin < rows.length; margin++) {
                addTo(margin);
            }
        }
    }
}
