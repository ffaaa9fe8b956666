package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.simd.VectorNarrowTiles;
import dev.elpis.kernel.internal.spi.RowTally;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a run of columns, stored row by row with their zeros and without indices.
 *
 * <p>A product reads four rows at a time, as four long streams from memory.
 */
final class DenseBlock extends Block {
    private static final int CACHE_LINE = 8;

    /**
     * Each thread's scratch for a tile that is not stored in doubles. These hold only types of the JDK, so they keep no
     * class loader alive.
     */
    private static final ThreadLocal<double[]> SCRATCH = ThreadLocal.withInitial(() -> new double[0]);

    /** The number of the borrowed tile that is in that scratch. */
    private static final ThreadLocal<long[]> LOADED = ThreadLocal.withInitial(() -> new long[1]);

    private static final AtomicLong BORROWED = new AtomicLong();

    private final int[] rows;
    /** Where each row starts in the tile. Zeros fill this up to a multiple of four. */
    private final int[] starts;
    /** The user's memory, if the values are read from there. */
    private final @Nullable DenseArray source;

    private final long number;

    /** Otherwise they are in one of these two. */
    private double[] tile;

    private float[] narrow = {};

    DenseBlock(int first, int columns, int[] rows) {
        this(first, columns, rows, null);
    }

    DenseBlock(int first, int columns, int[] rows, @Nullable DenseArray source) {
        super(first, columns);
        this.rows = rows;
        this.source = source;
        starts = new int[rows.length + 3 & -4];
        for (int r = 0; r < rows.length; r++) {
            starts[r] = r * columns;
        }
        number = source == null ? 0 : BORROWED.incrementAndGet();
        tile = new double[source == null ? Math.multiplyExact(rows.length, columns) : 0];
    }

    void set(int slot, int column, double value) {
        tile[slot * columns + column] = value;
    }

    /** Fills the tile from whole columns that lie one after the other. */
    void transpose(double[] source, int from) {
        int height = rows.length;
        // Eight columns at a time fill a cache line of each row.
        int j = 0;
        for (; j <= columns - CACHE_LINE; j += CACHE_LINE) {
            for (int r = 0; r < height; r++) {
                for (int k = 0; k < CACHE_LINE; k++) {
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

    /** Fills the tile from whole rows, unless it is borrowed. */
    DenseBlock copy(DenseArray cells) {
        for (int r = 0; r < rows.length && source == null; r++) {
            cells.read(r, first, columns, tile, r * columns);
        }
        return this;
    }

    DenseBlock copy(float[][] cells) {
        for (int r = 0; r < rows.length; r++) {
            Simd.get().tiles().widen(cells[r], first, columns, tile, r * columns);
        }
        return this;
    }

    /** Counts the entries that are not 0, and refuses any that is not finite. */
    int countNonZeros() {
        double[] values = wide(0);
        if (Simd.get().minMagnitude(values, 0, entries()) > 0
                && Double.isFinite(Simd.get().sum(values, 0, entries()))) {
            return entries();
        }
        int count = 0;
        for (int k = 0; k < entries(); k++) {
            if (!Double.isFinite(values[k])) {
                throw Stage.notFinite(k / columns, (long) first + k % columns, values[k]);
            }
            count += values[k] == 0 ? 0 : 1;
        }
        return count;
    }

    boolean onlyOnes() {
        double[] values = wide(0);
        for (int k = 0; k < entries(); k++) {
            if (values[k] != 0 && values[k] != 1) {
                return false;
            }
        }
        return true;
    }

    /** Halves the bytes of a finished tile whose values are all exact as floats. No result changes by a bit. */
    DenseBlock narrowed() {
        boolean suits = source == null && columns % Loops.TILE == 0 && rows.length >= 4;
        if (suits && Simd.get().tiles().narrows() && isExactInFloats()) {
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
        if (narrow.length == 0 && source == null) {
            return tile;
        }
        long[] loaded = LOADED.get();
        if (SCRATCH.get().length < entries()) {
            SCRATCH.set(new double[entries()]);
        }
        double[] values = SCRATCH.get();
        if (source == null) {
            int from = firstRow * columns;
            Simd.get().tiles().widen(narrow, from, entries() - from, values, from);
        }
        for (int r = 0; source != null && loaded[0] != number && r < rows.length; r++) {
            source.read(r, first, columns, values, r * columns);
        }
        loaded[0] = number;
        return values;
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        boolean direct = Simd.get().tiles().readsFloats(narrow.length);
        double[] rest = wide(direct ? rows.length & -4 : 0);
        for (int r = 0; direct && r < rows.length / 4; r++) {
            VectorNarrowTiles.gatherFour(narrow, rows, r, columns, lambda, z);
        }
        if (!direct) {
            Simd.get().tiles().gatherFours(rest, rows, columns, lambda, z);
        }
        for (int r = rows.length & -4; r < rows.length; r++) {
            Simd.get().axpy(lambda[rows[r]], rest, r * columns, z, 0, columns);
        }
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        boolean direct = Simd.get().tiles().readsFloats(narrow.length);
        double[] rest = wide(direct ? rows.length & -4 : 0);
        for (int r = 0; direct && r < rows.length / 4; r++) {
            VectorNarrowTiles.scatterFour(narrow, rows, r, columns, x, sums);
        }
        if (!direct) {
            Simd.get().tiles().scatterFours(rest, rows, columns, x, sums);
        }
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
        double[] weighted = out.scratch(columns);
        if (rows.length >= HessianBand.MIN_PRODUCT_ROWS) {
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
            Simd.get().multiply(values, r * columns, w, 0, columns, weighted);
            double[] hessianRow = out.hessianRow(position);
            for (int s = 0; s <= r; s++) {
                if (out.position(rows[s]) >= 0) {
                    hessianRow[out.position(rows[s])] += Simd.get().dot(values, s * columns, weighted, 0, columns);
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
        return entries() * (1 + (rows.length < HessianBand.MIN_PRODUCT_ROWS ? 0.07 : 0.008) * rows.length);
    }

    @Override
    long bytes() {
        return 8L * tile.length + 4L * narrow.length;
    }

    @Override
    public void scatterMoments(double[] w, double[] square) {
        Simd.get().tiles().addMoments(wide(0), starts, rows.length, w, columns, square);
    }

    @Override
    public void profile(double @Nullable [] logPrior, RowTally tally, Entries scratch) {
        if (logPrior == null) {
            tally.addTile(rows, first, columns, wide(0));
        } else {
            super.profile(logPrior, tally, scratch);
        }
    }
}
