package dev.elpis.kernel;

import dev.elpis.kernel.internal.simd.BlockLoops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The products of {@link CsrMatrix}. Long sorted rows are cut into panels of columns, so that the part of the n-vector
 * in use stays in L2, and panels of a transposed product can run at once without sharing an output.
 */
final class CsrProducts {
    private static final int PANEL = 1 << 15;
    private static final int MIN_SEGMENT = 64;
    private static final int BLOCK_NARROWING = 8;

    /** The rows whose parts of a panel are fetched from memory together. */
    private static final int AHEAD = 64;

    private static final int PART_ENTRIES = 1 << 16;

    /** Short rows go in runs, so that C2 compiles their loop as a whole method and not from the middle. */
    private static final int RUN = 1024;

    final int rows;
    final int columns;
    private final int[] starts;
    private final CsrLoops loops;

    /** Row i of panel p lies from cuts[p][i] to cuts[p + 1][i]. Empty if the rows are short. */
    private final int[][] cuts;

    private final int panelWidth;

    /** What was read only to bring it into the cache. Storing it keeps the compiler from dropping the reads. */
    @SuppressWarnings("UnusedVariable")
    private double fetched;

    /** {@code narrowing} divides the width of a panel, and the least length of a row's part in one. */
    CsrProducts(int rows, int columns, int[] starts, CsrLoops loops, int narrowing) {
        this.rows = rows;
        this.columns = columns;
        this.starts = starts;
        this.loops = loops;
        int[] index = loops.index();
        long affordable = starts[rows] / Math.max(1L, (long) rows * MIN_SEGMENT / narrowing);
        int panels = (int) Math.max(1, Math.min(affordable, (columns - 1) / (PANEL / narrowing) + 1));
        if (panels > 1 && !sorted(index)) {
            panels = 1;
        }
        panelWidth = (columns - 1) / panels + 1;
        cuts = affordable == 0 ? new int[0][] : cut(panels, index);
    }

    CsrProducts narrowed() {
        return new CsrProducts(rows, columns, starts, loops, BLOCK_NARROWING);
    }

    private int[][] cut(int panels, int[] index) {
        int[][] edges = new int[panels + 1][];
        edges[0] = starts;
        for (int p = 1; p < panels; p++) {
            edges[p] = new int[rows];
            for (int i = 0; i < rows; i++) {
                int k = edges[p - 1][i];
                while (k < starts[i + 1] && index[k] < panelStart(p)) {
                    k++;
                }
                edges[p][i] = k;
            }
        }
        edges[panels] = Arrays.copyOfRange(starts, 1, rows + 1);
        return edges;
    }

    private boolean sorted(int[] index) {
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

    /** The arrays are blocks of this many vectors. */
    void run(boolean transposed, int vectors, double[] in, double[] out, Workers team) {
        Call call = Call.OF_THREAD.get();
        call.vectors = vectors;
        call.matrix = this;
        call.transposed = transposed;
        call.in = in;
        call.out = out;
        // Parts are whole groups, so a row's sum does not depend on them and they may follow the thread count.
        call.parts =
                transposed ? Math.max(1, cuts.length - 1) : Math.min(team.active(), starts[rows] / PART_ENTRIES + 1);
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
        return (found < 0 ? -found - 1 : found) & -CsrLoops.GROUP;
    }

    private void multiplyRows(int from, int to, double[] x, double[] out) {
        if (cuts.length == 0) {
            for (int i = from; i < to; i += Math.min(RUN, to - i)) {
                loops.gatherRows(starts, i, i + Math.min(RUN, to - i), x, out);
            }
            return;
        }
        Arrays.fill(out, from, to, 0);
        for (int p = 0; p < cuts.length - 1; p++) {
            int i = from;
            for (; i <= to - CsrLoops.GROUP; i += CsrLoops.GROUP) {
                loops.gatherGroup(cuts[p], cuts[p + 1], i, x, out);
            }
            for (; i < to; i++) {
                out[i] += loops.dot(cuts[p][i], cuts[p + 1][i], x);
            }
        }
    }

    private void multiplyBlock(int from, int to, int k, double[] x, double[] out) {
        BlockLoops blocks = Simd.get().blocks();
        for (int p = 0; p < Math.max(1, cuts.length - 1); p++) {
            if (cuts.length > 2) {
                fetched = Simd.get().max(x, panelStart(p) * k, (panelStart(p + 1) - panelStart(p)) * k);
            }
            for (int i = from; i < to; i++) {
                if (p == 0) {
                    Arrays.fill(out, i * k, (i + 1) * k, 0);
                }
                fetchAhead(p, i, to);
                blocks.gather(loops.index(), loops.values(), begin(p, i), begin(p + 1, i), x, k, out, i * k);
            }
        }
    }

    private void scatterBlock(int p, int k, double[] y, double[] out) {
        BlockLoops blocks = Simd.get().blocks();
        Arrays.fill(out, panelStart(p) * k, panelStart(p + 1) * k, 0);
        for (int i = 0; i < rows; i++) {
            fetchAhead(p, i, rows);
            blocks.scatter(loops.index(), loops.values(), begin(p, i), begin(p + 1, i), y, i * k, k, out);
        }
    }

    /** A row has only a few cache lines in a narrow panel, and would wait for each. Reads that depend on nothing wait side by side. */
    private void fetchAhead(int panel, int row, int end) {
        if (cuts.length <= 2 || row % AHEAD != 0) {
            return;
        }
        double sum = 0;
        for (int i = row; i < Math.min(end, row + AHEAD); i++) {
            int last = Math.max(0, cuts[panel + 1][i] - 1);
            int first = Math.min(last, cuts[panel][i]);
            sum += loops.values()[first]
                    + loops.values()[(first + last) >>> 1]
                    + loops.values()[last]
                    + loops.index()[first]
                    + loops.index()[last];
        }
        fetched = sum;
    }

    /** Returns a row's first entry in a panel. Without cuts there is one panel. */
    private int begin(int panel, int row) {
        return cuts.length == 0 ? starts[row + panel] : cuts[panel][row];
    }

    private void scatterPanel(int p, double[] y, double[] out) {
        Arrays.fill(out, panelStart(p), panelStart(p + 1), 0);
        int i = 0;
        if (cuts.length == 0) {
            for (; i < rows; i += Math.min(RUN, rows - i)) {
                loops.scatterRows(starts, i, i + Math.min(RUN, rows - i), y, out);
            }
            return;
        }
        for (; i <= rows - CsrLoops.GROUP; i += CsrLoops.GROUP) {
            loops.scatterGroup(cuts[p], cuts[p + 1], i, y, out);
        }
        for (; i < rows; i++) {
            loops.add(cuts[p][i], cuts[p + 1][i], y[i], out);
        }
    }

    private static final class Call implements Workers.Job {
        static final PerThread<Call> OF_THREAD = new PerThread<>(Call::new);
        static final double[] NONE = {};

        @Nullable
        CsrProducts matrix;

        boolean transposed;
        double[] in = NONE;
        double[] out = NONE;
        int parts;
        int vectors;

        @Override
        public void run(int part, int worker) {
            CsrProducts a = Objects.requireNonNull(matrix);
            if (transposed && vectors > 1) {
                a.scatterBlock(part, vectors, in, out);
            } else if (transposed) {
                a.scatterPanel(part, in, out);
            } else if (vectors > 1) {
                a.multiplyBlock(a.firstRow(part, parts), a.firstRow(part + 1, parts), vectors, in, out);
            } else {
                a.multiplyRows(a.firstRow(part, parts), a.firstRow(part + 1, parts), in, out);
            }
        }
    }
}
