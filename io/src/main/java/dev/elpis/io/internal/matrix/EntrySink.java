package dev.elpis.io.internal.matrix;

import java.io.IOException;

/** Takes the stored entries of a sparse matrix, zeros included. */
public interface EntrySink {
    /** Makes a sink for a matrix of some shape. */
    interface Maker {
        EntrySink make(int rows, int columns) throws IOException;
    }

    void add(int row, int column, double value);
}
