package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Checks;
import java.io.Serializable;

/** Collects a {@link RowProfile} from entries. Tallies of disjoint columns merge. */
public final class RowTally implements Serializable {
    private static final long serialVersionUID = 1;

    // A row's figures share a cache line.
    private static final int LOW = 0;
    private static final int HIGH = 1;
    private static final int LEAST = 2;
    private static final int COUNT = 3;
    private static final int PRINT = 4;
    private static final int STRIDE = 6;

    /** The least entry of a row that was not read is taken to be this share of its largest. */
    private static final double UNKNOWN_LEAST = 1e-10;

    private final double[] figures;
    private final long salt;
    private boolean entriesKnown = true;

    /** Tallies that number their columns alike need different salts. */
    public RowTally(int rows, long salt) {
        this.salt = salt << 32;
        Checks.size("the number of rows in a solve", rows, Checks.MAX_LENGTH / STRIDE);
        figures = new double[rows * STRIDE];
        for (int at = 0; at < figures.length; at += STRIDE) {
            figures[at + LOW] = Double.POSITIVE_INFINITY;
            figures[at + LEAST] = Double.POSITIVE_INFINITY;
            figures[at + HIGH] = Double.NEGATIVE_INFINITY;
        }
    }

    private long hash(int column) {
        long hash = (salt + column + 1) * 0x9E3779B97F4A7C15L;
        hash = (hash ^ hash >>> 31) * 0xBF58476D1CE4E5B9L;
        return hash ^ hash >>> 29;
    }

    /** Adds a tile of whole rows, which starts at the column {@code first}. */
    public void addTile(int[] rows, int first, int n, double[] tile) {
        double[][] weights = new double[2][n];
        for (int j = 0; j < n; j++) {
            long hash = hash(first + j);
            weights[0][j] = (int) hash * 0x1p-31;
            weights[1][j] = (int) (hash >> 32) * 0x1p-31;
        }
        double[] bounds = new double[2];
        for (int r = 0; r < rows.length; r++) {
            int at = rows[r] * STRIDE;
            double least = Simd.get().minMagnitude(tile, r * n, n);
            if (least == 0) {
                for (int j = 0; j < n; j++) {
                    if (tile[r * n + j] != 0) {
                        add(rows[r], first + j, tile[r * n + j]);
                    }
                }
                continue;
            }
            System.arraycopy(figures, at + LOW, bounds, 0, 2);
            Simd.get().minMax(tile, r * n, n, bounds);
            System.arraycopy(bounds, 0, figures, at + LOW, 2);
            figures[at + LEAST] = Math.min(figures[at + LEAST], least);
            figures[at + COUNT] += n;
            figures[at + PRINT] += Simd.get().dot(tile, r * n, weights[0], 0, n);
            figures[at + PRINT + 1] += Simd.get().dot(tile, r * n, weights[1], 0, n);
        }
    }

    public void add(int row, int column, double value) {
        long hash = hash(column);
        int at = row * STRIDE;
        if (value < figures[at + LOW]) {
            figures[at + LOW] = value;
        }
        if (value > figures[at + HIGH]) {
            figures[at + HIGH] = value;
        }
        if (Math.abs(value) < figures[at + LEAST]) {
            figures[at + LEAST] = Math.abs(value);
        }
        figures[at + COUNT]++;
        figures[at + PRINT] += value * ((int) hash * 0x1p-31);
        figures[at + PRINT + 1] += value * ((int) (hash >> 32) * 0x1p-31);
    }

    /** Records rows of which only the magnitudes are known. */
    public void addUnknown(double[] magnitudes) {
        entriesKnown = false;
        for (int i = 0; i < magnitudes.length; i++) {
            figures[i * STRIDE + LOW] = -magnitudes[i];
            figures[i * STRIDE + HIGH] = magnitudes[i];
            figures[i * STRIDE + LEAST] = UNKNOWN_LEAST * magnitudes[i];
            figures[i * STRIDE + COUNT] = 0;
        }
    }

    public RowTally merge(RowTally other) {
        entriesKnown &= other.entriesKnown;
        for (int at = 0; at < figures.length; at += STRIDE) {
            figures[at + LOW] = Math.min(figures[at + LOW], other.figures[at + LOW]);
            figures[at + HIGH] = Math.max(figures[at + HIGH], other.figures[at + HIGH]);
            figures[at + LEAST] = Math.min(figures[at + LEAST], other.figures[at + LEAST]);
            for (int k = COUNT; k < STRIDE; k++) {
                figures[at + k] += other.figures[at + k];
            }
        }
        return this;
    }

    /** The profile on the unit simplex over {@code columns} columns; a row with fewer entries also holds a 0. */
    public RowProfile finish(long columns) {
        int rows = figures.length / STRIDE;
        RowProfile profile =
                RowProfile.onSimplex(RowProfile.Ranges.blank(rows, columns), new double[entriesKnown ? 2 * rows : 0]);
        for (int i = 0; i < rows; i++) {
            int at = i * STRIDE;
            boolean hasZero = figures[at + COUNT] < columns || columns == 0;
            double low = hasZero ? Math.min(0, figures[at + LOW]) : figures[at + LOW];
            double high = hasZero ? Math.max(0, figures[at + HIGH]) : figures[at + HIGH];
            double least = Double.isFinite(figures[at + LEAST]) ? figures[at + LEAST] : 0;
            profile.entries().set(i, low, high, least, figures[at + COUNT] / Math.max(1, columns));
            if (entriesKnown) {
                System.arraycopy(figures, at + PRINT, profile.fingerprints(), 2 * i, 2);
            }
        }
        return profile;
    }
}
