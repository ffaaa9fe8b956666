package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import java.io.Closeable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a file as they stand, one at a time. */
interface RowSource extends Closeable {
    /** Returns the next row, which is valid until the next call, or null at the end. */
    @Nullable
    Cells next() throws FileException;

    /** Returns how many leading columns the file itself says are an index, and no data. */
    default int indexColumns() {
        return 0;
    }

    /** Returns whether the first column only shows a range of numbers that the file has as its index. */
    default boolean startsWithRange() {
        return false;
    }

    /** Returns whether the file says that its rows have the labels 0, 1, 2 and so on, for which it has no column. */
    default boolean impliesRowNumbers() {
        return false;
    }

    /** Returns the rows of a table in memory, numbered from 1. */
    static RowSource of(List<List<String>> rows, int index) {
        return new RowSource() {
            private final Cells cells = new Cells(true);
            private int line;

            @Override
            public @Nullable Cells next() {
                return line == rows.size() ? null : cells.load(Row.of(rows.get(line), ++line));
            }

            @Override
            public int indexColumns() {
                return index;
            }

            @Override
            public void close() {
                // Nothing was opened.
            }
        };
    }
}
