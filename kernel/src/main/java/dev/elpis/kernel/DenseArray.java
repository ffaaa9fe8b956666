package dev.elpis.kernel;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Checks;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.util.function.Function;

/**
 * A table of numbers, row by row, in memory that stays the caller's: nothing is copied. Elpis reads costs and matrices
 * from it, and writes plans to it. Any number of threads may read it, or write different rows.
 *
 * <pre>{@code
 * DenseArray cost = DenseArray.of(2, 3, new double[] {0, 1, 4, 1, 0, 1});
 * DenseArray mapped = DenseArray.ofFloats(n, n, channel.map(READ_ONLY, 0, 4L * n * n).order(LITTLE_ENDIAN));
 * }</pre>
 */
public final class DenseArray {
    private static final int RUN = 1024;

    /** So few cells are moved one by one, before a bulk copy has begun. */
    private static final int FEW = 8;

    private static final ThreadLocal<float[]> NARROW = ThreadLocal.withInitial(() -> new float[RUN]);
    private static final double[][] NO_ROWS = {};

    private final int rows;
    private final int columns;

    /** The cells are in an array for each row, or else in buffers that all but the last fill equally. */
    private final double[][] arrays;

    private final Buffer[] buffers;

    /** The row of the memory at which this table starts. */
    private final int firstRow;

    private DenseArray(int rows, int columns, double[][] arrays, Buffer[] buffers, int firstRow) {
        this.rows = rows;
        this.columns = columns;
        this.arrays = arrays;
        this.buffers = buffers;
        this.firstRow = firstRow;
    }

