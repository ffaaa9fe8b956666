package dev.elpis.kernel.internal.simd;

/**
 * Sparse entries in pieces that fill vectors. A slice is eight consecutive columns, each in a lane. A row piece is one
 * row of a slice, and a diagonal has consecutive rows in consecutive lanes. Neither needs a gather or a scatter
 * instruction.
 *
 * <p>Row pieces are listed twice, by slice and by row, so that both products sum in registers: a vector that straddles
 * two cache lines is slow to load just after it was stored. Their lists are padded to whole steps. A piece is an int,
 * with its first row or column in the low half, and in the high half the number of its vector in the table.
 *
 * @param sliceStarts for each slice, where its row pieces and then its diagonals start in {@code bySlice}
 * @param rows the rows that have row pieces
 * @param rowStarts where the pieces of each of those start in {@code byRow}
 * @param table vectors of entries, with 0 in the lanes that have none. The first is all 0
 */
public record Pieces(
        int[] sliceStarts,
        int[] bySlice,
        char[] rows,
        int[] rowStarts,
        int[] byRow,
        boolean hasDiagonals,
        double[] table) {
    /** The columns in a slice. */
    public static final int WIDTH = 8;

    /**
     * The loops keep two sums. They are those of this many pieces: of two with one vector each, or of the halves of
     * one.
     */
    public static final int STEP = Lanes.COUNT == WIDTH ? 2 : 1;

    public static int of(int index, int vector) {
        return vector << 16 | index;
    }

    /** Returns the piece's first row in a list by slice, and its first column in a list by row. */
    public static int index(int piece) {
        return piece & 0xffff;
    }

    /** Returns where the piece's entries start in the table. */
    public static int place(int piece) {
        return (piece >>> 16) * WIDTH;
    }

    public int slices() {
        return sliceStarts.length / 2;
    }
}
