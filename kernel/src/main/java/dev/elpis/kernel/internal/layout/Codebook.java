package dev.elpis.kernel.internal.layout;

import com.carrotsearch.hppc.IntArrayList;
import dev.elpis.kernel.internal.util.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Joint codes for categorical data. Where the k-th 1 of every column lies in a range of rows of its own, several such
 * variables become one, whose levels are virtual rows after the real ones. A pass then spends one look-up on the group:
 * λ is summed into the virtual rows before it, and their sums are folded back after it.
 */
final class Codebook {
    /** The tables of all groups should stay near L1. */
    private static final int MAX_CODES = 2048;

    /** Columns that are coded at a time, within L1. */
    private static final int RUN = 512;

    private final int rows;
    private final int[] firstRow;
    private final int[] levels;

    /** The variables of each group; the first changes fastest in a code. */
    private final int[][] groups;

    /** The virtual rows of group g lie from offsets[g] to offsets[g + 1]. */
    private final int[] offsets;

    private Codebook(int rows, int[] firstRow, int[] levels, int[][] groups) {
        this.rows = rows;
        this.firstRow = firstRow;
        this.levels = levels;
        this.groups = groups;
        offsets = new int[groups.length + 1];
        offsets[0] = rows;
        for (int g = 0; g < groups.length; g++) {
            int codes = 1;
            for (int variable : groups[g]) {
                codes *= levels[variable];
            }
            offsets[g + 1] = offsets[g] + codes;
        }
    }

    static Codebook empty(int rows) {
        return new Codebook(rows, new int[0], new int[0], new int[0][]);
    }

    /** Finds the variables in a stage of ones; empty if there are none or grouping them saves nothing. */
    static Codebook learn(int rows, Stage stage) {
        int variables = stage.starts[1];
        for (int j = 0; j <= stage.columns; j++) {
            if (stage.starts[j] != j * variables) {
                return empty(rows);
            }
        }
        int[] first = new int[variables];
        int[] levels = new int[variables];
        int previous = -1;
        for (int v = 0; v < variables; v++) {
            int low = rows;
            int high = 0;
            for (int k = v; k < stage.entries(); k += variables) {
                low = Math.min(low, stage.rows[k]);
                high = Math.max(high, stage.rows[k]);
            }
            if (low <= previous) {
                return empty(rows);
            }
            previous = high;
            first[v] = low;
            levels[v] = high - low + 1;
        }
        // The smallest tables that give the fewest groups.
        int[][] groups = pack(levels, MAX_CODES);
        for (int limit = MAX_CODES / 2; limit > 1 && pack(levels, limit).length == groups.length; limit /= 2) {
            groups = pack(levels, limit);
        }
        Codebook book = new Codebook(rows, first, levels, groups);
        return groups.length < variables && book.size() <= Block.MAX_NARROW_ROWS ? book : empty(rows);
    }

    /** First fit, largest variable first. */
    private static int[][] pack(int[] levels, int limit) {
        List<IntArrayList> groups = new ArrayList<>();
        long[] codes = new long[levels.length];
        for (int v : Indices.descending(Indices.of(levels.length, i -> i), i -> levels[i])) {
            int g = 0;
            while (g < groups.size() && codes[g] * levels[v] > limit) {
                g++;
            }
            if (g == groups.size()) {
                groups.add(new IntArrayList());
                codes[g] = 1;
            }
            groups.get(g).add(v);
            codes[g] *= levels[v];
        }
        return groups.stream().map(IntArrayList::toArray).toArray(int[][]::new);
    }

    /** The number of real and virtual rows. */
    int size() {
        return offsets[groups.length];
    }

    /** How many entries shorter a coded column is. */
    int savedEntries() {
        return levels.length - groups.length;
    }

