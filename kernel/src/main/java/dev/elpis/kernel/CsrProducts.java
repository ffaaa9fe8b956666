package dev.elpis.kernel;

import dev.elpis.kernel.internal.simd.Runs;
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

    private static final int PART_ENTRIES = 1 << 16;

    /** Short rows go in runs, so that C2 compiles their loop as a whole method and not from the middle. */
    private static final int RUN = 1024;

    final int rows;
    final int columns;
    final CsrLoops loops;
    private final int[] starts;

    /** Row i of panel p lies from cuts[p][i] to cuts[p + 1][i]. Empty if the rows are short. */
    private final int[][] cuts;

    private final int panelWidth;

    /** For each panel its runs of consecutive columns, if they pay. */
    private final @Nullable Runs[] runs;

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
        runs = new Runs[panels()];
        for (int p = 0; p < runs.length && narrowing == 1; p++) {
            int panel = p;
            runs[p] = Runs.of(rows, row -> begin(panel, row), row -> begin(panel + 1, row), index, loops.values());
        }
    }

    /** Returns whether any products are made with vector loads. */
    boolean hasRuns() {
        return Arrays.stream(runs).anyMatch(Objects::nonNull);
    }

    Matrix toMatrix() {
        return Matrix.fromCsr(rows, columns, starts, loops.index(), loops.values());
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

    int entries() {
        return starts[rows];
    }

    int panels() {
        return Math.max(1, cuts.length - 1);
    }

    /** Returns the number of bands of rows that are worth sharing among a team. */
    int parts(Workers team) {
        return Math.min(team.active(), entries() / PART_ENTRIES + 1);
    }

    int panelStart(int panel) {
        return (int) Math.min(columns, (long) panel * panelWidth);
    }

    void run(boolean transposed, double[] in, double[] out, Workers team) {
        Call call = Call.OF_THREAD.get();
        call.matrix = this;
        call.transposed = transposed;
        call.in = in;
        call.out = out;
        // Parts are whole groups, so a row's sum does not depend on them and they may follow the thread count.
        call.parts = transposed ? panels() : parts(team);
        try {
            team.run(call.parts, call);
        } finally {
            call.matrix = null;
            call.in = Call.NONE;
            call.out = Call.NONE;
        }
    }

    int firstRow(int part, int parts) {
        if (part == 0 || part == parts) {
            return part == 0 ? 0 : rows;
        }
        int found = Arrays.binarySearch(starts, 0, rows, (int) ((long) starts[rows] * part / parts));
        return (found < 0 ? -found - 1 : found) & -CsrLoops.GROUP;
    }

    private void multiplyRows(int from, int to, double[] x, double[] out) {
        if (cuts.length == 0 && runs[0] == null) {
            for (int i = from; i < to; i += Math.min(RUN, to - i)) {
                loops.gatherRows(starts, i, i + Math.min(RUN, to - i), x, out);
            }
            return;
        }
        Arrays.fill(out, from, to, 0);
        for (int p = 0; p < runs.length; p++) {
            Runs own = runs[p];
            if (own != null) {
                Simd.get().runs().gather(own, from, to, x, out);
                continue;
            }
            int i = from;
            for (; i <= to - CsrLoops.GROUP; i += CsrLoops.GROUP) {
                loops.gatherGroup(cuts[p], cuts[p + 1], i, x, out);
            }
            for (; i < to; i++) {
                out[i] += loops.dot(cuts[p][i], cuts[p + 1][i], x);
            }
        }
    }

    /** Returns a row's first entry in a panel. Without cuts there is one panel. */
    int begin(int panel, int row) {
        return cuts.length == 0 ? starts[row + panel] : cuts[panel][row];
    }

    private void scatterPanel(int p, double[] y, double[] out) {
        Arrays.fill(out, panelStart(p), panelStart(p + 1), 0);
        Runs own = runs[p];
        if (own != null) {
            Simd.get().runs().scatter(own, y, out);
            return;
        }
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
