package dev.elpis.cli.internal.host;

import dev.elpis.kernel.DenseArray;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns a host's memory into tables and arrays. */
public final class Memory {
    private Memory() {}

    /** Wraps the buffers, which hold the host's own doubles or floats. */
    public static DenseArray table(int rows, int columns, boolean floats, ByteBuffer... buffers) {
        for (ByteBuffer buffer : buffers) {
            buffer.order(ByteOrder.nativeOrder());
        }
        return floats ? DenseArray.ofFloats(rows, columns, buffers) : DenseArray.ofDoubles(rows, columns, buffers);
    }

    /** Reads a size such as 500m, 1.5 GB or 2GiB. The units are powers of 1,024, as in the JVM's flags. */
    public static long bytes(String size) {
        Matcher parts = Pattern.compile("(\\d+\\.?\\d*(?:e\\+?\\d+)?) ?(?:([kmgt])i?)?b?")
                .matcher(size.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new IllegalArgumentException("memory must be a size such as 500m or 2g, not '" + size + "'");
        }
        return (long) Math.scalb(
                Double.parseDouble(parts.group(1)), parts.group(2) == null ? 0 : 10 * " kmgt".indexOf(parts.group(2)));
    }

    public static double[] doubles(ByteBuffer buffer) {
        double[] copy = new double[buffer.capacity() / Double.BYTES];
        buffer.order(ByteOrder.nativeOrder()).asDoubleBuffer().get(copy);
        return copy;
    }

    /** Returns a copy with an array for each row. */
    public static double[][] rows(DenseArray table) {
        double[][] rows = new double[table.rows()][];
        Arrays.setAll(rows, row -> table.row(row, new double[table.columns()]));
        return rows;
    }

    /** Copies rows into the host's table. */
    public static void write(double[][] rows, DenseArray table) {
        for (int row = 0; row < rows.length; row++) {
            table.write(row, rows[row]);
        }
    }

    /** Splits strings that cross as one, each ending in a NUL, since every crossing of a string is slow. */
    static List<String> strings(String joined) {
        List<String> strings = new ArrayList<>();
        for (int from = 0, end; (end = joined.indexOf(0, from)) >= 0; from = end + 1) {
            strings.add(joined.substring(from, end));
        }
        return strings;
    }
}
