package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.util.Rounding;
import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** One worker's copy of a block as plain entries, for the rarer passes that no layout is tuned for. */
public final class Entries {
    final double[] values;
    private final int[] rows;
    private final int[] columns;
    private final int[] starts;
    private final int[] groupedRows;
    private final double[] groupedValues;
    /** Whether blocks give their joint codes as virtual rows, and not the rows that they stand for. */
    boolean keepsCodes;

    /** The block that is grouped here. A matrix of one block is thus unpacked only once. */
    @Nullable
    Object held;

    private int size;
    private int width;

    Entries(int capacity, int maxColumns) {
        values = new double[capacity];
        rows = new int[capacity];
        columns = new int[capacity];
        starts = new int[capacity == 0 ? 2 : maxColumns + 2];
        groupedRows = new int[capacity];
        groupedValues = new double[capacity];
    }

    void add(int column, int row, double value) {
        columns[size] = column;
        rows[size] = row;
        values[size++] = value;
    }

    int size() {
        return size;
    }

    /** Replaces each entry from {@code from} on by one in each of so many consecutive columns. */
    void repeat(int from, int times) {
        for (int k = size - 1, at = from + (size - from) * times; k >= from; k--) {
            for (int copy = times - 1; copy >= 0; copy--) {
                rows[--at] = rows[k];
                values[at] = values[k];
                columns[at] = columns[k] * times + copy;
            }
        }
        size = from + (size - from) * times;
    }

    /** Replaces the columns of the entries from {@code from} on. */
    void renumber(int from, char[] names) {
        for (int k = from; k < size; k++) {
            columns[k] = names[columns[k]];
        }
    }

    void clear() {
        size = 0;
        held = null;
        keepsCodes = false;
    }

    void tally(int firstColumn, double @Nullable [] logPrior, RowTally tally) {
        for (int k = 0; k < size; k++) {
            int column = firstColumn + columns[k];
            if (logPrior == null || logPrior[column] > Double.NEGATIVE_INFINITY) {
                tally.add(rows[k], column, values[k]);
            }
        }
    }

    /** Groups the entries by column. */
    void group(int blockColumns) {
        width = size == 0 ? 0 : blockColumns;
        Arrays.fill(starts, 0, width + 2, 0);
        for (int k = 0; k < size; k++) {
            starts[columns[k] + 2]++;
        }
        for (int j = 2; j < width + 2; j++) {
            starts[j] += starts[j - 1];
        }
        for (int k = 0; k < size; k++) {
            int at = starts[columns[k] + 1]++;
            groupedRows[at] = rows[k];
            groupedValues[at] = values[k];
        }
    }

    void addOuter(double[] w, int[] positions, HessianBand.Sink out) {
        for (int j = 0; j < width; j++) {
            if (w[j] == 0) {
                continue;
            }
            int length = 0;
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                int position = positions[groupedRows[k]];
                if (position < 0) {
                    continue;
                }
                int at = length++;
                // An insertion sort, as only codes and dense rows come out of order.
                for (; at > 0 && rows[at - 1] > position; at--) {
                    rows[at] = rows[at - 1];
                    values[at] = values[at - 1];
                }
                rows[at] = position;
                values[at] = groupedValues[k];
            }
            out.addOuter(w[j], rows, values, length);
        }
    }

    void addCoded(double[] w, CodedSink out) {
        for (int j = 0; j < width; j++) {
            out.addColumn(w[j], groupedRows, groupedValues, starts[j], starts[j + 1]);
        }
    }

    /** Receives a weighted column, whose entries lie in part of two arrays. */
    interface CodedSink {
        void addColumn(double weight, int[] at, double[] entries, int from, int to);
    }

    double maxSquaredNorm() {
        double max = 0;
        for (int j = 0; j < width; j++) {
            double norm = 0;
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                norm += groupedValues[k] * groupedValues[k];
            }
            max = Math.max(max, norm);
        }
        return max;
    }

    /** The loaded block as compressed columns. */
    CompressedColumns copy(int blockColumns) {
        int[] offsets = size == 0 ? new int[blockColumns + 1] : Arrays.copyOf(starts, width + 1);
        return new CompressedColumns(offsets, Arrays.copyOf(groupedRows, size), Arrays.copyOf(groupedValues, size));
    }

    /** See {@link Block#vectors}. The arrays may be longer than their entries. */
    CompressedColumns select(int blockColumns, int[] positions, int last, IntPredicate alive) {
        int[] offsets = new int[blockColumns + 1];
        int[] lines = new int[size + blockColumns];
        double[] entries = new double[lines.length];
        int count = 0;
        for (int j = 0; j < blockColumns; offsets[++j] = count) {
            if (j >= width || !alive.test(j)) {
                continue;
            }
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                lines[count] = positions[groupedRows[k]];
                entries[count] = groupedValues[k];
                count += lines[count] < 0 ? 0 : 1;
            }
            lines[count] = last;
            entries[count] = 1;
            count += last < 0 ? 0 : 1;
        }
        return new CompressedColumns(offsets, lines, entries);
    }

    void gatherWithError(double[] y, double[] z, double[] error) {
        for (int k = 0; k < size; k++) {
            error[columns[k]] += Rounding.error(z[columns[k]], values[k], y[rows[k]]);
            z[columns[k]] += values[k] * y[rows[k]];
        }
    }
}
