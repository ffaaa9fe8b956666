package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.util.Checks;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Compressed columns that wait to be laid out: enough of them to show the matrix's structure. */
public final class Stage {
    private final int maxColumns;
    private final int maxEntries;

    int columns;
    int[] starts = new int[16];
    int[] rows = new int[16];

    /** Not filled while {@link #ones} holds. */
    double[] values = {};

    boolean ones = true;

    Stage(int maxColumns, int maxEntries) {
        this.maxColumns = maxColumns;
        this.maxEntries = maxEntries;
    }

    public static IllegalArgumentException notFinite(int row, long column, double value) {
        return new IllegalArgumentException(
                "the entry in row " + row + ", column " + column + " is " + value + "; it must be finite");
    }

    int entries() {
        return starts[columns];
    }

    boolean full() {
        return columns == maxColumns || entries() >= maxEntries;
    }

    void clear() {
        columns = 0;
        ones = true;
    }

    /** Empties the stage, and makes room for columns that are written straight into its arrays. */
    void reserve(int columnCount, int entryCount, boolean onlyOnes) {
        clear();
        starts = starts.length <= columnCount ? new int[columnCount + 1] : starts;
        rows = rows.length < entryCount ? new int[entryCount] : rows;
        values = !onlyOnes && values.length < entryCount ? new double[entryCount] : values;
    }

    double value(int entry) {
        return ones ? 1 : values[entry];
    }

    /** Takes columns from {@code first} on until it is full, and returns the first one left. */
    int take(int[] from, int first, int[] index, double @Nullable [] source, float @Nullable [] floats) {
        int used = entries();
        int end = first;
        int limit = Math.min(from.length - 1, first + maxColumns - columns);
        if (starts.length <= columns + limit - first) {
            starts = Arrays.copyOf(starts, 2 * (columns + limit - first));
        }
        while (end < limit && entries() < maxEntries) {
            starts[++columns] = used + (from[++end] - from[first]);
        }
        int count = entries() - used;
        if (rows.length < entries()) {
            rows = Arrays.copyOf(rows, entries() + entries() / 4);
        }
        System.arraycopy(index, from[first], rows, used, count);
        boolean stillOnes = ones && floats == null && (source == null || allOnes(source, from[first], from[end]));
        if (!stillOnes) {
            if (values.length < entries()) {
                values = Arrays.copyOf(values, rows.length);
            }
            if (ones) {
                Arrays.fill(values, 0, used, 1);
            }
            if (floats != null) {
                for (int k = 0; k < count; k++) {
                    values[used + k] = floats[from[first] + k];
                }
                stillOnes = ones && allOnes(values, used, entries());
            } else if (source == null) {
                Arrays.fill(values, used, entries(), 1);
            } else {
                System.arraycopy(source, from[first], values, used, count);
            }
        }
        ones = stillOnes;
        return end;
    }

    /** Returns the end of the columns from {@code first} on that would fill an empty stage, or −1 if they would not. */
    int endOfFull(int[] from, int first) {
        int end = (int) Math.min(from.length - 1L, (long) first + maxColumns);
        if (from[end] - from[first] < maxEntries) {
            return end - first == maxColumns ? end : -1;
        }
        int low = first;
        while (end - low > 1) {
            int middle = (low + end) >>> 1;
            if (from[middle] - from[first] < maxEntries) {
                low = middle;
            } else {
                end = middle;
            }
        }
        return end;
    }

    static boolean allOnes(double[] values, int from, int to) {
        for (int k = from; k < to; k++) {
            if (values[k] != 1) {
                return false;
            }
        }
        return true;
    }

    /** Checks the entries and leaves each column with ascending rows, none repeated and no zeros. */
    void normalise(int height, int firstColumn) {
        if (isNormal(height)) {
            return;
        }
        double[] source = ones ? null : values;
        double[] merged = new double[rows.length];
        long[] keys = {};
        int size = 0;
        int from = 0;
        for (int j = 0; j < columns; j++) {
            int length = starts[j + 1] - from;
            if (keys.length < length) {
                keys = new long[2 * length];
            }
            for (int k = 0; k < length; k++) {
                Checks.index("row", rows[from + k], height);
                keys[k] = (long) rows[from + k] << 32 | (from + k);
            }
            Arrays.sort(keys, 0, length);
            for (int k = 0; k < length; ) {
                int row = (int) (keys[k] >>> 32);
                double sum = 0;
                for (; k < length && keys[k] >>> 32 == row; k++) {
                    sum += source == null ? 1 : source[(int) keys[k]];
                }
                if (!Double.isFinite(sum)) {
                    throw notFinite(row, (long) firstColumn + j, sum);
                }
                if (sum != 0) {
                    rows[size] = row;
                    merged[size++] = sum;
                }
            }
            from = starts[j + 1];
            starts[j + 1] = size;
        }
        values = merged;
        ones = allOnes(values, 0, size);
    }

    /** Flat loops without branches on the data: a loop a column would cost more than the rest of the build. */
    private boolean isNormal(int height) {
        int count = entries();
        int outside = count == 0 ? 0 : rows[0] | (height - 1 - rows[0]);
        int descents = 0;
        int[] index = rows;
        for (int k = 1; k < count; k++) {
            outside |= index[k] | (height - 1 - index[k]);
            descents += (index[k] - index[k - 1] - 1) >>> 31;
        }
        for (int j = 1; j < columns; j++) {
            int k = starts[j];
            if (k > starts[j - 1] && k < count) {
                descents -= (index[k] - index[k - 1] - 1) >>> 31;
            }
        }
        if (outside < 0 || descents != 0) {
            return false;
        }
        for (int k = 0; !ones && k < count; k++) {
            double size = Math.abs(values[k]);
            if (!(size > 0 && size <= Double.MAX_VALUE)) {
                return false;
            }
        }
        return true;
    }
}
