package dev.elpis.kernel.internal.table;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Passes over a table by lines along its last axis, in shards that do not depend on the number of threads. Each shard has its own sums by row.
 *
 * <p>Lines are often short, so each is filled up to whole vectors with cells of 0. Every array that a line reads or adds to has that much to spare.
 */
final class Lines {
    private static final int MIN_SHARD_CELLS = 1 << 15;
    /** A shard has at least this many cells for each row, whose sums it must clear and merge. */
    private static final int CELLS_PER_ROW = 3;
    /** The factors that one loop multiplies a line by. */
    private static final int FUSED = 3;
    /** This many spare entries keep the shards' scratch on cache lines of its own. */
    private static final int APART = 32;

    /** What a pass does with a line. */
    interface Visitor {
        void visit(Line line);
    }

    final int length;
    private final int padded;
    private final Loops loops = Simd.get();
    private final TableMargins margins;
    private final double[] seed;
    /** The end of the seed with cells to spare, for the last lines. */
    private final double[] tail;
    /** 1 for each cell of a line, and 0 for each that fills it up. */
    private final double[] mask;

    private final Workers team;
    private final int last;
    /** The number of margins whose row changes along a line. They have the first slots, and the others follow from {@link #FUSED} on. */
    private final int varying;

    private final int width;
    private final int[] slots;
    /** By axis and slot: how far the row moves when the next line is one step along that axis, and back at 0 along the later ones. */
    private final int[][] steps;

    private final Line[] shards;
    private final Workers.Job runShard = (shard, worker) -> runShard(shard);
    private Visitor visitor = line -> {};
    private int from;
    private int to;

    Lines(TableMargins margins, double[] seed, Workers team) {
        this.margins = margins;
        this.seed = seed;
        this.team = team;
        last = margins.shape.length - 1;
        length = margins.shape[last];
        padded = length + loops.lanes() - 1 & -loops.lanes();
        tail = Arrays.copyOfRange(seed, Math.max(0, seed.length - padded), seed.length + padded - length);
        mask = new double[padded];
        Arrays.fill(mask, 0, length, 1);
        varying = (int) IntStream.range(0, margins.count()).filter(this::varies).count();
        slots = new int[margins.count()];
        width = Math.max(varying, FUSED) + slots.length - varying;
        steps = new int[last][width];
        for (int margin = 0, front = 0, back = Math.max(varying, FUSED); margin < slots.length; margin++) {
            slots[margin] = varies(margin) ? front++ : back++;
            for (int axis = last - 1, behind = 0; axis >= 0; axis--) {
                steps[axis][slots[margin]] = margins.strides[margin][axis] - behind;
                behind += (margins.shape[axis] - 1) * margins.strides[margin][axis];
            }
        }
        int affordable = Math.min(seed.length / MIN_SHARD_CELLS, seed.length / CELLS_PER_ROW / margins.rows());
        shards = new Line
                [Integer.highestOneBit(
                        Math.max(1, Math.min(Math.min(seed.length / length, Workers.MANY_TASKS), affordable)))];
        team.run((shard, worker) -> shards[shard] = new Line(), shards.length);
    }

    private boolean varies(int margin) {
        return margins.strides[margin][last] != 0;
    }

    /** Returns an array for a factor of each row. The ones after those stand in for margins that a loop has room for and the table lacks. */
    double[] newFactors() {
        double[] factors = new double[margins.rows() + padded];
        Arrays.fill(factors, margins.rows(), factors.length, 1);
        return factors;
    }

    /** Makes a pass, and sets the rows of {@code out} from {@code first} to before {@code end} to its sums. */
    void run(Visitor pass, int first, int end, double[] out) {
        visitor = pass;
        from = first;
        to = end;
        team.run(runShard, shards.length);
        System.arraycopy(shards[0].sums, first, out, first, end - first);
        for (int shard = 1; shard < shards.length; shard++) {
            loops.axpy(1, shards[shard].sums, first, out, first, end - first);
        }
    }

    private void runShard(int shard) {
        Line line = shards[shard];
        Arrays.fill(line.sums, from, to, 0);
        long count = seed.length / length;
        int end = (int) (count * (shard + 1) / shards.length) * length;
        for (line.moveTo((int) (count * shard / shards.length) * length); line.cell < end; line.advance()) {
            visitor.visit(line);
        }
    }

    /** The line at which a shard stands. */
    final class Line {
        /** The number of its first cell. */
        int cell;
        /** Scratch for its cells. */
        final double[] cells = new double[padded + APART];
        /** Each slot's row at the first cell, and that cell's place along each axis. */
        private final int[] rows = new int[width + APART];

        private final int[] place = new int[last + APART];

        private final double[] sums = new double[margins.rows() + padded - length];
        private final double[] unfused = varying > FUSED ? new double[padded + APART] : mask;
        private final double[] lanes = new double[APART];

        private void moveTo(int first) {
            cell = first;
            Arrays.fill(rows, margins.rows());
            for (int margin = 0; margin < margins.count(); margin++) {
                rows[slots[margin]] = margins.row(margin, first);
            }
            for (int axis = last - 1, rest = first / length; axis >= 0; rest /= margins.shape[axis--]) {
                place[axis] = rest % margins.shape[axis];
            }
        }

        private void advance() {
            cell += length;
            int axis = last - 1;
            while (axis >= 0 && ++place[axis] == margins.shape[axis]) {
                place[axis--] = 0;
            }
            for (int slot = 0; axis >= 0 && width - slot > 0; slot++) {
                rows[slot] += steps[axis][slot];
            }
        }

        /** Returns the row of a margin that the cell at a place of this line counts in. */
        int row(int margin, int at) {
            return rows[slots[margin]] + (slots[margin] < varying ? at : 0);
        }

        /** Adds the seed's cells, times their rows' factors and a scale, to {@code out}. */
        private void addWeighted(double[] factors, double scale, double[] out, int at) {
            double common = scale;
            for (int slot = FUSED; width - slot > 0; slot++) {
                if (slot < varying) {
                    loops.multiply(slot == FUSED ? mask : unfused, 0, factors, rows[slot], padded, unfused);
                } else {
                    common *= factors[rows[slot]];
                }
            }
            boolean atEnd = cell > seed.length - padded;
            loops.tiles()
                    .addProduct(
                            atEnd ? tail : seed,
                            atEnd ? cell - Math.max(0, seed.length - padded) : cell,
                            common,
                            unfused,
                            factors,
                            rows,
                            padded,
                            out,
                            at,
                            lanes);
        }

        private double total() {
            double total = 0;
            for (int lane = 0; lane < loops.lanes(); lane++) {
                total += lanes[lane];
            }
            return total;
        }

        /** Sets {@link #cells} to the seed's, times their rows' factors and a scale, and returns their sum. */
        double weigh(double[] factors, double scale) {
            Arrays.fill(cells, 0, padded, 0);
            addWeighted(factors, scale, cells, 0);
            return total();
        }

        /** Adds the same cells to their rows of one margin. */
        void weighInto(int margin, double[] factors, double scale) {
            int slot = slots[margin];
            // If only the sum is wanted, the cells pile up in scratch.
            addWeighted(factors, scale, slot < varying ? sums : cells, slot < varying ? rows[slot] : 0);
            if (slot >= varying) {
                sums[rows[slot]] += total();
            }
        }

        /** Adds {@link #cells}, whose sum is known, to their rows of every margin. */
        void addToAll(double total) {
            for (int slot : slots) {
                if (slot < varying) {
                    loops.axpy(1, cells, 0, sums, rows[slot], padded);
                } else {
                    sums[rows[slot]] += total;
                }
            }
        }
    }
}
