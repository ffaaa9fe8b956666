package dev.elpis.io.internal.table;

import java.io.IOException;

/** Takes the cells of a table, row by row. */
public interface RowSink {
    /** Writes a table. It may be asked to do so twice, because Parquet must know the types of the columns first. */
    interface Content {
        void write(RowSink sink) throws IOException;
    }

    /** Text that stays text. */
    RowSink text(String text);

    /** The name of a zone or a group, which a format with types stores as a number if it is one. */
    RowSink label(String label);

    /** NaN leaves the cell empty. */
    RowSink number(double value);

    /** The first cells of a row that was read, with their types. */
    RowSink copy(Cells cells, int count);

    void endRow() throws IOException;
}
