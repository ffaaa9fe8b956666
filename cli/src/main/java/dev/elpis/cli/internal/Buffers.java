package dev.elpis.cli.internal;

import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.solvers.TransportPlan;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Moves matrices in bulk between Java's arrays and a host's memory. */
public final class Buffers {
    /** Fewer cells are not worth sharing out. */
    private static final int MIN_SHARED = 1 << 17;

    private Buffers() {}

    private static DoubleBuffer doubles(ByteBuffer bytes) {
        return bytes.order(ByteOrder.nativeOrder()).asDoubleBuffer();
    }

    private static void eachRow(DoubleBuffer cells, int width, IntConsumer job) {
        if (cells.capacity() < MIN_SHARED) {
            IntStream.range(0, cells.capacity() / width).forEach(job);
        } else {
            Kernels.share(cells.capacity() / width, job);
        }
    }

    public static double[][] matrix(int height) {
        return new double[height][];
    }

    /** Copies the rows that the buffer holds into a matrix, from its row {@code first} on. */
    public static void readRows(ByteBuffer from, int width, double[][] into, int first) {
        DoubleBuffer cells = doubles(from);
        eachRow(cells, width, i -> {
            into[first + i] = new double[width];
            cells.get(i * width, into[first + i]);
        });
    }

    /** Copies a piece of a row that is too long for one buffer. */
    public static void readPiece(ByteBuffer from, int width, double[][] into, int row, int column) {
        into[row] = column == 0 ? new double[width] : into[row];
        DoubleBuffer cells = doubles(from);
        cells.get(into[row], column, cells.capacity());
    }

    /** Fills the buffer with a plan's rows, from the origin {@code first} on. */
    public static void writeRows(TransportPlan plan, int first, int width, ByteBuffer into) {
        DoubleBuffer cells = doubles(into);
        eachRow(cells, width, i -> cells.put(i * width, plan.tripsFrom(first + i)));
    }
}
