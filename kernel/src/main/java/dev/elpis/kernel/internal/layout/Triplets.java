package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Workers;
import org.jspecify.annotations.Nullable;

/** Sorts entries by column. */
public final class Triplets {
    private static final int MAX_PARTS = 8;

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
        Indices.accumulate(starts);
        Workers team = Workers.forEntries(count);
        LayoutWriter writer = new LayoutWriter(rows, team);
        if (inOrder) {
            writer.addColumns(starts, row, values);
            return writer.finish();
        }
        int[] next = starts.clone();
        int[] sortedRows = new int[count];
        double[] sortedValues = new double[values == null ? 0 : count];
        // Each part scans all entries for those of its own columns, which is little beside the scattered writes.
        int parts = Math.min(MAX_PARTS, team.active());
        team.run(parts, (part, worker) -> {
            long from = (long) columns * part / parts;
            long to = (long) columns * (part + 1) / parts;
            for (int k = 0; k < count; k++) {
                if (column[k] >= from && column[k] < to) {
                    int at = next[column[k]]++;
                    sortedRows[at] = row[k];
                    if (values != null) {
                        sortedValues[at] = values[k];
                    }
                }
            }
        });
        writer.addColumns(starts, sortedRows, values == null ? null : sortedValues);
        return writer.finish();
    }
}
