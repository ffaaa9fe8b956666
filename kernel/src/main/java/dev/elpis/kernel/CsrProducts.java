package dev.elpis.kernel;

import dev.elpis.kernel.internal.Workers;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The loops of {@link CsrMatrix}. Long sorted rows are cut into panels of columns, so that the part of the n-vector in
 * use stays in L2, and panels of a transposed product can run at once without sharing an output. The
 * loops are scalar on both backends, as gather instructions measured slower than plain loads.
 */
final class CsrProducts {
    private static final int PANEL = 1 << 16;
    private static final int MIN_SEGMENT = 16;
    private static final int PART_ENTRIES = 1 << 16;

    final int rows;
    final int columns;
    private final int[] starts;
    private final int[] index;
    private final double[] values;

    /** Row i of panel p lies from cuts[p][i] to cuts[p + 1][i]. */
    private final int[][] cuts;

    private final int panelWidth;

    CsrProducts(int rows, int columns, int[] starts, int[] index, double[] values) {
        this.rows = rows;
        this.columns = columns;
        this.starts = starts;
        this.index = index;
        this.values = values;
        long affordable = starts[rows] / Math.max(1L, (long) rows * MIN_SEGMENT);
        int panels = (int) Math.max(1, Math.min(affordable, (columns - 1) / PANEL + 1));
        if (panels > 1 && !sorted()) {
            panels = 1;
        }
        panelWidth = (columns - 1) / panels + 1;
        cuts = new int[panels + 1][];
        cuts[0] = starts;
        for (int p = 1; p < panels; p++) {
            cuts[p] = new int[rows];
            for (int i = 0; i < rows; i++) {
                int k = cuts[p - 1][i];
                while (k < starts[i + 1] && index[k] < panelStart(p)) {
                    k++;
                }
                cuts[p][i] = k;
            }
        }
        cuts[panels] = Arrays.copyOfRange(starts, 1, rows + 1);
    }

    private boolean sorted() {
        for (int i = 0; i < rows; i++) {
            for (int k = starts[i] + 1; k < starts[i + 1]; k++) {
                if (index[k] < index[k - 1]) {
                    return false;
                }
            }
        }
        return true;
    }

    private int panelStart(int panel) {
        return (int) Math.min(columns, (long) panel * panelWidth);
    }

    void run(boolean transposed, double[] in, double[] out, Workers team) {
        Call call = Call.OF_THREAD.get();
        call.matrix = this;
        call.transposed = transposed;
        call.in = in;
        call.out = out;
        // A row's sum does not depend on its part, so the parts may follow the thread count.
        call.parts = transposed ? cuts.length - 1 : Math.min(team.active(), starts[rows] / PART_ENTRIES + 1);
        try {
            team.run(call, call.parts);
        } finally {
            call.matrix = null;
            call.in = Call.NONE;
            call.out = Call.NONE;
        }
    }

    private int firstRow(int part, int parts) {
        if (part == 0 || part == parts) {
            return part == 0 ? 0 : rows;
        }
        int found = Arrays.binarySearch(starts, 0, rows, (int) ((long) starts[rows] * part / parts));
        return found < 0 ? -found - 1 : found;
    }

    private void multiplyRows(int from, int to, double[] x, double[] out) {
        for (int p = 0; p < cuts.length - 1; p++) {
            gather(cuts[p], cuts[p + 1], from, to, p > 0, x, out);
        }
    }

    /** Unrolled by hand, in loops that C2 does not count: its own pre- and post-loops would outweigh a short row. */
    private void gather(int[] begins, int[] ends, int from, int to, boolean add, double[] x, double[] out) {
        double[] a = values;
        int[] at = index;
        for (int i = from; i < to; i++) {
            int k = begins[i];
            int end = ends[i];
            double sum = add ? out[i] : 0;
            for (; end - k >= 8; k += 8) {
                sum += (dotTwo(a, at, k, x) + dotTwo(a, at, k + 2, x))
                        + (dotTwo(a, at, k + 4, x) + dotTwo(a, at, k + 6, x));
            }
            for (; end - k >= 2; k += 2) {
                sum += dotTwo(a, at, k, x);
            }
            out[i] = k < end ? sum + a[k] * x[at[k]] : sum;
        }
    }

    private static double dotTwo(double[] a, int[] at, int k, double[] x) {
        return a[k] * x[at[k]] + a[k + 1] * x[at[k + 1]];
    }

    private void scatterPanel(int panel, double[] y, double[] out) {
        Arrays.fill(out, panelStart(panel), panelStart(panel + 1), 0);
        scatter(cuts[panel], cuts[panel + 1], y, out);
    }

    private void scatter(int[] begins, int[] ends, double[] y, double[] out) {
        double[] a = values;
        int[] at = index;
        for (int i = 0; i < y.length; i++) {
            int k = begins[i];
            int end = ends[i];
            double factor = y[i];
            for (; end - k >= 8; k += 8) {
                addTwo(a, at, k, factor, out);
                addTwo(a, at, k + 2, factor, out);
                addTwo(a, at, k + 4, factor, out);
                addTwo(a, at, k + 6, factor, out);
            }
            for (; end - k >= 2; k += 2) {
                addTwo(a, at, k, factor, out);
            }
            if (k < end) {
                out[at[k]] += a[k] * factor;
            }
        }
    }

    private static void addTwo(double[] a, int[] at, int k, double factor, double[] out) {
        out[at[k]] += a[k] * factor;
        out[at[k + 1]] += a[k + 1] * factor;
    }

    private static final class Call implements Workers.Job {
        static final ThreadLocal<Call> OF_THREAD = ThreadLocal.withInitial(Call::new);
        static final double[] NONE = {};

        @Nullable
        CsrProducts matrix;

        boolean transposed;
        double[] in = NONE;
        double[] out = NONE;
        int parts;

        @Override
        public void run(int part, int worker) {
            CsrProducts a = Objects.requireNonNull(matrix);
            if (transposed) {
                a.scatterPanel(part, in, out);
            } else {
                a.multiplyRows(a.firstRow(part, parts), a.firstRow(part + 1, parts), in, out);
            }
        }
    }
}
