package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.simd.Simd;

/** Some rows of a run of columns, stored row by row with their zeros and without indices. */
final class DenseBlock extends Block {
    private static final int LINE = 8;

    private final int[] rows;
    private final double[] tile;

    DenseBlock(int first, int columns, int[] rows) {
        super(first, columns);
        this.rows = rows;
        tile = new double[Math.multiplyExact(rows.length, columns)];
    }

    void set(int slot, int column, double value) {
        tile[slot * columns + column] = value;
    }

    /** Fills the tile from whole columns that lie one after the other. */
    void transpose(double[] source, int from) {
        int height = rows.length;
        // Eight columns at a time fill a cache line of each row.
        int j = 0;
        for (; j <= columns - LINE; j += LINE) {
            for (int r = 0; r < height; r++) {
                for (int k = 0; k < LINE; k++) {
                    tile[r * columns + j + k] = source[from + (j + k) * height + r];
                }
            }
        }
        for (; j < columns; j++) {
            for (int r = 0; r < height; r++) {
                tile[r * columns + j] = source[from + j * height + r];
            }
        }
    }

    /** Fills the tile from whole rows and returns the number of non-zeros. */
    int copy(double[][] source, int from) {
        for (int r = 0; r < rows.length; r++) {
            System.arraycopy(source[r], from, tile, r * columns, columns);
        }
        int zeros = 0;
        for (int k = 0; k < tile.length; k++) {
            double size = Math.abs(tile[k]);
            if (!(size <= Double.MAX_VALUE)) {
                throw Stage.notFinite(k / columns, (long) from + k % columns, tile[k]);
            }
            if (size == 0) {
                zeros++;
            }
        }
        return tile.length - zeros;
    }

    boolean onlyOnes() {
        for (double value : tile) {
            if (value != 0 && value != 1) {
                return false;
            }
        }
        return true;
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        Simd.get().gatherTile(tile, rows, columns, lambda, z);
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        Simd.get().scatterTile(tile, rows, columns, x, sums);
    }

    @Override
    public void scatterSquares(double[] w, double[] sums) {
        for (int r = 0; r < rows.length; r++) {
            sums[rows[r]] += Simd.get().dotSquares(tile, r * columns, w, columns);
        }
    }

    @Override
    public void addOuter(double[] w, HessianBand out, Entries scratch) {
        double[] weighted = scratch.values;
        if (rows.length >= HessianBand.MIN_PRODUCT_LINES) {
            for (int j = 0; j < columns; j++) {
                // Products of smaller roots would be subnormal, which is slow.
                weighted[j] = w[j] < 1e-250 ? 0 : Math.sqrt(w[j]);
            }
            if (out.addProduct(tile, rows, columns, weighted)) {
                return;
            }
        }
        for (int r = 0; r < rows.length; r++) {
            int position = out.position(rows[r]);
            if (!out.owns(position)) {
                continue;
            }
            for (int j = 0; j < columns; j++) {
                weighted[j] = tile[r * columns + j] * w[j];
            }
            double[] line = out.line(position);
            for (int s = 0; s <= r; s++) {
                if (out.position(rows[s]) >= 0) {
                    line[out.position(rows[s])] += Simd.get().dot(tile, s * columns, weighted, 0, columns);
                }
            }
        }
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
        double mass = Simd.get().sum(x, 0, columns);
        for (int r = 0; r < rows.length; r++) {
            double centre = centres[rows[r]];
            rest[rows[r]] += Simd.get().dotDistances(tile, r * columns, centre, x, columns) - Math.abs(centre) * mass;
        }
    }

    @Override
    void unpack(Entries out) {
        for (int r = 0; r < rows.length; r++) {
            for (int j = 0; j < columns; j++) {
                if (tile[r * columns + j] != 0) {
                    out.add(j, rows[r], tile[r * columns + j]);
                }
            }
        }
    }

    @Override
    int entries() {
        return tile.length;
    }

    @Override
    double passCost() {
        return 0.4 * tile.length + 2.0 * columns;
    }

    @Override
    double outerCost() {
        return tile.length * (1 + (rows.length < HessianBand.MIN_PRODUCT_LINES ? 0.07 : 0.008) * rows.length);
    }

    @Override
    long bytes() {
        return 8L * tile.length;
    }

    @Override
    int tiledEntries() {
        return tile.length;
    }
}
