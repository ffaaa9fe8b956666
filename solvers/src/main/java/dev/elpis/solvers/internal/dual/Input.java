package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import java.util.Iterator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a solve knows of its problem's data before it starts.
 *
 * @param source the matrix or the costs, which other problems may share
 * @param bytes how much of the heap those take
 * @param working about what the solve cannot do without
 * @param kernel what a stored kernel matrix would take
 * @param fault reads the data again, and names a cell that has become NaN; or gives null
 */
public record Input(Object source, double bytes, double working, double kernel, Supplier<@Nullable String> fault) {
    /** A method keeps about 50 vectors over the rows. */
    public static final double BYTES_PER_ROW = 400;

    /** The prior, x, and the copies that presolve and a second attempt make. */
    private static final double BYTES_PER_COLUMN = 32;

    public static Input of(Object source, double bytes, int rows, int columns, Supplier<@Nullable String> fault) {
        return new Input(source, bytes, BYTES_PER_ROW * rows + BYTES_PER_COLUMN * columns, 0, fault);
    }

    public static Input of(LinearOperator operator) {
        return operator instanceof Matrix matrix
                ? of(matrix, (double) matrix.bytes(), matrix.rows(), matrix.columns(), () -> findFault(matrix))
                : of(operator, 0, operator.rows(), operator.columns(), () -> null);
    }

    private static @Nullable String findFault(Matrix matrix) {
        int column = 0;
        for (Iterator<CompressedColumns> blocks = Kernels.unpack(matrix).iterator(); blocks.hasNext(); ) {
            CompressedColumns block = blocks.next();
            for (int j = 1, k = 0; j < block.starts().length; j++, column++) {
                for (; k < block.starts()[j]; k++) {
                    if (!Double.isFinite(block.values()[k])) {
                        return changed("entry in row " + block.rows()[k] + " and column " + column, block.values()[k]);
                    }
                }
            }
        }
        return null;
    }

    public static String changed(String cell, double value) {
        return "the " + cell + " has become " + value + "; its array must not change while the problem is in use";
    }
}
