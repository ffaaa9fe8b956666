package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;

/** A buffer from JNI is big-endian until it is told otherwise, whatever its memory holds. This notices the slip. */
public final class ByteOrders {
    private static final int SAMPLE = 64;

    /** Fewer distinct values may look swapped by chance. */
    private static final int MIN_DISTINCT = 4;

    private ByteOrders() {}

    /**
     * Refuses a table in a foreign byte order whose numbers are wild as they are read, and ordinary in the machine's
     * own order.
     */
    public static DenseArray check(String name, DenseArray table) {
        if (table.order() == ByteOrder.nativeOrder()) {
            return table;
        }
        SplittableRandom random = new SplittableRandom(1);
        double[] cells =
                Vectors.of(SAMPLE, k -> table.get(random.nextInt(table.rows()), random.nextInt(table.columns())));
        double[] sample = Arrays.stream(cells)
                .filter(cell -> cell != 0 && !Double.isNaN(cell))
                .distinct()
                .toArray();
        boolean floats = table.holdsFloats();
        DoublePredicate ordinary = cell -> Math.abs(Math.getExponent(cell)) <= (floats ? 30 : 100);
        int asRead = Indices.where(sample.length, k -> ordinary.test(sample[k])).length;
        int swapped = Indices.where(sample.length, k -> ordinary.test(swap(sample[k], floats))).length;
        Checks.that(
                sample.length < MIN_DISTINCT || asRead > 0.5 * sample.length || swapped < 0.9 * sample.length,
                "the " + name + " seems to be read in the wrong byte order, " + table.order()
                        + "; call order(ByteOrder.nativeOrder()) on its buffer");
        return table;
    }

    private static double swap(double cell, boolean floats) {
        return floats
                ? Float.intBitsToFloat(Integer.reverseBytes(Float.floatToRawIntBits((float) cell)))
                : Double.longBitsToDouble(Long.reverseBytes(Double.doubleToRawLongBits(cell)));
    }
}