    /** Replaces the rows of each column that fits the variables by its codes. Other columns stay as they are. */
    void encode(Stage stage) {
        if (levels.length == 0 || stage.entries() == 0) {
            return;
        }
        int[] starts = Arrays.copyOf(stage.starts, stage.columns + 1);
        int[][] codes = new int[groups.length][RUN];
        int[] misfits = new int[RUN];
        for (int first = 0; first < stage.columns; first += RUN) {
            int count = Math.min(RUN, stage.columns - first);
            for (int j = 0; j < count; j++) {
                misfits[j] = starts[first + j + 1] - starts[first + j] == levels.length ? 0 : -1;
            }
            for (int g = 0; g < groups.length; g++) {
                Arrays.fill(codes[g], 0);
                for (int k = groups[g].length - 1; k >= 0; k--) {
                    appendDigits(groups[g][k], stage.rows, starts, first, count, codes[g], misfits);
                }
            }
            store(stage, starts, first, count, codes, misfits);
        }
    }

    /** A variable at a time, as a loop over a column's few would cost more than its work. A misfit turns negative. */
    private void appendDigits(int v, int[] index, int[] starts, int first, int count, int[] codes, int[] misfits) {
        int low = firstRow[v];
        int radix = levels[v];
        for (int j = 0; j < count; j++) {
            int level = index[Math.min(starts[first + j] + v, index.length - 1)] - low;
            misfits[j] |= level | (radix - 1 - level);
            codes[j] = codes[j] * radix + level;
        }
    }

    private void store(Stage stage, int[] starts, int first, int count, int[][] codes, int[] misfits) {
        int size = stage.starts[first];
        for (int j = 0; j < count; j++) {
            if (misfits[j] < 0) {
                int length = starts[first + j + 1] - starts[first + j];
                System.arraycopy(stage.rows, starts[first + j], stage.rows, size, length);
                size += length;
            } else {
                for (int g = 0; g < codes.length; g++) {
                    stage.rows[size++] = offsets[g] + codes[g][j];
                }
            }
            stage.starts[first + j + 1] = size;
        }
    }

    /** Adds the entries that a real or virtual row stands for. */
    void decode(int column, int row, double value, Entries out) {
        if (row < rows || out.keepsCodes) {
            out.add(column, row, value);
            return;
        }
        int g = 0;
        while (row >= offsets[g + 1]) {
            g++;
        }
        int code = row - offsets[g];
        for (int v : groups[g]) {
            out.add(column, firstRow[v] + code % levels[v], value);
            code /= levels[v];
        }
    }

    /** Returns the real rows that a real or virtual row stands for. */
    int[] meaning(int row) {
        Entries entries = new Entries(Math.max(1, levels.length), 1);
        decode(0, row, 1, entries);
        entries.group(1);
        return entries.copy(1).rows();
    }

    /** Fills the virtual rows of λ with the sums of their real rows. */
    void expand(double[] lambda) {
        for (int g = 0; g < groups.length; g++) {
            int table = offsets[g];
            int filled = 1;
            lambda[table] = 0;
            for (int v : groups[g]) {
                for (int level = levels[v] - 1; level >= 0; level--) {
                    for (int i = 0; i < filled; i++) {
                        lambda[table + level * filled + i] = lambda[table + i] + lambda[firstRow[v] + level];
                    }
                }
                filled *= levels[v];
            }
        }
    }

    /** Adds the sums of the virtual rows to their real rows, spoiling the former. */
    void fold(double[] sums) {
        for (int g = 0; g < groups.length; g++) {
            int table = offsets[g];
            int left = offsets[g + 1] - table;
            for (int k = groups[g].length - 1; k >= 0; k--) {
                int v = groups[g][k];
                left /= levels[v];
                for (int level = 0; level < levels[v]; level++) {
                    double sum = 0;
                    for (int i = 0; i < left; i++) {
                        double part = sums[table + level * left + i];
                        sum += part;
                        if (level > 0) {
                            sums[table + i] += part;
                        }
                    }
                    sums[firstRow[v] + level] += sum;
                }
            }
        }
    }
}
