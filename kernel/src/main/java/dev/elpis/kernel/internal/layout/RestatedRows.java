package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/**
 * Subtracts a constant from every entry of some rows, and changes their units. Each difference is formed once, so that
 * no later sum loses it.
 */
public final class RestatedRows {
    private RestatedRows() {}

    /**
     * Returns the matrix with centres[j] subtracted from row j, which is then divided by 2^units[j]. A stored matrix is
     * copied.
     */
    public static LinearOperator of(LinearOperator matrix, double[] centres, int[] units) {
        int[] rows = Indices.where(matrix.rows(), j -> centres[j] != 0);
        return matrix instanceof Layout layout
                ? copy(layout, rows, centres, units)
                : new Operator(matrix, rows, read(matrix, rows, centres), units);
    }

    /** The writer adds up repeated entries, so each column only needs −c appended. */
    private static Layout copy(Layout layout, int[] rows, double[] centres, int[] units) {
        LayoutWriter writer = new LayoutWriter(layout.rows(), Workers.SINGLE);
        int[] index = new int[layout.rows() + rows.length];
        double[] values = new double[index.length];
        System.arraycopy(rows, 0, index, 0, rows.length);
        Arrays.setAll(values, k -> k < rows.length ? -Math.scalb(centres[rows[k]], -units[rows[k]]) : 0);
        layout.unpack().forEach(block -> {
            for (int j = 0; j < block.starts().length - 1; j++) {
                int count = block.starts()[j + 1] - block.starts()[j];
                System.arraycopy(block.rows(), block.starts()[j], index, rows.length, count);
                for (int k = 0; k < count; k++) {
                    values[rows.length + k] =
                            Math.scalb(block.values()[block.starts()[j] + k], -units[index[rows.length + k]]);
                }
                writer.addColumn(index, values, rows.length + count);
            }
        });
        return writer.finish();
    }

    private static double[][] read(LinearOperator matrix, int[] rows, double[] centres) {
        double[][] stored = new double[rows.length][matrix.columns()];
        for (int k = 0; k < rows.length; k++) {
            double[] unit = new double[matrix.rows()];
            unit[rows[k]] = 1;
            matrix.multiplyTranspose(unit, stored[k]);
            Simd.get().affine(stored[k], 0, stored[k].length, centres[rows[k]], 1, stored[k], 0);
        }
        return stored;
    }

    /** An operator whose centred rows are stored, because its own products have already lost their digits. */
    private static final class Operator implements LinearOperator {
        private final LinearOperator plain;
        private final int[] rows;
        private final double[][] stored;
        private final int[] units;
        private final double[] others;

        Operator(LinearOperator plain, int[] rows, double[][] stored, int[] units) {
            this.plain = plain;
            this.units = units;
            this.rows = rows;
            this.stored = stored;
            others = new double[plain.rows()];
        }

        @Override
        public int rows() {
            return plain.rows();
        }

        @Override
        public int columns() {
            return plain.columns();
        }

        @Override
        public void multiply(double[] x, double[] out) {
            plain.multiply(x, out);
            for (int k = 0; k < rows.length; k++) {
                out[rows[k]] = Vectors.dot(stored[k], x);
            }
            for (int j = 0; j < others.length; j++) {
                out[j] = Math.scalb(out[j], -units[j]);
            }
        }

        @Override
        public void multiplyTranspose(double[] y, double[] out) {
            for (int j = 0; j < others.length; j++) {
                others[j] = Math.scalb(y[j], -units[j]);
            }
            for (int row : rows) {
                others[row] = 0;
            }
            plain.multiplyTranspose(others, out);
            for (int k = 0; k < rows.length; k++) {
                Vectors.add(Math.scalb(y[rows[k]], -units[rows[k]]), stored[k], out);
            }
        }
    }
}
