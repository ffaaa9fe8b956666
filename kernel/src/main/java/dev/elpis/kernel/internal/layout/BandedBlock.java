package dev.elpis.kernel.internal.layout;

import org.jspecify.annotations.Nullable;

/**
 * A wide block of a matrix with so many rows that λ leaves the cache. Its entries are grouped into bands of rows, so λ
 * and the sums stream past a band at a time while the random accesses go to the block's logits, which fit L2. Within a
 * band, row and column take 16 bits each.
 */
final class BandedBlock extends Block {
    /** A band of 2,048 rows fits L1. */
    private static final int MIN_BAND_BITS = 11;

    private static final int MAX_BAND_BITS = 16;
    private static final int MAX_BANDS = 1 << 12;
    private static final int LINE = 8;

    private final int bandBits;
    private final int[] bandStarts;

    /** The row within the band, and above it the column. */
    private final int[] cells;

    private final double @Nullable [] values;

    BandedBlock(int first, int height, Stage stage) {
        super(first, stage.columns);
        int bits = MIN_BAND_BITS;
        while (bits < MAX_BAND_BITS && height >> bits > MAX_BANDS) {
            bits++;
        }
        bandBits = bits;
        bandStarts = new int[((height - 1) >> bits) + 2];
        int[] rows = stage.rows;
        cells = new int[stage.entries()];
        double[] sorted = stage.ones ? null : new double[cells.length];
        for (int k = 0; k < cells.length; k++) {
            bandStarts[(rows[k] >> bits) + 1]++;
        }
        for (int band = 1; band < bandStarts.length; band++) {
            bandStarts[band] += bandStarts[band - 1];
        }
        int[] next = bandStarts.clone();
        int k = 0;
        for (int j = 0; j < columns; j++) {
            for (int end = stage.starts[j + 1]; k < end; k++) {
                int at = next[rows[k] >> bits]++;
                cells[at] = (rows[k] & ((1 << bits) - 1)) | j << 16;
                if (sorted != null) {
                    sorted[at] = stage.values[k];
                }
            }
        }
        values = sorted;
    }

    /**
     * Reads a word of each cache line of a band that is about to be used in no order. Java has no prefetch instruction,
     * and these loads overlap far better than the scattered ones would. The caller must use the result.
     */
    private long prefetch(double[] byRow, int band) {
        int top = band << bandBits;
        int end = Math.min(byRow.length, top + (1 << bandBits));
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
            gatherBand(band << bandBits, bandStarts[band], bandStarts[band + 1], lambda, z);
        }
    }

    private void gatherBand(int top, int from, int to, double[] lambda, double[] z) {
        double[] a = values;
        if (a == null) {
            for (int k = from; k < to; k++) {
                z[cells[k] >>> 16] += lambda[top + (char) cells[k]];
            }
        } else {
            for (int k = from; k < to; k++) {
                z[cells[k] >>> 16] += a[k] * lambda[top + (char) cells[k]];
            }
        }
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            use(prefetch(sums, band), sums);
            scatterBand(band << bandBits, bandStarts[band], bandStarts[band + 1], x, sums);
        }
    }

    private void scatterBand(int top, int from, int to, double[] x, double[] sums) {
        double[] a = values;
        if (a == null) {
            for (int k = from; k < to; k++) {
                sums[top + (char) cells[k]] += x[cells[k] >>> 16];
            }
        } else {
            for (int k = from; k < to; k++) {
                sums[top + (char) cells[k]] += a[k] * x[cells[k] >>> 16];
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
                sums[(band << bandBits) + (char) cells[k]] += a[k] * a[k] * w[cells[k] >>> 16];
            }
        }
    }

    @Override
    void unpack(Entries out) {
        for (int band = 0; band < bandStarts.length - 1; band++) {
            for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
                out.add(cells[k] >>> 16, (band << bandBits) + (char) cells[k], values == null ? 1 : values[k]);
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
