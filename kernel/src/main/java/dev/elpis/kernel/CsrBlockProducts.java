package dev.elpis.kernel;

import dev.elpis.kernel.internal.simd.BlockLoops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The products of a {@link CsrMatrix} with a block of k vectors, a panel of columns at a time. Not thread-safe. */
final class CsrBlockProducts {
    /** The rows whose parts of a panel are fetched from memory together. */
    private static final int AHEAD = 64;

    /** A shard has k sums a row to clear and merge, so it must have many times as many entries. */
    private static final int ENTRIES_PER_ROW = 256;

    private static final double[] NONE = {};

    private final BlockLoops loops = Simd.get().blocks();
    private final int k;
    private final Workers team;
    private final Workers.Job gatherPart = (part, worker) -> gather(part);
    private final Workers.Job scatterPanel = (panel, worker) -> scatter(panel);

    /** The sums of each shard of panels. The first shard's go straight to the output. */
    private final double[][] sums = new double[Workers.MANY_TASKS][0];

    /** The arguments of the product that is running, and its parts. */
    private @Nullable CsrProducts matrix;

    private double[] in = NONE;
    private int shards;
    private int bands;

    /** What was read only to bring it into the cache. Storing it keeps the compiler from dropping the reads. */
    @SuppressWarnings("UnusedVariable")
    private double fetched;

    CsrBlockProducts(int k, Workers team) {
        this.k = k;
        this.team = team;
    }

    /**
     * Threads take shards of panels where they can. With bands of rows alone, each would read the whole block from
     * memory.
     */
    void multiply(CsrProducts a, double[] x, double[] out) {
        shards = (int)
                Math.max(1, Math.min(Math.min(sums.length, a.panels()), a.entries() / ENTRIES_PER_ROW / (a.rows + 1L)));
        // A row's sum does not depend on the bands, so they may follow the number of threads.
        bands = (a.parts(team) - 1) / shards + 1;
        for (int shard = 1; shard < shards; shard++) {
            sums[shard] = sums[shard].length < out.length ? new double[out.length] : sums[shard];
        }
        run(gatherPart, shards * bands, a, x, out);
        for (int shard = 1; shard < shards; shard++) {
            Simd.get().axpy(1, sums[shard], 0, out, 0, out.length);
        }
    }

    void multiplyTranspose(CsrProducts a, double[] y, double[] out) {
        run(scatterPanel, a.panels(), a, y, out);
    }

    private void run(Workers.Job job, int parts, CsrProducts a, double[] input, double[] out) {
        matrix = a;
        in = input;
        sums[0] = out;
        try {
            team.run(parts, job);
        } finally {
            matrix = null;
            in = NONE;
            sums[0] = NONE;
        }
    }

    private void gather(int part) {
        CsrProducts a = Objects.requireNonNull(matrix);
        int shard = part / bands;
        int from = a.firstRow(part % bands, bands);
        int to = a.firstRow(part % bands + 1, bands);
        double[] out = sums[shard];
        Arrays.fill(out, from * k, to * k, 0);
        for (int p = a.panels() * shard / shards; p < a.panels() * (shard + 1) / shards; p++) {
            if (a.panels() > 1) {
                fetched = Simd.get().max(in, a.panelStart(p) * k, (a.panelStart(p + 1) - a.panelStart(p)) * k);
            }
            for (int i = from; i < to; i++) {
                fetchAhead(a, p, i, to);
                loops.gather(a.loops.index(), a.loops.values(), a.begin(p, i), a.begin(p + 1, i), in, k, out, i * k);
            }
        }
    }

    private void scatter(int p) {
        CsrProducts a = Objects.requireNonNull(matrix);
        double[] out = sums[0];
        Arrays.fill(out, a.panelStart(p) * k, a.panelStart(p + 1) * k, 0);
        for (int i = 0; i < a.rows; i++) {
            fetchAhead(a, p, i, a.rows);
            loops.scatter(a.loops.index(), a.loops.values(), a.begin(p, i), a.begin(p + 1, i), in, i * k, k, out);
        }
    }

    /**
     * A row has only a few cache lines in a narrow panel, and would wait for each. Reads that depend on nothing wait
     * side by side.
     */
    private void fetchAhead(CsrProducts a, int panel, int row, int end) {
        if (a.panels() == 1 || row % AHEAD != 0) {
            return;
        }
        double[] values = a.loops.values();
        int[] index = a.loops.index();
        double sum = 0;
        for (int i = row; i < Math.min(end, row + AHEAD); i++) {
            int last = Math.max(0, a.begin(panel + 1, i) - 1);
            int first = Math.min(last, a.begin(panel, i));
            sum += values[first] + values[(first + last) >>> 1] + values[last] + index[first] + index[last];
        }
        fetched = sum;
    }
}
