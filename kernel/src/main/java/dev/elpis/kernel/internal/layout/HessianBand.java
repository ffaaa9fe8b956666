package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.simd.TileLoops;
import java.util.Arrays;

/**
 * The rows of a lower triangle that one worker fills, in strips as high as a tile. Each entry gets its terms in the
 * order of the columns however the rows are dealt out, so the number of bands may follow the thread count.
 */
public final class HessianBand {
    /** Takes the term weight·aaᵀ for a sparse a with ascending positions. */
    public interface Sink {
        void addOuter(double weight, int[] at, double[] a, int length);
    }

    /** A run of consecutive positions pays for vector instructions from this length on. */
    private static final int MIN_RUN = 32;

    /** Below this, padding and packing cost more than plain dot products. */
    static final int MIN_PRODUCT_ROWS = 40;

    int[] positions = {};
    private double[][] hessian = {};
    private double[][] packs = {};
    private double[] scratch = {};

    /** Adds terms straight to the rows of this band. */
    public final Sink sink = this::addOuter;

    private int band;
    private int bands = 1;

    /**
     * {@code positions} gives each row's place in the triangle, in ascending order, or −1 for a row that is left out.
     */
    public void aim(int[] newPositions, double[][] newHessian, int newBand, int newBands) {
        positions = newPositions;
        hessian = newHessian;
        band = newBand;
        bands = newBands;
    }

    public int position(int row) {
        return positions[row];
    }

    public boolean owns(int position) {
        return position >= 0 && (bands == 1 || owner(position, bands) == band);
    }

    static int owner(int position, int bands) {
        return position / Loops.TILE % bands;
    }

    /** Returns this worker's scratch, with at least this length. */
    double[] scratch(int length) {
        scratch = scratch.length < length ? new double[length] : scratch;
        return scratch;
    }

    public double[] hessianRow(int position) {
        return hessian[position];
    }

    /** Adds weight·aaᵀ for a sparse a with ascending positions. */
    private void addOuter(double weight, int[] at, double[] a, int length) {
        for (int p = 0; p < length; p++) {
            if (owns(at[p])) {
                addToRow(weight * a[p], at, a, 0, p, hessian);
            }
        }
    }

    /** Adds the entries from {@code first} to {@code last} of a vector, times a factor, to the row of the last. */
    static void addToRow(double factor, int[] at, double[] a, int first, int last, double[][] hessian) {
        double[] hessianRow = hessian[at[last]];
        if (last - first < MIN_RUN || at[last] - at[first] != last - first) {
            for (int q = first; last - q >= 0; q++) {
                hessianRow[at[q]] += factor * a[q];
            }
        } else if (factor != 0) {
            Simd.get().axpy(factor, a, first, hessianRow, at[first], last - first + 1);
        }
    }

    /**
     * Adds (T diag(s)) (T diag(s))ᵀ as a matrix product, where T has the given rows one after the other. Returns false,
     * and adds nothing, if their rows are too few or too scattered to fill tiles.
     */
    boolean addProduct(double[] tile, int[] rows, int columns, double[] s) {
        int low = Integer.MAX_VALUE;
        int high = -1;
        int count = 0;
        for (int row : rows) {
            low = positions[row] < 0 ? low : Math.min(low, positions[row] / Loops.TILE);
            high = positions[row] < 0 ? high : positions[row] / Loops.TILE;
            count += positions[row] < 0 ? 0 : 1;
        }
        int strips = high - low + 1;
        if (count < MIN_PRODUCT_ROWS || strips * Loops.TILE > 1.5 * count) {
            return false;
        }
        if (packs.length < strips || packs[0].length < columns * Loops.TILE) {
            packs = new double[strips][columns * Loops.TILE];
        }
        for (int strip = 0; strip < strips; strip++) {
            Arrays.fill(packs[strip], 0, columns * Loops.TILE, 0);
        }
        for (int r = 0; r < rows.length; r++) {
            int position = positions[rows[r]];
            if (position >= 0) {
                double[] pack = packs[position / Loops.TILE - low];
                for (int j = 0; j < columns; j++) {
                    pack[j * Loops.TILE + position % Loops.TILE] = tile[r * columns + j] * s[j];
                }
            }
        }
        TileLoops tiles = Simd.get().tiles();
        for (int strip = low; strip <= high; strip++) {
            int top = strip * Loops.TILE;
            for (int other = low; other <= strip && owns(top); other++) {
                tiles.addOuter(1, packs[strip - low], packs[other - low], columns, hessian, top, other * Loops.TILE);
            }
        }
        return true;
    }
}
