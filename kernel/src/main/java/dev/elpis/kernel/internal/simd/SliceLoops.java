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
        double[] odd = Lanes.byRow();
        for (int slice = 0, at = 0; slice < a.slices(); slice++, at += WIDTH) {
            for (int lane = 0; lane < WIDTH; lane++) {
                z[at + lane] += common[slice];
                odd[lane] = 0;
            }
            for (int p = starts[2 * slice]; starts[2 * slice + 2] - p > 0; p++) {
                int slope = p < starts[2 * slice + 1] ? 0 : 1;
                boolean second = slope == 0 && (p - starts[2 * slice]) % STEP != 0;
                add(table, place(pieces[p]), false, lambda, index(pieces[p]), slope, second ? odd : z, second ? 0 : at);
            }
            for (int lane = 0; lane < WIDTH && STEP > 1; lane++) {
                z[at + lane] += odd[lane];
            }
        }
    }

    /** One piece in the scalar twins. */
    private static void add(
            double[] table, int place, boolean squared, double[] in, int from, int slope, double[] out, int to) {
        for (int lane = 0; lane < WIDTH; lane++) {
            double entry = table[place + lane];
            out[to + lane] = fma(squared ? entry * entry : entry, in[from + slope * lane], out[to + lane]);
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
        double[] odd = Lanes.spill();
        for (int r = 0; !ready && r < count; r++) {
            for (int lane = 0; lane < WIDTH; lane++) {
                lanes[r * WIDTH + lane] = 0;
                odd[lane] = 0;
            }
            for (int p = starts[from + r]; starts[from + r + 1] - p > 0; p++) {
                add(
                        table,
                        place(pieces[p]),
                        squared,
                        x,
                        index(pieces[p]),
                        1,
                        p % STEP == 0 ? lanes : odd,
                        p % STEP == 0 ? r * WIDTH : 0);
            }
            for (int lane = 0; lane < WIDTH && STEP > 1; lane++) {
                lanes[r * WIDTH + lane] += odd[lane];
            }
        }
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
                add(a.table(), place(pieces[p]), squared, x, slice * WIDTH, 1, sums, index(pieces[p]));
            }
        }
    }
}
