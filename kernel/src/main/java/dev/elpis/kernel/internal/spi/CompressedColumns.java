package dev.elpis.kernel.internal.spi;

import java.io.Serializable;

/** Consecutive columns of a matrix, in compressed form. */
public record CompressedColumns(int[] starts, int[] rows, double[] values) implements Serializable {
    public int entries() {
        return starts[starts.length - 1];
    }
}
