package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.simd.VectorNarrowTiles;

/** Some rows of a run of columns, stored row by row with their zeros and without indices. */
final class DenseBlock extends Block {
    private static final int LINE = 8;

    /** Each thread's room to widen a narrow tile. It holds only a type of the JDK, so it keeps no class loader alive. */
    private static final ThreadLocal<double[]> ROOM = ThreadLocal.withInitial(() -> new double[0]);

    private final int[] rows;
    /** The values are in one of these two, and the other is empty. */
    private double[] tile;

    private float[] narrow = {};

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
        return countNonZeros();
    }

    int copy(float[][] source, int from) {
        for (int r = 0; r < rows.length; r++) {
            for (int j = 0; j < columns; j++) {
                tile[r * columns + j] = source[r][from + j];
            }
        }
        return countNonZeros();
    }

    private int countNonZeros() {
        int zeros = 0;
        for (int k = 0; k < tile.length; k++) {
            double size = Math.abs(tile[k]);
            if (!(size <= Double.MAX_VALUE)) {
                throw Stage.notFinite(k / columns, (long) first + k % columns, tile[k]);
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

    /** Halves the bytes of a finished tile whose values are all exact as floats. No result changes by a bit. */
    DenseBlock narrowed() {
        if (Simd.get().narrows() && columns % Loops.TILE == 0 && rows.length >= 4 && isExactInFloats()) {
            narrow = new float[tile.length];
            for (int k = 0; k < tile.length; k++) {
                narrow[k] = (float) tile[k];
            }
            tile = new double[0];
        }
        return this;
    }

    private boolean isExactInFloats() {
        for (double value : tile) {
            if (value != (float) value) {
                return false;
            }
        }
        return true;
    }

    /** Returns the tile in doubles, at least from the given row on. It is valid until this thread widens another. */
    private double[] wide(int firstRow) {
        if (narrow.length == 0) {
            return tile;
        }
        if (ROOM.get().length < entries()) {
            ROOM.set(new double[entries()]);
        }
        VectorNarrowTiles.widen(narrow, firstRow * columns, ROOM.get());
        return ROOM.get();
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        if (narrow.length == 0) {
            Simd.get().gatherTile(tile, rows, columns, lambda, z);
            return;
        }

        int quarter = rows.length / 4;
        for (int r = 0; r < quarter; r++) {
            VectorNarrowTiles.gatherFour(narrow, rows, r, columns, lambda, z);
        }
        double[] rest = wide(4 * quarter);
        for (int r = 4 * quarter; r < rows.length; r++) {
            Simd.get().axpy(lambda[rows[r]], rest, r * columns, z, 0, columns);
        }
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        if (narrow.length == 0) {
            Simd.get().scatterTile(tile, rows, columns, x, sums);
            return;
        }
        for (int r = 0; r < rows.length / 4; r++) {
            VectorNarrowTiles.scatterFour(narrow, rows, r, columns, x, sums);
        }
        double[] rest = wide(rows.length & -4);
        for (int r = rows.length & -4; r < rows.length; r++) {
            sums[rows[r]] += Simd.get().dot(rest, r * columns, x, 0, columns);
        }
    }

    @Override
    public void scatterSquares(double[] w, double[] sums) {
        double[] values = wide(0);
        for (int r = 0; r < rows.length; r++) {
            sums[rows[r]] += Simd.get().dotSquares(values, r * columns, w, columns);
        }
    }

    @Override
    public boolean batchOuter(double[] w, int[] positions, OuterBatch out, Entries scratch) {
        return false;
    }

    @Override
    public void addOuter(double[] w, HessianBand out, Entries scratch) {
        double[] values = wide(0);
        double[] weighted = out.room(columns);
        if (rows.length >= HessianBand.MIN_PRODUCT_LINES) {
            for (int j = 0; j < columns; j++) {
                // Products of smaller roots would be subnormal, which is slow.
                weighted[j] = w[j] < 1e-250 ? 0 : Math.sqrt(w[j]);
            }
            if (out.addProduct(values, rows, columns, weighted)) {
                return;
            }
        }
        for (int r = 0; r < rows.length; r++) {
            int position = out.position(rows[r]);
            if (!out.owns(position)) {
                continue;
            }
            for (int j = 0; j < columns; j++) {
                weighted[j] = values[r * columns + j] * w[j];
            }
            double[] line = out.line(position);
            for (int s = 0; s <= r; s++) {
                if (out.position(rows[s]) >= 0) {
                    line[out.position(rows[s])] += Simd.get().dot(values, s * columns, weighted, 0, columns);
                }
            }
        }
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
        double[] values = wide(0);
        double mass = Simd.get().sum(x, 0, columns);
        for (int r = 0; r < rows.length; r++) {
            double centre = centres[rows[r]];
            rest[rows[r]] += Simd.get().dotDistances(values, r * columns, centre, x, columns) - Math.abs(centre) * mass;
        }
    }

    @Override
    void unpack(Entries out) {
        double[] values = wide(0);
        for (int r = 0; r < rows.length; r++) {
            for (int j = 0; j < columns; j++) {
                if (values[r * columns + j] != 0) {
                    out.add(j, rows[r], values[r * columns + j]);
                }
            }
        }
    }

    @Override
    int entries() {
        return rows.length * columns;
    }

    @Override
    double passCost() {
        return 0.4 * entries() + 2.0 * columns;
    }

    @Override
    double outerCost() {
        return entries() * (1 + (rows.length < HessianBand.MIN_PRODUCT_LINES ? 0.07 : 0.008) * rows.length);
    }

    @Override
    long bytes() {
        return 8L * tile.length + 4L * narrow.length;
    }

    @Override
    int narrowEntries() {
        return narrow.length;
    }

    @Override
    int tiledEntries() {
        return entries();
    }
}
