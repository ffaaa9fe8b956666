package dev.elpis.kernel.internal.table;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/** Passes over a table by lines along its last axis, in shards that do not depend on the number of threads. Each shard has its own sums by row. */
final class Lines {
    private static final int MIN_SHARD_CELLS = 1 << 15;

    /** A shard has at least this many cells for each row, whose sums it must clear and merge. */
    private static final int CELLS_PER_ROW = 8;

    /** What a pass does with a line. {@code rows} has each margin's row at its first cell, and {@code line} is scratch. */
    interface Visitor {
        void visit(int cell, int[] rows, double[] line, double[] sums);
    }

    final int length;
    private final Loops loops = Simd.get();
    private final TableMargins margins;
    private final Workers team;
    private final int count;
    private final int last;
    private final double[][] sums;
    private final double[][] lines;
    private final int[][] rows;
    private final int[][] places;
    private final Workers.Job runShard = (shard, worker) -> runShard(shard);
    private Visitor visitor = (cell, own, line, parts) -> {};
    private int from;
    private int to;

    Lines(TableMargins margins, int cells, Workers team) {
        this.margins = margins;
        this.team = team;
        last = margins.shape.length - 1;
        length = margins.shape[last];
        count = cells / length;
        int shards = Integer.highestOneBit(Math.max(
                1,
                Math.min(
                        Math.min(count, Workers.MANY_TASKS),
                        Math.min(cells / MIN_SHARD_CELLS, cells / CELLS_PER_ROW / margins.rows()))));
        sums = new double[shards][margins.rows()];
        lines = new double[shards][length];
        // The padding keeps the shards' counters on cache lines of their own.
        rows = new int[shards][margins.count() + 32];
        places = new int[shards][last + 32];
    }

    /** Returns whether a margin's row changes along a line. */
    boolean varies(int margin) {
        return margins.strides[margin][last] != 0;
    }

    /** Adds a line to its rows of one margin. */
    void add(int margin, int[] own, double[] line, double[] out) {
        if (varies(margin)) {
            loops.axpy(1, line, 0, out, own[margin], length);
        } else {
            out[own[margin]] += loops.sum(line, 0, length);
        }
    }

    void addToAll(int[] own, double[] line, double[] out) {
        for (int margin = 0; margin < margins.count(); margin++) {
            add(margin, own, line, out);
        }
    }

    /** Makes a pass, and sets the rows of {@code out} from {@code first} to before {@code end} to its sums. */
    void run(Visitor pass, int first, int end, double[] out) {
        visitor = pass;
        from = first;
        to = end;
        team.run(runShard, sums.length);
        System.arraycopy(sums[0], first, out, first, end - first);
        for (int shard = 1; shard < sums.length; shard++) {
            loops.axpy(1, sums[shard], first, out, first, end - first);
        }
    }

    private void runShard(int shard) {
        Arrays.fill(sums[shard], from, to, 0);
        int first = (int) ((long) count * shard / sums.length);
        int[] own = rows[shard];
        int[] place = places[shard];
        for (int margin = 0; margin < margins.count(); margin++) {
            own[margin] = margins.row(margin, first * length);
        }
        for (int axis = last - 1, rest = first; axis >= 0; rest /= margins.shape[axis--]) {
            place[axis] = rest % margins.shape[axis];
        }
        for (int line = first; line < (long) count * (shard + 1) / sums.length; line++) {
            visitor.visit(line * length, own, lines[shard], sums[shard]);
            for (int axis = last - 1, step = 0; axis >= 0 && step != 1; axis--) {
                step = place[axis] + 1 < margins.shape[axis] ? 1 : -place[axis];
                place[axis] += step;
                for (int margin = 0; margin < margins.count(); margin++) {
                    own[margin] += step * margins.strides[margin][axis];
                }
            }
        }
    }
}
