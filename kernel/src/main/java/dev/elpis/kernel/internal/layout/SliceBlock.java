package dev.elpis.kernel.internal.layout;

import static dev.elpis.kernel.internal.simd.Pieces.WIDTH;

import dev.elpis.kernel.internal.simd.Pieces;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.simd.SliceLoops;
import java.util.Arrays;

/**
 * Sparse columns that repeat their neighbours' rows, as {@link Pieces} for the vector loops. What fills no piece stays
 * scalar.
 */
final class SliceBlock extends Block {
    /** The costs of a piece, of a row with pieces, and of a sorted column, in visits to a scalar entry. */
    private static final double PIECE = 3;

    private static final double ROW = 3;
    private static final double SORTED_COLUMN = 1;

    /** Each thread's vector over the sorted columns. */
    private static final ThreadLocal<double[]> SORTED =
            ThreadLocal.withInitial(() -> new double[StageCutter.BLOCK_COLUMNS]);

    private static final ThreadLocal<double[]> BY_SLICE =
            ThreadLocal.withInitial(() -> new double[StageCutter.BLOCK_COLUMNS / WIDTH]);

    private final SliceLoops loops = Simd.get().slices();
    private final Codebook codebook;
    private final Pieces pieces;

    /**
     * Rows in which a whole slice has 1. Each slice is one column of these, so that a scalar entry does the work of
     * eight.
     */
    private final PieceBlock common;

    private final PieceBlock rest;

    /** The block's column at each place of the slices; empty if they are in their own order. */
    private final char[] order;

    private final int stored;

    /** {@code stored} counts all entries, with those of the rest. */
    SliceBlock(Pieces pieces, PieceBlock common, PieceBlock rest, char[] order, int stored, Codebook codebook) {
        super(rest.first, rest.columns);
        this.pieces = pieces;
        this.rest = rest;
        this.common = common;
        this.order = order;
        this.codebook = codebook;
        this.stored = stored;
    }

    private double[] sorted(double[] byColumn) {
        if (order.length == 0) {
            return byColumn;
        }
        double[] sorted = SORTED.get();
        for (int j = 0; j < order.length; j++) {
            sorted[j] = byColumn[order[j]];
        }
        return sorted;
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        double[] sorted = order.length == 0 ? z : SORTED.get();
        Arrays.fill(sorted, 0, order.length, 0);
        double[] bySlice = BY_SLICE.get();
        Arrays.fill(bySlice, 0, common.columns, 0);
        common.gather(lambda, bySlice);
        loops.gather(pieces, lambda, bySlice, sorted);
        rest.gather(lambda, sorted);
        for (int j = 0; j < order.length; j++) {
            z[order[j]] += sorted[j];
        }
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        double[] sorted = sorted(x);
        scatterCommon(sorted, sums);
        loops.scatter(pieces, false, sorted, sums);
        rest.scatter(sorted, sums);
    }

    @Override
    public void scatterSquares(double[] w, double[] sums) {
        double[] sorted = sorted(w);
        scatterCommon(sorted, sums);
        loops.scatter(pieces, !ones(), sorted, sums);
        rest.scatterSquares(sorted, sums);
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] others) {
        if (ones()) {
            scatter(x, ones);
            return;
        }
        double[] sorted = sorted(x);
        int[] starts = pieces.sliceStarts();
        double[] table = pieces.table();
        for (int list = 0; list < starts.length - 1; list++) {
            for (int p = starts[list], column = list / 2 * WIDTH; starts[list + 1] - p > 0; p++) {
                int place = Pieces.place(pieces.bySlice()[p]);
                for (int lane = 0, row = Pieces.index(pieces.bySlice()[p]); lane < WIDTH; lane++, row += list % 2) {
                    others[row] += deviation(table[place + lane], centres[row]) * sorted[column + lane];
                }
            }
        }
        scatterCommon(sorted, ones);
        rest.scatterDeviations(sorted, centres, ones, others);
    }

    private void scatterCommon(double[] sorted, double[] sums) {
        double[] bySlice = BY_SLICE.get();
        for (int slice = 0; slice < common.columns; slice++) {
            bySlice[slice] = SliceLoops.sum(sorted, slice * WIDTH);
        }
        common.scatter(bySlice, sums);
    }

    @Override
    void unpack(Entries out) {
        int from = out.size();
        common.unpack(out);
        out.repeat(from, WIDTH);
        int[] starts = pieces.sliceStarts();
        for (int list = 0; list < starts.length - 1; list++) {
            for (int p = starts[list]; starts[list + 1] - p > 0; p++) {
                unpack(pieces.bySlice()[p], list / 2 * WIDTH, list % 2, out);
            }
        }
        rest.unpack(out);
        if (order.length > 0) {
            out.renumber(from, order);
        }
    }

    private void unpack(int piece, int column, int slope, Entries out) {
        double[] table = pieces.table();
        int place = Pieces.place(piece);
        int lanes = ones() ? place / WIDTH : 0;
        for (int lane = 0; lane < WIDTH && !ones(); lane++) {
            lanes |= (table[place + lane] == 0 ? 0 : 1) << lane;
        }
        for (; lanes != 0; lanes &= lanes - 1) {
            int lane = Integer.numberOfTrailingZeros(lanes);
            codebook.decode(column + lane, Pieces.index(piece) + slope * lane, table[place + lane], out);
        }
    }

    @Override
    int entries() {
        return stored + (ones() ? codebook.savedEntries() * columns : 0);
    }

    @Override
    boolean ones() {
        return pieces.table() == SliceWriter.MASKS;
    }

    /** The scalar form's, so that a solve takes the same kinds of steps on every backend. */
    @Override
    double passCost() {
        return stored + 2.0 * columns;
    }

    static double cost(int rows, int pieces, int sortedColumns) {
        return ROW * rows + PIECE * pieces + SORTED_COLUMN * sortedColumns;
    }

    /** Returns the cost of a pass as it is made. */
    double slicedCost() {
        return rest.passCost() + common.passCost() + cost(pieces.rows().length, pieces.bySlice().length, order.length);
    }

    @Override
    long bytes() {
        return rest.bytes()
                + common.bytes()
                + 6L * pieces.rows().length
                + 4L * (pieces.sliceStarts().length + pieces.bySlice().length + pieces.byRow().length)
                + 2L * order.length
                + (ones() ? 0 : 8L * pieces.table().length);
    }
}
