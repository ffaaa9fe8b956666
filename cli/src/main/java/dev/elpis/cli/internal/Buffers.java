package dev.elpis.cli.internal;

import dev.elpis.solvers.TransportPlan;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.stream.IntStream;

/** Moves matrices in bulk between Java's arrays and a host's memory. */
public final class Buffers {
    /** Fewer cells are not worth sharing out. */
    private static final int MIN_SHARED = 1 << 17;

    private Buffers() {}

    private static DoubleBuffer doubles(ByteBuffer bytes) {
        return bytes.order(ByteOrder.nativeOrder()).asDoubleBuffer();
    }

    private static IntStream rows(DoubleBuffer cells, int width) {
        IntStream rows = IntStream.range(0, cells.capacity() / width);
        return cells.capacity() < MIN_SHARED ? rows : rows.parallel();
    }

    public static double[][] matrix(int height) {
        return new double[height][];
    }

    /** Copies the rows that the buffer holds into a matrix, from its row {@code first} on. */
    public static void readRows(ByteBuffer from, int width, double[][] into, int first) {
        DoubleBuffer cells = doubles(from);
        rows(cells, width).forEach(i -> {
            into[first + i] = new double[width];
            cells.get(i * width, into[first + i]);
        });
    }

    /** Fills the buffer with a plan's rows, from the origin {@code first} on. */
    public static void writeRows(TransportPlan plan, int first, int width, ByteBuffer into) {
        DoubleBuffer cells = doubles(into);
        rows(cells, width).forEach(i -> cells.put(i * width, plan.tripsFrom(first + i)));
    }
}
