package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.spi.Checks;
import org.jspecify.annotations.Nullable;

/** Sorts entries by column. */
public final class Triplets {
    private Triplets() {}

    public static Layout layOut(int rows, int columns, int count, int[] row, int[] column, double @Nullable [] values) {
        Checks.that(columns >= 0, "a matrix cannot have a negative size");
        Checks.size("the number of columns", columns, Checks.MAX_LENGTH);
        int[] starts = new int[columns + 1];
        boolean inOrder = true;
        for (int k = 0; k < count; k++) {
            Checks.index("column", column[k], columns);
            starts[column[k] + 1]++;
            inOrder &= k == 0 || column[k - 1] <= column[k];
        }
        for (int j = 0; j < columns; j++) {
            starts[j + 1] += starts[j];
        }
        if (inOrder) {
            return fromColumns(rows, starts, row, values);
        }
        int[] next = starts.clone();
        int[] sortedRows = new int[count];
        double[] sortedValues = new double[values == null ? 0 : count];
        for (int k = 0; k < count; k++) {
            int at = next[column[k]]++;
            sortedRows[at] = row[k];
            if (values != null) {
                sortedValues[at] = values[k];
            }
        }
        return fromColumns(rows, starts, sortedRows, values == null ? null : sortedValues);
    }

    private static Layout fromColumns(int rows, int[] starts, int[] index, double @Nullable [] values) {
        LayoutWriter writer = new LayoutWriter(rows);
        writer.addColumns(starts, index, values);
        return writer.finish();
    }
}
