package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.fma;
import static dev.elpis.kernel.internal.simd.Pieces.STEP;
import static dev.elpis.kernel.internal.simd.Pieces.WIDTH;
import static dev.elpis.kernel.internal.simd.Pieces.index;
import static dev.elpis.kernel.internal.simd.Pieces.place;

/** The products of {@link Pieces}. They are made like the loops of {@link Loops}. */
public final class SliceLoops {

    private final Tiers tiers;

    SliceLoops(Tiers tiers) {
        this.tiers = tiers;
    }

    /** z += Aᵀλ, and each column also gets its slice's entry of {@code common}. */
    public void gather(Pieces a, double[] lambda, double[] common, double[] z) {
        int[] starts = a.sliceStarts();
        int[] pieces = a.bySlice();
        double[] table = a.table();
        if (tiers.admits(Loop.GATHER_SLICES, WIDTH * (pieces.length + starts.length))) {
            VectorSlices.gather(starts, pieces, table, lambda, common, z);
            return;
        }
        for (int j = 0; j < a.slices() * WIDTH; j++) {
            int lane = j % WIDTH;
            int slice = j / WIDTH;
            double even = z[j] + common[slice];
            double odd = 0;
            int p = starts[2 * slice];
            for (int end = starts[2 * slice + 1]; end - p > 0; p += STEP) {
                even = fma(table[place(pieces[p]) + lane], lambda[index(pieces[p])], even);
                odd = STEP == 1 ? 0 : fma(table[place(pieces[p + 1]) + lane], lambda[index(pieces[p + 1])], odd);
            }
            for (int end = starts[2 * slice + 2]; end - p > 0; p++) {
                even = fma(table[place(pieces[p]) + lane], lambda[index(pieces[p]) + lane], even);
            }
            z[j] = even + odd;
        }
    }

    /** sums += Ax, or (A∘A)x. */
    public void scatter(Pieces a, boolean squared, double[] x, double[] sums) {
        double[] lanes = Lanes.byRow();
        char[] rows = a.rows();
        for (int from = 0; from < rows.length; from += Lanes.ROWS) {
            int count = Math.min(Lanes.ROWS, rows.length - from);
            sumRows(a, from, count, squared, x, lanes);
            for (int r = 0, at = 0; r < count; r++, at += WIDTH) {
                sums[rows[from + r]] += sum(lanes, at);
            }
        }
        if (a.hasDiagonals()) {
            scatterDiagonals(a, squared, x, sums);
        }
    }

    /** Returns the sum of a slice, as a tree, since a chain of additions would take longer than their loads. */
    public static double sum(double[] a, int at) {
        return ((a[at] + a[at + 1]) + (a[at + 2] + a[at + 3])) + ((a[at + 4] + a[at + 5]) + (a[at + 6] + a[at + 7]));
    }

    private void sumRows(Pieces a, int from, int count, boolean squared, double[] x, double[] lanes) {
        int[] starts = a.rowStarts();
        int[] pieces = a.byRow();
        double[] table = a.table();
        boolean ready = tiers.admits(
                squared ? Loop.SQUARE_SLICES : Loop.SCATTER_SLICES, WIDTH * (starts[from + count] - starts[from]));
        if (ready && squared) {
            VectorSlices.sumSquaredRows(starts, from, count, pieces, table, x, lanes);
        } else if (ready) {
            VectorSlices.sumRows(starts, from, count, pieces, table, x, lanes);
        }
        for (int at = 0; !ready && at < count * WIDTH; at++) {
            int lane = at % WIDTH;
            double even = 0;
            double odd = 0;
            for (int p = starts[from + at / WIDTH], end = starts[from + at / WIDTH + 1]; end - p > 0; p += STEP) {
                even = fma(entry(table, pieces[p], lane, squared), x[index(pieces[p]) + lane], even);
                odd = STEP == 1
                        ? 0
                        : fma(entry(table, pieces[p + 1], lane, squared), x[index(pieces[p + 1]) + lane], odd);
            }
            lanes[at] = even + odd;
        }
    }

    private static double entry(double[] table, int piece, int lane, boolean squared) {
        double entry = table[place(piece) + lane];
        return squared ? entry * entry : entry;
    }

    private void scatterDiagonals(Pieces a, boolean squared, double[] x, double[] sums) {
        int[] starts = a.sliceStarts();
        int[] pieces = a.bySlice();
        if (tiers.admits(Loop.DIAGONALS, WIDTH * (pieces.length - a.byRow().length / 2))) {
            VectorSlices.scatterDiagonals(starts, pieces, a.table(), squared ? 1 : 0, x, sums);
            return;
        }
        for (int slice = 0; slice < a.slices(); slice++) {
            for (int p = starts[2 * slice + 1]; p < starts[2 * slice + 2]; p++) {
                for (int lane = 0, row = index(pieces[p]); lane < WIDTH; lane++, row++) {
                    sums[row] = fma(entry(a.table(), pieces[p], lane, squared), x[slice * WIDTH + lane], sums[row]);
                }
            }
        }
    }
}
