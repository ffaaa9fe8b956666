package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import java.io.Serializable;
import java.util.Arrays;

/** The lower half of a symmetric matrix, a row an array, padded to whole tiles. */
public final class Triangle implements Serializable {
    private static final long serialVersionUID = 1;
    private static final int ROWS_PER_CHECK = 256;

    private final int size;
    private final double[][] rows;
    private final double[] compact;

    public Triangle(int size) {
        this(size, () -> {});
    }

    /** Fresh gigabytes take many seconds, so {@code check} runs now and then, and may throw. */
    public Triangle(int size, Runnable check) {
        this.size = size;
        rows = new double[wholeTiles(size)][];
        for (int i = 0; i < rows.length; i++) {
            if (i % ROWS_PER_CHECK == ROWS_PER_CHECK - 1) {
                check.run();
            }
            rows[i] = new double[wholeTiles(i + 1)];
        }
        compact = new double[size];
    }

    /** Rounds a number of rows up to whole tiles. */
    public static int wholeTiles(int count) {
        return (count + Loops.TILE - 1) & -Loops.TILE;
    }

    public int size() {
        return size;
    }

    /** Row i holds the entries (i, 0) to (i, i); what follows them has no meaning. */
    public double[][] rows() {
        return rows;
    }

    /**
     * Sets row j up to its diagonal from {@code values[from]} on, where each row stands at its position, or is left out
     * if that is −1.
     */
    public void setRow(int j, double[] values, int from, int[] positions) {
        for (int k = 0; k <= j && positions[j] >= 0; k++) {
            if (positions[k] >= 0) {
                rows[positions[j]][positions[k]] = values[from + k];
            }
        }
    }

    public void clear() {
        for (double[] row : rows) {
            Arrays.fill(row, 0);
        }
    }

    public void scale(double factor) {
        for (int i = 0; i < size; i++) {
            Simd.get().affine(rows[i], 0, i + 1, 0, factor, rows[i], 0);
        }
    }

    /** Multiplies entry (i, j) by factors[i]·factors[j]. */
    public void scale(double[] factors) {
        for (int i = 0; i < size; i++) {
            double[] row = rows[i];
            double factor = factors[i];
            for (int j = 0; j <= i; j++) {
                row[j] = row[j] * factor * factors[j];
            }
        }
    }

    public void add(double factor, Triangle other) {
        for (int i = 0; i < size; i++) {
            Simd.get().axpy(factor, other.rows[i], 0, rows[i], 0, i + 1);
        }
    }

    /** Adds factor·vvᵀ, where v[j] belongs to row positions[j], or to none if that is −1. */
    public void addOuter(double factor, double[] v, int[] positions) {
        Arrays.fill(compact, 0);
        for (int j = 0; j < v.length; j++) {
            if (positions[j] >= 0) {
                compact[positions[j]] = v[j];
            }
        }
        for (int i = 0; i < size; i++) {
            if (compact[i] != 0) {
                Simd.get().axpy(factor * compact[i], compact, 0, rows[i], 0, i + 1);
            }
        }
    }
}
