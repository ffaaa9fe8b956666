package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import java.util.Arrays;

/**
 * The margins of a table of any number of ways. The cells of the table, and those of each margin, are numbered with the
 * last axis running fastest. The rows of the problem are the cells of all margins, one margin after the other.
 */
public final class TableMargins {
    public final int[] shape;

    /** Each margin's axes, which ascend. */
    public final int[][] axes;

    /** Each margin's first row, and last the number of rows. */
    public final int[] starts;

    /** By margin and axis: how far the row moves with the cell. */
    public final int[][] strides;

    public TableMargins(int[] shape, int[][] axes) {
        this.shape = shape;
        this.axes = axes;
        starts = new int[axes.length + 1];
        strides = new int[axes.length][shape.length];
        for (int k = 0; k < axes.length; k++) {
            int size = 1;
            for (int place = axes[k].length - 1; place >= 0; place--) {
                strides[k][axes[k][place]] = size;
                size *= shape[axes[k][place]];
            }
            Checks.size("the number of the margins' cells", (long) starts[k] + size, 1 << 30);
            starts[k + 1] = starts[k] + size;
        }
    }

    public int count() {
        return axes.length;
    }

    public int rows() {
        return starts[axes.length];
    }

    /** Returns the row of a margin that a cell counts in. */
    public int row(int margin, int cell) {
        int row = starts[margin];
        for (int axis = shape.length - 1, rest = cell; axis >= 0; rest /= shape[axis--]) {
            row += rest % shape[axis] * strides[margin][axis];
        }
        return row;
    }

    /** Returns the place of a margin's row along one of that margin's axes. */
    public int index(int margin, int row, int axis) {
        return (row - starts[margin]) / strides[margin][axis] % shape[axis];
    }

    /** Returns a name such as "margin [0, 2] at [3, 1]". */
    public String name(int row) {
        int margin = (int) Arrays.stream(starts).filter(start -> start <= row).count() - 1;
        return "margin " + Arrays.toString(axes[margin]) + " at "
                + Arrays.toString(Indices.map(axes[margin], axis -> index(margin, row, axis)));
    }
}
