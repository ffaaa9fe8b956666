package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import java.io.Closeable;
import org.jspecify.annotations.Nullable;

/** The rows of a file as they stand, one at a time. */
interface RowSource extends Closeable {
    /** Returns the next row, which is valid until the next call, or null at the end. */
    @Nullable
    Cells next() throws FileException;
}
