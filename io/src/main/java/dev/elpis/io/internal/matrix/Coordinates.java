package dev.elpis.io.internal.matrix;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Entries in any order, with room for values only once one is not 1. */
final class Coordinates {
    private final int[] rows;
    private final int[] columns;
    private double @Nullable [] values;
    private int size;

    Coordinates(int capacity) {
        rows = new int[capacity];
        columns = new int[capacity];
    }

    void add(int row, int column, double value) {
        if (values == null && value != 1) {
            values = new double[rows.length];
            Arrays.fill(values, 0, size, 1);
        }
        if (values != null) {
            values[size] = value;
        }
        rows[size] = row;
        columns[size++] = column;
    }

    Matrix toMatrix(int height, int width) {
        return Kernels.matrix(height, width, size, rows, columns, values);
    }
}
