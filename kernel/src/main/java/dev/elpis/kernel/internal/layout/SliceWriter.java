package dev.elpis.kernel.internal.layout;

import static dev.elpis.kernel.internal.simd.Pieces.WIDTH;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import dev.elpis.kernel.internal.simd.Pieces;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/** Cuts columns of a stage into {@link Pieces}, a slice at a time, and keeps the entries that fill none. */
final class SliceWriter {
    /** For each set of lanes, the vector with 1 in those. */
    static final double[] MASKS = Vectors.of(WIDTH << WIDTH, k -> k / WIDTH >> k % WIDTH & 1);

    /**
     * The entries that make a piece pay. One with values of its own has more to read, and diagonals wait for each
     * other's stores.
     */
    private static final int MIN_ONES = 3;

    private static final int MIN_VALUES = 4;
    private static final int MIN_DIAGONAL = 7;

    private static final int LANE_BITS = Integer.numberOfTrailingZeros(WIDTH);

    /** The bit above those of the lanes says that some entry is not 1. */
    private static final int VALUED = 1 << WIDTH;

    /** The entries that are in no piece. */
    final Stage rest = new Stage(0, 0);

    /** A column for each slice, with the rows in which all its entries are 1. */
    final Stage common = new Stage(0, 0);

    private final Stage stage;
    private final RowCounts rowCounts;

    /**
     * For each row plus the width, the lanes of the piece that starts in it; or once that is taken, the complement of
     * its vector's number.
     */
    private final int[] lanes;

    private final IntArrayList starts = new IntArrayList();
    private final IntArrayList pieces = new IntArrayList();
    private final DoubleArrayList table = new DoubleArrayList();
    private final int[] vectorOfMask = new int[VALUED];

    /** The entries of the slice that are in no piece yet, each as its place in the stage and then its lane. */
    private int[] open = {};

    private int opened;
    private int shared;
    private int valuedDiagonals;
    private int[] touched = {};

    SliceWriter(Stage stage, int height) {
        this.stage = stage;
        rowCounts = new RowCounts(height);
        lanes = new int[height + WIDTH];
    }

    /** Begins a block of at most this size. */
    void begin(int columns, int entries) {
        open = open.length <= entries ? new int[entries + 1] : open;
        touched = touched.length <= entries ? new int[entries + 1] : touched;
        starts.elementsCount = 0;
        pieces.elementsCount = 0;
        table.elementsCount = 0;
        starts.add(0);
        Arrays.fill(vectorOfMask, -1);
        vectorOf(0);
        rest.reserve(columns, entries, stage.ones);
        common.reserve(columns / WIDTH, entries / WIDTH, true);
        shared = 0;
        valuedDiagonals = 0;
    }

    /**
     * Counts a diagonal with values twice: it streams its vector from memory, and waits for the store of a neighbour
     * that it overlaps.
     */
    int weightOfPieces() {
        return pieces.size() + valuedDiagonals;
    }

    /**
     * Adds {@code width} of the block's columns, from the place {@code column} in their order on. The block starts at
     * the stage's column {@code from}.
     */
    void add(int from, char[] order, int column, int width) {
        opened = 0;
        if (order.length > 0 || width < WIDTH || !takeWhole(from + column)) {
            int count = 0;
            for (int lane = 0; lane < width; lane++) {
                int j = from + (order.length == 0 ? column + lane : order[column + lane]);
                for (int k = stage.starts[j], end = stage.starts[j + 1]; end - k > 0; k++) {
                    open[count++] = k << LANE_BITS | lane;
                }
            }
            opened = count;
            for (int slope = 0; slope < 2 && width == WIDTH; slope++) {
                // Sorting has broken up the diagonals.
                if (slope == 0 || order.length == 0) {
                    take(slope);
                }
                endList(slope);
            }
        }
        leave(width);
    }

    private void endList(int slope) {
        if (slope == 0 && (pieces.size() - starts.get(starts.size() - 1)) % Pieces.STEP != 0) {
            pieces.add(0);
        }
        starts.add(pieces.size());
        if (slope == 0) {
            common.starts[++common.columns] = shared;
        }
    }

    /**
     * Takes a slice in which the k-th entries of all columns make a full piece, for each k. That is most slices of a
     * table, and needs no search.
     */
    private boolean takeWhole(int column) {
        int[] rows = stage.rows;
        int start = stage.starts[column];
        int length = stage.starts[column + 1] - start;
        int misfit = 0;
        for (int lane = 2; lane <= WIDTH; lane++) {
            misfit |= stage.starts[column + lane] - start - lane * length;
        }
        for (int k = start; k < start + length && misfit == 0; k++) {
            int slope = rows[k + length] - rows[k];
            misfit = slope & ~1;
            for (int lane = 2; lane < WIDTH; lane++) {
                misfit |= rows[k + lane * length] - rows[k] - lane * slope;
            }
        }
        for (int slope = 0; slope < 2 && misfit == 0; endList(slope++)) {
            for (int k = start; start + length - k > 0; k++) {
                if (rows[k + length] - rows[k] == slope) {
                    addPiece(rows[k], slope, stage.ones ? VALUED - 1 : fullVector(k, length));
                }
            }
        }
        return misfit == 0;
    }

    private void addPiece(int row, int slope, int vector) {
        if (slope == 0 && vector == (stage.ones ? VALUED - 1 : vectorOfMask[VALUED - 1])) {
            common.rows[shared++] = row;
        } else {
            pieces.add(Pieces.of(row, vector));
        }
    }

