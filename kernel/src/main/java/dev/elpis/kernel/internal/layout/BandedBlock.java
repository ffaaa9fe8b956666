package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.util.Indices;
import org.jspecify.annotations.Nullable;

/**
 * A block of a matrix with so many rows that λ leaves the cache. Its entries are grouped into bands of rows, so that a
 * {@link Propagation} can serve one band at a time.
 */
final class BandedBlock extends Block {
    /** Up to this many rows, λ stays in L3, and a block may gather straight from it. */
    static final int MAX_CACHED_ROWS = 1 << 18;

    private final int bandBits;
    private final int[] bandStarts;

    /** Each entry's row within its band, and its column. */
    private final char[] rowOf;

    private final char[] columnOf;
    private final double @Nullable [] values;

    BandedBlock(int first, int height, Stage stage) {
        super(first, stage.columns);
        bandBits = bandBits(height);
        bandStarts = new int[bands(height) + 1];
        int[] rows = stage.rows;
        rowOf = new char[stage.entries()];
        columnOf = new char[rowOf.length];
        double[] sorted = stage.ones ? null : new double[rowOf.length];
        for (int k = 0; k < rowOf.length; k++) {
            bandStarts[(rows[k] >> bandBits) + 1]++;
        }
        Indices.accumulate(bandStarts);
        int[] next = bandStarts.clone();
        int k = 0;
        for (int j = 0; j < columns; j++) {
            for (int end = stage.starts[j + 1]; k < end; k++) {
                int at = next[rows[k] >> bandBits]++;
                rowOf[at] = (char) (rows[k] & (1 << bandBits) - 1);
                columnOf[at] = (char) j;
                if (sorted != null) {
                    sorted[at] = stage.values[k];
                }
            }
        }
        values = sorted;
    }

    /**
     * The logits stay in L2, and ten million entries make more than 64 blocks. Propagation blocking gains from shorter
     * blocks.
     */
    static Stage newStage(int height) {
        return height <= MAX_CACHED_ROWS ? new Stage(1 << 15, 1 << 17) : new Stage(1 << 13, 1 << 16);
    }

    /** There are at least 64 bands, and a row within one fits 16 bits. */
    static int bandBits(int height) {
        return Math.min(Character.SIZE, Integer.numberOfTrailingZeros(Integer.highestOneBit(height / 64)));
    }

    static int bands(int height) {
        return ((height - 1) >> bandBits(height)) + 1;
    }

    private double value(int entry) {
        return values == null ? 1 : values[entry];
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            gatherBand(band, lambda, z, 0);
        }
    }

    /** The block's columns start at {@code z[from]}. */
    void gatherBand(int band, double[] lambda, double[] z, int from) {
        int top = band << bandBits;
        double[] a = values;
        if (a == null) {
            int end = bandStarts[band + 1];
            for (int k = bandStarts[band]; k < end; k++) {
                z[from + columnOf[k]] += lambda[top + rowOf[k]];
            }
        } else {
            int end = bandStarts[band + 1];
            for (int k = bandStarts[band]; k < end; k++) {
                z[from + columnOf[k]] += a[k] * lambda[top + rowOf[k]];
            }
        }
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            scatterBand(band, x, 0, sums);
        }
    }

    /** The block's columns start at {@code x[from]}. */
    void scatterBand(int band, double[] x, int from, double[] sums) {
        int top = band << bandBits;
        double[] a = values;
        if (a == null) {
            int end = bandStarts[band + 1];
            for (int k = bandStarts[band]; k < end; k++) {
                sums[top + rowOf[k]] += x[from + columnOf[k]];
            }
        } else {
            int end = bandStarts[band + 1];
            for (int k = bandStarts[band]; k < end; k++) {
                sums[top + rowOf[k]] += a[k] * x[from + columnOf[k]];
            }
        }
    }

    /** Gives each entry of a band the number of its row. */
    void load(int band, double[] byRow, double[] byEntry) {
        int top = band << bandBits;
        int end = bandStarts[band + 1];
        for (int k = bandStarts[band]; k < end; k++) {
            byEntry[k] = byRow[top + rowOf[k]];
        }
    }

    /** Adds the numbers of a band's entries, times a factor, to their rows. */
    void unload(int band, double factor, double[] byEntry, double[] byRow) {
        int top = band << bandBits;
        int end = bandStarts[band + 1];
        for (int k = bandStarts[band]; k < end; k++) {
            byRow[top + rowOf[k]] += factor * byEntry[k];
        }
    }

    void gatherLoaded(double[] byEntry, double[] z) {
        double[] a = values;
        if (a == null) {
            for (int k = 0; k < columnOf.length; k++) {
                z[columnOf[k]] += byEntry[k];
            }
        } else {
            for (int k = 0; k < columnOf.length; k++) {
                z[columnOf[k]] += a[k] * byEntry[k];
            }
        }
    }

    void products(double[] x, double[] byEntry) {
        double[] a = values;
        if (a == null) {
            for (int k = 0; k < columnOf.length; k++) {
                byEntry[k] = x[columnOf[k]];
            }
        } else {
            for (int k = 0; k < columnOf.length; k++) {
                byEntry[k] = a[k] * x[columnOf[k]];
            }
        }
    }

    void squares(double[] w, double[] byEntry) {
        for (int k = 0; k < columnOf.length; k++) {
            byEntry[k] = value(k) * value(k) * w[columnOf[k]];
        }
    }

    void deviations(double[] x, double[] centres, double[] byEntry) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
                byEntry[k] = deviation(value(k), centres[(band << bandBits) + rowOf[k]]) * x[columnOf[k]];
            }
        }
    }

    @Override
    public void scatterSquares(double[] w, double[] sums) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            int end = bandStarts[band + 1];
            for (int k = bandStarts[band]; k < end; k++) {
                sums[(band << bandBits) + rowOf[k]] += value(k) * value(k) * w[columnOf[k]];
            }
        }
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
                int row = (band << bandBits) + rowOf[k];
                rest[row] += deviation(value(k), centres[row]) * x[columnOf[k]];
            }
        }
    }

    void tallyBand(int band, double @Nullable [] logPrior, RowTally tally) {
        for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
            if (logPrior == null || logPrior[first + columnOf[k]] > Double.NEGATIVE_INFINITY) {
                tally.add((band << bandBits) + rowOf[k], first + columnOf[k], value(k));
            }
        }
    }

    @Override
    void unpack(Entries out) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
                out.add(columnOf[k], (band << bandBits) + rowOf[k], value(k));
            }
        }
    }

    @Override
    int entries() {
        return rowOf.length;
    }

    @Override
    boolean ones() {
        return values == null;
    }

    @Override
    long bytes() {
        return (values == null ? 4L : 12L) * rowOf.length + 4L * bandStarts.length;
    }
}
