package dev.elpis.kernel;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import dev.elpis.kernel.internal.layout.ByteOrders;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.layout.LayoutWriter;
import dev.elpis.kernel.internal.layout.Stage;
import dev.elpis.kernel.internal.layout.Triplets;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An immutable m×n matrix of finite numbers, laid out for the fused oracle. Make it once and use it in any number of
 * problems, from any number of threads.
 *
 * <p>Every factory but {@link #wrap} copies its input. Entries may come in any order, repeated ones add up and zeros
 * are dropped. Where {@code values} is null, all entries are 1. A factory works on the calling thread, or from a
 * million entries on, on the team of {@link Team#enter}.
 */
public sealed interface Matrix extends LinearOperator permits Layout {
    /**
     * Reads compressed rows: row i has the entries from {@code rowStarts[i]} to before {@code rowStarts[i + 1]}.
     *
     * @throws IllegalArgumentException if the offsets do not ascend within the arrays, an index is out of range, or a
     *     value is not finite
     */
    static Matrix fromCsr(int rows, int columns, int[] rowStarts, int[] columnIndices, double @Nullable [] values) {
        Checks.offsets("rowStarts", rowStarts, rows, columnIndices, values);
        int[] rowIndices = new int[rowStarts[rows]];
        for (int i = 0; i < rows; i++) {
            Arrays.fill(rowIndices, rowStarts[i], rowStarts[i + 1], i);
        }
        return Triplets.layOut(rows, columns, rowIndices.length, rowIndices, columnIndices, values);
    }

    /**
     * Reads compressed columns: column j has the entries from {@code columnStarts[j]} to before the next start.
     *
     * @throws IllegalArgumentException if the offsets do not ascend within the arrays, an index is out of range, or a
     *     value is not finite
     */
    static Matrix fromCsc(int rows, int columns, int[] columnStarts, int[] rowIndices, double @Nullable [] values) {
        Checks.size("the number of columns", columns, Checks.MAX_LENGTH);
        Checks.length("columnStarts", columnStarts.length, columns + 1);
        Checks.offsets("columnStarts", columnStarts, columns, rowIndices, values);
        return LayoutWriter.write(
                rows, columnStarts[columns], writer -> writer.addColumns(columnStarts, rowIndices, values));
    }

    /**
     * Reads at least one row of equal length.
     *
     * @throws IllegalArgumentException if there is no row, the rows differ in length, or a value is not finite
     */
    static Matrix fromRows(double[]... rows) {
        Checks.that(rows.length > 0, "at least one row is needed; Matrix.builder(0, n) makes a matrix without rows");
        for (int i = 0; i < rows.length; i++) {
            Checks.length("row " + i, rows[i].length, rows[0].length);
        }
        return rows[0].length == 0 ? builder(rows.length, 0).build() : copyOf(DenseArray.of(rows));
    }

    /**
     * Reads a table.
     *
     * @throws IllegalArgumentException if a value is not finite
     */
    static Matrix copyOf(DenseArray table) {
        return LayoutWriter.write(
                table.rows(),
                (long) table.rows() * table.columns(),
                writer -> writer.addRows(ByteOrders.check("matrix", table), false));
    }

    /**
     * As {@link #copyOf}, but the well-filled parts of the table are read in place by every pass, so it must not change
     * while the matrix is in use. That is quicker for a few rows that are solved once. The results have the same bits.
     *
     * @throws IllegalArgumentException if a value is not finite
     */
    static Matrix wrap(DenseArray table) {
        return LayoutWriter.write(
                table.rows(),
                (long) table.rows() * table.columns(),
                writer -> writer.addRows(ByteOrders.check("matrix", table), true));
    }

    /**
     * Reads rows of floats. The matrix is the one that {@link #fromRows} makes of the same values, but no whole copy in
     * doubles is needed on the way. Dense values that are exact as floats are stored in four bytes, from either
     * factory.
     *
     * @throws IllegalArgumentException if there is no row, the rows differ in length, or a value is not finite
     */
    static Matrix fromFloatRows(float[]... rows) {
        Checks.that(rows.length > 0, "at least one row is needed; Matrix.builder(0, n) makes a matrix without rows");
        for (int i = 0; i < rows.length; i++) {
            Checks.length("row " + i, rows[i].length, rows[0].length);
        }
        return LayoutWriter.write(rows.length, (long) rows.length * rows[0].length, writer -> writer.addRows(rows));
    }

    /**
     * Returns a builder that takes single entries in any order, up to 2³¹ − 9 of them.
     *
     * @throws IllegalArgumentException if a size is negative
     */
    static Builder builder(int rows, int columns) {
        return new Builder(rows, columns);
    }

    /** Returns a feed that takes columns from left to right, with no limit on the entries and no second copy. */
    static Feed feed(int rows) {
        return feed(rows, Team.single());
    }

    /**
     * Returns a feed that shares each large call of {@link Feed#addColumns} among a team. The matrix is the same on any
     * team.
     */
    static Feed feed(int rows, Team team) {
        return new Feed(rows, Workers.of(team));
    }

    /** Returns the number of entries that are not 0. */
    long nonZeros();

    /** Returns the size of the stored entries and their indices. */
    long bytes();

    /** Collects entries in any order. Not thread-safe. */
    final class Builder {
        private final int rows;
        private final int columns;
        private final IntArrayList rowIndices = new IntArrayList();
        private final IntArrayList columnIndices = new IntArrayList();
        private final DoubleArrayList values = new DoubleArrayList();

        private Builder(int rows, int columns) {
            Checks.that(rows >= 0 && columns >= 0, "a matrix cannot have a negative size");
            this.rows = rows;
            this.columns = columns;
        }

        /**
         * Adds {@code value} to the entry at the indices, which count from 0.
         *
         * @throws IllegalArgumentException if an index is out of range, the value is not finite, or the builder is full
         */
        public Builder add(int row, int column, double value) {
            Checks.index("row", row, rows);
            Checks.index("column", column, columns);
            if (!Double.isFinite(value)) {
                throw Stage.notFinite(row, column, value);
            }
            Checks.size("the number of entries in a builder", values.size() + 1L, Checks.MAX_LENGTH);
            rowIndices.add(row);
            columnIndices.add(column);
            values.add(value);
            return this;
        }

        /** Returns the matrix of the entries so far. */
        public Matrix build() {
            return Triplets.layOut(
                    rows, columns, values.size(), rowIndices.buffer, columnIndices.buffer, values.buffer);
        }
    }

    /**
     * Lays columns out as they arrive; the caller may reuse its arrays after each call. The matrix does not depend on
     * how the columns were split into calls. A feed that has been built, or has thrown, is spent. Not thread-safe.
     */
    final class Feed {
        private final LayoutWriter writer;

        private Feed(int rows, Workers team) {
            writer = new LayoutWriter(rows, team);
        }

        /**
         * Appends one column from the first {@code count} entries of the arrays.
         *
         * @throws IllegalArgumentException if the count or an index is out of range, or a value is not finite
         */
        public Feed addColumn(int[] rowIndices, double @Nullable [] values, int count) {
            Checks.that(
                    count >= 0 && count <= rowIndices.length && (values == null || count <= values.length),
                    "count must be from 0 to the length of the arrays");
            writer.addColumn(rowIndices, values, count);
            return this;
        }

        /**
         * Appends {@code columnStarts.length − 1} compressed columns.
         *
         * @throws IllegalArgumentException if the offsets do not ascend within the arrays, an index is out of range, or
         *     a value is not finite
         */
        public Feed addColumns(int[] columnStarts, int[] rowIndices, double @Nullable [] values) {
            Checks.offsets("columnStarts", columnStarts, columnStarts.length - 1, rowIndices, values);
            writer.addColumns(columnStarts, rowIndices, values);
            return this;
        }

        /**
         * Appends compressed columns of floats, as {@link #addColumns} would append the same values in doubles.
         *
         * @throws IllegalArgumentException if the offsets do not ascend within the arrays, an index is out of range, or
         *     a value is not finite
         */
        public Feed addFloatColumns(int[] columnStarts, int[] rowIndices, float[] values) {
            Checks.offsets("columnStarts", columnStarts, columnStarts.length - 1, rowIndices, null);
            Checks.that(
                    values.length >= columnStarts[columnStarts.length - 1],
                    "values has fewer entries than columnStarts asks for");
            writer.addFloatColumns(columnStarts, rowIndices, values);
            return this;
        }

        /** Returns the matrix of all columns. */
        public Matrix build() {
            return writer.finish();
        }
    }
}