    /**
     * Wraps an array for each row.
     *
     * @throws IllegalArgumentException if there are no cells, or the rows differ in length
     */
    public static DenseArray of(double[][] rows) {
        Checks.that(rows.length > 0 && rows[0].length > 0, "a table needs at least one row and one column");
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != rows[0].length) {
                Checks.length("row " + i, rows[i].length, rows[0].length);
            }
        }
        return new DenseArray(rows.length, rows[0].length, rows.clone(), new Buffer[0], 0);
    }

    /**
     * Wraps a flat array, in which row i starts at i·columns.
     *
     * @throws IllegalArgumentException if there are no cells, or the array is too short
     */
    public static DenseArray of(int rows, int columns, double[] cells) {
        return over(rows, columns, DoubleBuffer.wrap(cells));
    }

    /** As {@link #of(int, int, double[])}. What is written is rounded to floats. */
    public static DenseArray of(int rows, int columns, float[] cells) {
        return over(rows, columns, FloatBuffer.wrap(cells));
    }

    /**
     * Wraps the doubles from a buffer's position to its limit, in its byte order. A buffer ends at 2 GB, so a larger
     * table takes several, which follow each other. All but the last must be equally long.
     *
     * @throws IllegalArgumentException if there are no cells, or the buffers are too short or differ in length
     */
    public static DenseArray ofDoubles(int rows, int columns, ByteBuffer... bytes) {
        return over(rows, columns, views(bytes, ByteBuffer::asDoubleBuffer));
    }

    /** As {@link #ofDoubles}. What is written is rounded to floats. */
    public static DenseArray ofFloats(int rows, int columns, ByteBuffer... bytes) {
        return over(rows, columns, views(bytes, ByteBuffer::asFloatBuffer));
    }

    private static Buffer[] views(ByteBuffer[] bytes, Function<ByteBuffer, Buffer> view) {
        Buffer[] views = new Buffer[bytes.length];
        for (int k = 0; k < views.length; k++) {
            views[k] = view.apply(bytes[k]);
        }
        return views;
    }

    private static DenseArray over(int rows, int columns, Buffer... buffers) {
        Checks.that(rows > 0 && columns > 0, "a table needs at least one row and one column");
        long cells = 0;
        for (int k = 0; k < buffers.length; k++) {
            int excess = buffers[k].capacity() - buffers[0].capacity();
            Checks.that(
                    excess == 0 || (excess < 0 && k == buffers.length - 1),
                    "all buffers must be equally long, except that the last may be shorter");
            cells += buffers[k].capacity();
        }
        if (cells < (long) rows * columns) {
            throw new IllegalArgumentException("a table of " + rows + " by " + columns + " needs "
                    + (long) rows * columns + " numbers, but there are " + cells);
        }
        return new DenseArray(rows, columns, NO_ROWS, buffers, 0);
    }

    /** Returns the number of rows. */
    public int rows() {
        return rows;
    }

    /** Returns the number of columns. */
    public int columns() {
        return columns;
    }

    /** Returns whether the memory holds floats, and not doubles. */
    public boolean holdsFloats() {
        return buffers.length > 0 && buffers[0] instanceof FloatBuffer;
    }

    /** Returns whether the memory is that of direct or mapped buffers, and so lies outside the heap. */
    public boolean isDirect() {
        return buffers.length > 0 && buffers[0].isDirect();
    }

    /** Returns the byte order in which the cells are read and written. That of an array is the machine's own. */
    public ByteOrder order() {
        return buffers.length == 0
                ? ByteOrder.nativeOrder()
                : buffers[0] instanceof FloatBuffer floats ? floats.order() : ((DoubleBuffer) buffers[0]).order();
    }

    /**
     * Returns {@code count} rows from {@code first} on, in the same memory.
     *
     * @throws IllegalArgumentException if there are no such rows
     */
    public DenseArray slice(int first, int count) {
        Checks.index("row", first, rows);
        Checks.that(
                count > 0 && count <= rows - first, "a slice needs at least one row, and must end within the table");
        return new DenseArray(count, columns, arrays, buffers, firstRow + first);
    }

    /**
     * Returns one cell.
     *
     * @throws IllegalArgumentException if there is no such cell
     */
    public double get(int row, int column) {
        long cell = cell(row, column, 1);
        if (arrays.length > 0) {
            return arrays[firstRow + row][column];
        }
        int piece = piece(cell);
        int at = (int) (cell - (long) piece * buffers[0].capacity());
        return buffers[piece] instanceof DoubleBuffer doubles
                ? doubles.get(at)
                : ((FloatBuffer) buffers[piece]).get(at);
    }

    /**
     * Returns a row to read: the caller's own array if the table has one for each row, and otherwise {@code scratch}
     * with a copy at its start.
     */
    public double[] row(int row, double[] scratch) {
        if (arrays.length > 0) {
            Checks.index("row", row, rows);
            return arrays[firstRow + row];
        }
        read(row, 0, columns, scratch, 0);
        return scratch;
    }

    /**
     * Copies {@code count} cells of a row, from {@code column} on, to {@code out[at]} and the entries after it.
     *
     * @throws IllegalArgumentException if there are no such cells
     */
    public void read(int row, int column, int count, double[] out, int at) {
        move(row, column, count, out, at, false);
    }

    /**
     * Copies a row of a table of floats to the start of {@code out}.
     *
     * @throws IllegalArgumentException if there is no such row, or the table holds doubles
     */
    public void read(int row, float[] out) {
        Checks.that(holdsFloats(), "the table holds doubles");
        long cell = cell(row, 0, columns);
        for (int done = 0, n; done < columns; done += n) {
            int piece = piece(cell + done);
            int from = (int) (cell + done - (long) piece * buffers[0].capacity());
            n = Math.min(columns - done, buffers[0].capacity() - from);
            ((FloatBuffer) buffers[piece]).get(from, out, done, n);
        }
    }

    /**
     * Sets a row to the first entries of {@code values}.
     *
     * @throws IllegalArgumentException if there is no such row, or the memory is read-only
     */
    public void write(int row, double[] values) {
        checkWritable();
        move(row, 0, columns, values, 0, true);
    }

    /**
     * Copies {@code count} whole rows, from {@code first} on, to the start of {@code out}. On short rows that is
     * quicker than a call for each.
     *
     * @throws IllegalArgumentException if there are no such rows, or {@code out} is too short
     */
    public void readRows(int first, int count, double[] out) {
        moveRows(first, count, out, false);
    }

    /**
     * The reverse of {@link #readRows}.
     *
     * @throws IllegalArgumentException if there are no such rows, {@code values} is too short, or the memory is
     *     read-only
     */
    public void writeRows(int first, int count, double[] values) {
        checkWritable();
        moveRows(first, count, values, true);
    }

    private void checkWritable() {
        Checks.that(arrays.length > 0 || !buffers[0].isReadOnly(), "the table to write to is read-only");
    }

    private void moveRows(int first, int count, double[] own, boolean writing) {
        long cell = cell(first, 0, columns);
        Checks.that(count >= 0 && count <= rows - first, "the rows must end within the table");
        Checks.that((long) count * columns <= own.length, "the array is shorter than the rows");
        if (arrays.length == 0) {
            moveCells(cell, count * columns, own, 0, writing);
        }
        for (int k = 0; k < count && arrays.length > 0; k++) {
            move(first + k, 0, columns, own, k * columns, writing);
        }
    }

    private long cell(int row, int column, int count) {
        Checks.index("row", row, rows);
        Checks.that(column >= 0 && count >= 0 && count <= columns - column, "the cells must lie within the row");
        return (long) (firstRow + row) * columns + column;
    }

    private int piece(long cell) {
        return buffers.length == 1 ? 0 : (int) (cell / buffers[0].capacity());
    }

    private void move(int row, int column, int count, double[] own, int at, boolean writing) {
        long cell = cell(row, column, count);
        if (arrays.length > 0) {
            double[] cells = arrays[firstRow + row];
            System.arraycopy(
                    writing ? own : cells, writing ? at : column, writing ? cells : own, writing ? column : at, count);
        } else {
            moveCells(cell, count, own, at, writing);
        }
    }

    private void moveCells(long cell, int count, double[] own, int at, boolean writing) {
        for (int done = 0, n; done < count; done += n) {
            int piece = piece(cell + done);
            int from = (int) (cell + done - (long) piece * buffers[0].capacity());
            n = Math.min(count - done, buffers[0].capacity() - from);
            if (n <= FEW) {
                moveFew(buffers[piece], from, own, at + done, n, writing);
            } else if (buffers[piece] instanceof FloatBuffer floats) {
                n = Math.min(n, RUN);
                moveFloats(floats, from, own, at + done, n, writing);
            } else if (writing) {
                ((DoubleBuffer) buffers[piece]).put(from, own, at + done, n);
            } else {
                ((DoubleBuffer) buffers[piece]).get(from, own, at + done, n);
            }
        }
    }

    private static void moveFew(Buffer buffer, int from, double[] own, int at, int n, boolean writing) {
        for (int k = 0; n - k > 0; k++) {
            if (!writing) {
                own[at + k] = buffer instanceof FloatBuffer floats
                        ? floats.get(from + k)
                        : ((DoubleBuffer) buffer).get(from + k);
            } else if (buffer instanceof FloatBuffer floats) {
                floats.put(from + k, (float) own[at + k]);
            } else {
                ((DoubleBuffer) buffer).put(from + k, own[at + k]);
            }
        }
    }

    private static void moveFloats(FloatBuffer floats, int from, double[] own, int at, int n, boolean writing) {
        float[] narrow = NARROW.get();
        if (writing) {
            for (int k = 0; k < n; k++) {
                narrow[k] = (float) own[at + k];
            }
            floats.put(from, narrow, 0, n);
        } else {
            floats.get(from, narrow, 0, n);
            Simd.get().tiles().widen(narrow, 0, n, own, at);
        }
    }
}