    private int fullVector(int entry, int stride) {
        boolean ones = true;
        for (int lane = 0; lane < WIDTH; lane++) {
            ones &= stage.values[entry + lane * stride] == 1;
        }
        int vector = ones ? vectorOf(VALUED - 1) : newVector();
        for (int lane = 0; lane < WIDTH; lane++) {
            table.buffer[vector * WIDTH + lane] = stage.values[entry + lane * stride];
        }
        return vector;
    }

    /**
     * Takes the row pieces out of the open entries, or with a slope of 1 the diagonals. The loops over entries do not
     * branch on the data.
     */
    private void take(int slope) {
        int[] rows = stage.rows;
        boolean ones = stage.ones;
        int count = 0;
        for (int e = 0; e < opened; e++) {
            int lane = open[e] & WIDTH - 1;
            int k = open[e] >> LANE_BITS;
            int key = rows[k] - slope * lane + WIDTH;
            int before = lanes[key];
            touched[count] = key;
            count += before - 1 >>> 31;
            long excess = ones ? 0 : Double.doubleToRawLongBits(stage.values[k] - 1);
            lanes[key] = before | 1 << lane | (int) ((excess | -excess) >> 63) & VALUED;
        }
        for (int t = 0; t < count; t++) {
            int key = touched[t];
            int found = lanes[key];
            int least = slope == 1 ? MIN_DIAGONAL : found < VALUED ? MIN_ONES : MIN_VALUES;
            if (Integer.bitCount(found & VALUED - 1) >= least
                    && key >= WIDTH
                    && key + slope * (WIDTH - 1) < lanes.length) {
                int vector = found < VALUED ? vectorOf(found) : newVector();
                addPiece(key - WIDTH, slope, vector);
                lanes[key] = ~vector;
                valuedDiagonals += found < VALUED ? 0 : slope;
            }
        }
        int kept = 0;
        for (int e = 0; e < opened; e++) {
            int lane = open[e] & WIDTH - 1;
            int k = open[e] >> LANE_BITS;
            int found = lanes[rows[k] - slope * lane + WIDTH];
            if (!ones) {
                // An entry that stays open goes to the first vector, which is cleared below.
                table.buffer[(~found & found >> 31) * WIDTH + lane] = stage.values[k];
            }
            open[kept] = open[e];
            kept += ~found >>> 31;
        }
        opened = kept;
        Arrays.fill(table.buffer, 0, ones ? 0 : WIDTH, 0);
        for (int t = 0; t < count; t++) {
            lanes[touched[t]] = 0;
        }
    }

    /** Returns the number of the vector for ones in some lanes. In a block with values, its first user fills it. */
    private int vectorOf(int mask) {
        if (!stage.ones && vectorOfMask[mask] < 0) {
            vectorOfMask[mask] = newVector();
        }
        return stage.ones ? mask : vectorOfMask[mask];
    }

    private int newVector() {
        table.add(MASKS, 0, WIDTH);
        return table.size() / WIDTH - 1;
    }

    /** Appends a slice's columns to the rest, with the entries that are still open. */
    private void leave(int width) {
        int size = rest.entries();
        int[] ends = rest.starts;
        int first = rest.columns + 1;
        Arrays.fill(ends, first, first + width, 0);
        for (int e = 0; e < opened; e++) {
            rest.rows[size + e] = stage.rows[open[e] >> LANE_BITS];
            ends[first + (open[e] & WIDTH - 1)]++;
            if (!stage.ones) {
                rest.values[size + e] = stage.values[open[e] >> LANE_BITS];
            }
        }
        for (int lane = 0; lane < width; lane++) {
            size += ends[first + lane];
            ends[first + lane] = size;
        }
        rest.columns += width;
    }

    /** Ends a block. Rows with as many pieces follow each other, so that the processor predicts where each ends. */
    Pieces finish() {
        rest.ones = stage.ones || Stage.allOnes(rest.values, 0, rest.entries());
        int[] lists = starts.toArray();
        int[] bySlice = pieces.toArray();
        boolean diagonals = false;
        for (int list = 0; list < lists.length - 1; list += 2) {
            for (int p = lists[list]; lists[list + 1] - p > 0 && bySlice[p] != 0; p++) {
                rowCounts.add(Pieces.index(bySlice[p]));
            }
            diagonals |= lists[list + 2] > lists[list + 1];
        }
        char[] rows = rowCounts.descending();
        int[] next = rowCounts.counts;
        int[] rowStarts = new int[rows.length + 1];
        for (int r = 0; r < rows.length; r++) {
            rowStarts[r + 1] = rowStarts[r] + (next[rows[r]] + Pieces.STEP - 1 & -Pieces.STEP);
            next[rows[r]] = rowStarts[r];
        }
        int[] byRow = new int[rowStarts[rows.length]];
        for (int list = 0; list < lists.length - 1; list += 2) {
            for (int p = lists[list]; lists[list + 1] - p > 0 && bySlice[p] != 0; p++) {
                byRow[next[Pieces.index(bySlice[p])]++] = Pieces.of(list / 2 * WIDTH, bySlice[p] >>> 16);
            }
        }
        rowCounts.clear();
        return new Pieces(lists, bySlice, rows, rowStarts, byRow, diagonals, stage.ones ? MASKS : table.toArray());
    }
}
