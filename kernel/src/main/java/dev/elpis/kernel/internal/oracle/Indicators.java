package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Entries;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.util.Indices;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A matrix of ones whose rows fall into a few groups of consecutive rows, with at most one 1 in each column of a group.
 * The margins of a table are like that, and so are the categories of a survey.
 *
 * @param firstRows where each group starts and ends
 * @param codes for each group and column, the row of its 1, counted from the group's first; or the group's size if none
 */
record Indicators(int[] firstRows, int[][] codes) {
    /** Each group takes a pass of its own, so with more of them a round costs more than it gains. */
    private static final int MAX_GROUPS = 8;

    /**
     * Returns whether the first columns look like such a matrix. With joint codes, passes are too cheap to compete
     * with.
     */
    static boolean mayDescribe(Sweep sweep) {
        Layout layout = sweep.layout;
        if (!layout.ones()
                || layout.usedRows() > layout.rows()
                || layout.nonZeros() == 0
                || layout.nonZeros() > (long) MAX_GROUPS * layout.columns()) {
            return false;
        }
        int[] clashes = noClashes(layout);
        findClashes(layout.block(0).unpacked(sweep.entries()[0]), clashes);
        return cut(clashes).length <= MAX_GROUPS + 1;
    }

    /** Reads the whole matrix, and returns null if it has too many groups or the budget has no room. */
    static @Nullable Indicators of(Sweep sweep) {
        Layout layout = sweep.layout;
        double bytes = 12.0 * layout.nonZeros() + (20.0 + 4 * MAX_GROUPS) * layout.columns();
        if (!sweep.resources.memory().claimQuietly("the codes of the margins", bytes)) {
            return null;
        }
        CompressedColumns[] blocks = new CompressedColumns[layout.firstBlock(sweep.shards)];
        int[][] clashes =
                Stream.generate(() -> noClashes(layout)).limit(sweep.workers()).toArray(int[][]::new);
        Entries[] buffers = sweep.entries();

        sweep.runEachBlock((b, worker) -> {
            blocks[b] = layout.block(b).unpacked(buffers[worker]);
            findClashes(blocks[b], clashes[worker]);
        });
        for (int[] other : clashes) {
            Arrays.setAll(clashes[0], row -> Math.min(clashes[0][row], other[row]));
        }
        int[] firstRows = cut(clashes[0]);
        if (firstRows.length > MAX_GROUPS + 1) {
            return null;
        }
        Indicators found = new Indicators(firstRows, new int[firstRows.length - 1][layout.columns()]);
        sweep.runEachBlock((b, worker) -> found.encode(blocks[b], layout.block(b).first));
        return found;
    }

    private static int[] noClashes(Layout layout) {
        return Indices.of(layout.rows(), any -> layout.rows());
    }

    /** Lowers each row's entry to the first later row with which it shares a column. */
    private static void findClashes(CompressedColumns block, int[] clashes) {
        int[] rows = block.rows();
        for (int j = 1; j < block.starts().length; j++) {
            for (int p = block.starts()[j - 1]; p < block.starts()[j]; p++) {
                for (int q = block.starts()[j - 1]; q < p; q++) {
                    int low = Math.min(rows[p], rows[q]);
                    clashes[low] = Math.min(clashes[low], Math.max(rows[p], rows[q]));
                }
            }
        }
    }

    /** Makes each group as long as it can be. */
    private static int[] cut(int[] clashes) {
        IntStream.Builder starts = IntStream.builder().add(0);
        int end = clashes.length;
        for (int row = 0; row < clashes.length; row++) {
            if (row == end) {
                starts.add(row);
                end = clashes.length;
            }
            end = Math.min(end, clashes[row]);
        }
        return starts.add(clashes.length).build().toArray();
    }

    private void encode(CompressedColumns block, int first) {
        int columns = block.starts().length - 1;
        for (int group = 0; group < codes.length; group++) {
            Arrays.fill(codes[group], first, first + columns, size(group));
        }
        for (int j = 0; j < columns; j++) {
            for (int k = block.starts()[j]; k < block.starts()[j + 1]; k++) {
                int group = 0;
                while (block.rows()[k] >= firstRows[group + 1]) {
                    group++;
                }
                codes[group][first + j] = block.rows()[k] - firstRows[group];
            }
        }
    }

    int size(int group) {
        return firstRows[group + 1] - firstRows[group];
    }
}
