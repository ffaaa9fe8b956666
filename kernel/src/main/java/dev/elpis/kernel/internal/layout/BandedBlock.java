package dev.elpis.kernel.internal.layout;

import org.jspecify.annotations.Nullable;

/**
 * A wide block of a matrix with so many rows that λ leaves the cache. Its entries are grouped into bands of rows, so λ
 * and the sums stream past a band at a time while the random accesses go to the block's logits. Within a
 * band, row and column share a word.
 */
final class BandedBlock extends Block {
    private static final int MIN_COLUMNS = 1 << 14;
    private static final int MAX_COLUMNS = 1 << 18;

    /** A band fits L1. */
    private static final int BAND_BITS = 11;

    private static final int ROW_MASK = (1 << BAND_BITS) - 1;
    private static final int LINE = 8;

    private final int[] bandStarts;

    /** The row within the band, and above it the column. */
    private final int[] cells;

    private final double @Nullable [] values;

    BandedBlock(int first, int height, Stage stage) {
        super(first, stage.columns);
        bandStarts = new int[((height - 1) >> BAND_BITS) + 2];
        int[] rows = stage.rows;
        cells = new int[stage.entries()];
        double[] sorted = stage.ones ? null : new double[cells.length];
        for (int k = 0; k < cells.length; k++) {
            bandStarts[(rows[k] >> BAND_BITS) + 1]++;
        }
        for (int band = 1; band < bandStarts.length; band++) {
            bandStarts[band] += bandStarts[band - 1];
        }
        int[] next = bandStarts.clone();
        int k = 0;
        for (int j = 0; j < columns; j++) {
            for (int end = stage.starts[j + 1]; k < end; k++) {
                int at = next[rows[k] >> BAND_BITS]++;
                cells[at] = (rows[k] & ROW_MASK) | j << BAND_BITS;
                if (sorted != null) {
                    sorted[at] = stage.values[k];
                }
            }
        }
        values = sorted;
    }

    /** Each block streams all of λ, so taller matrices get wider blocks, even if the logits then spill from L2. */
    static int width(int height) {
        return Math.max(MIN_COLUMNS, Math.min(MAX_COLUMNS, Integer.highestOneBit(height) / 4));
    }

    /**
     * Reads a word of each cache line of a band that is about to be used in no order. Java has no prefetch instruction,
     * and these loads overlap far better than the scattered ones would. The caller must use the result.
     */
    private long prefetch(double[] byRow, int band) {
        int top = band << BAND_BITS;
        int end = Math.min(byRow.length, top + (1 << BAND_BITS));
        long bits = 0;
        if ((bandStarts[band + 1] - bandStarts[band]) * 2 * LINE >= end - top) {
            for (int i = top; i < end; i += LINE) {
                bits |= Double.doubleToRawLongBits(byRow[i]);
            }
        }
        return bits;
    }

    /** Keeps C2 from dropping the prefetch, and changes nothing. */
    private static void use(long bits, double[] z) {
        if (bits == 1) {
            z[0] += 0.0;
        }
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            use(prefetch(lambda, band), z);
            gatherBand(band << BAND_BITS, bandStarts[band], bandStarts[band + 1], lambda, z);
        }
    }

    private void gatherBand(int top, int from, int to, double[] lambda, double[] z) {
        double[] a = values;
        if (a == null) {
            for (int k = from; k < to; k++) {
                z[cells[k] >>> BAND_BITS] += lambda[top + (cells[k] & ROW_MASK)];
            }
        } else {
            for (int k = from; k < to; k++) {
                z[cells[k] >>> BAND_BITS] += a[k] * lambda[top + (cells[k] & ROW_MASK)];
            }
        }
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            use(prefetch(sums, band), sums);
            scatterBand(band << BAND_BITS, bandStarts[band], bandStarts[band + 1], x, sums);
        }
    }

    private void scatterBand(int top, int from, int to, double[] x, double[] sums) {
        double[] a = values;
        if (a == null) {
            for (int k = from; k < to; k++) {
                sums[top + (cells[k] & ROW_MASK)] += x[cells[k] >>> BAND_BITS];
            }
        } else {
            for (int k = from; k < to; k++) {
                sums[top + (cells[k] & ROW_MASK)] += a[k] * x[cells[k] >>> BAND_BITS];
            }
        }
    }

    @Override
    public void scatterSquares(double[] w, double[] sums) {
        double[] a = values;
        if (a == null) {
            scatter(w, sums);
            return;
        }
        for (int band = 0; band < bandStarts.length - 1; band++) {
            use(prefetch(sums, band), sums);
            for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
                sums[(band << BAND_BITS) + (cells[k] & ROW_MASK)] += a[k] * a[k] * w[cells[k] >>> BAND_BITS];
            }
        }
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
        double[] a = values;
        if (a == null) {
            scatter(x, ones);
            return;
        }
        for (int band = 0; band < bandStarts.length - 1; band++) {
            for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
                int row = (band << BAND_BITS) + (cells[k] & ROW_MASK);
                rest[row] += deviation(a[k], centres[row]) * x[cells[k] >>> BAND_BITS];
            }
        }
    }

    @Override
    void unpack(Entries out) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
                out.add(
                        cells[k] >>> BAND_BITS,
                        (band << BAND_BITS) + (cells[k] & ROW_MASK),
                        values == null ? 1 : values[k]);
            }
        }
    }

    @Override
    int entries() {
        return cells.length;
    }

    @Override
    boolean ones() {
        return values == null;
    }

    @Override
    long bytes() {
        return (values == null ? 4L : 12L) * cells.length + 4L * bandStarts.length;
    }
}
