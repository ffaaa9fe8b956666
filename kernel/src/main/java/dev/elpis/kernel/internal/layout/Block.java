package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.RowTally;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive columns. Vectors over columns are indexed from the block's first column; vectors over rows have the
 * length that the layout's {@code paddedRows} gives.
 */
public abstract class Block {
    /** Up to this many rows, an index fits 16 bits. */
    static final int MAX_NARROW_ROWS = 1 << 16;

    public final int first;
    public final int columns;

    Block(int first, int columns) {
        this.first = first;
        this.columns = columns;
    }

    /** z += Aᵀλ. */
    public abstract void gather(double[] lambda, double[] z);

    /** sums += Ax. */
    public abstract void scatter(double[] x, double[] sums);

    /** sums += (A∘A)w. */
    public abstract void scatterSquares(double[] w, double[] sums);

    /**
     * Adds what this block gives to Σ|a − c|·x, apart from |c|·Σx. Entries that are stored as ones add Ax to
     * {@code ones}, which the caller multiplies by |1 − c| − |c|. All others add (|a − c| − |c|)·x to {@code rest}.
     */
    public abstract void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest);

    static double deviation(double entry, double centre) {
        return Math.abs(entry - centre) - Math.abs(centre);
    }

    /** z += Aᵀy, and {@code error} grows by a bound on the rounding of each entry of z. */
    public void gatherWithError(double[] y, double[] z, double[] error, Entries scratch) {
        scratch.clear();
        unpack(scratch);
        scratch.gatherWithError(y, z, error);
    }

    /** Adds the entries to {@code out}, in any order. */
    abstract void unpack(Entries out);

    /** An upper bound on the entries that {@link #unpack} gives. */
    abstract int entries();

    abstract long bytes();

    /** Whether all entries are 1, so that squares are the entries themselves. */
    boolean ones() {
        return false;
    }

    /** The cost of a pass, in visits to a sparse entry. */
    double passCost() {
        return entries() + 2.0 * columns;
    }

    /** The cost of {@link #addOuter}, in the same unit. */
    double outerCost() {
        return entries() * (6 + 0.7 * entries() / columns);
    }

    /** Adds A diag(w) Aᵀ to the rows of {@code out} that lie in its band. */
    public void addOuter(double[] w, HessianBand out, Entries scratch) {
        unpackByColumn(scratch, false);
        scratch.addOuter(w, out.positions, out.sink);
    }

    /**
     * Hands the terms of A diag(w) Aᵀ to a batch. Returns false if the block has no sparse terms, and wants
     * {@link #addOuter}.
     */
    public boolean batchOuter(double[] w, int[] positions, OuterBatch out, Entries scratch) {
        unpackByColumn(scratch, false);
        scratch.addOuter(w, positions, out);
        return true;
    }

    /**
     * Returns the columns with each row replaced by its position, and with a 1 at the position {@code last}. Rows whose
     * position is −1 are left out, and columns that are not alive are empty.
     */
    public CompressedColumns vectors(int[] positions, int last, IntPredicate alive, Entries scratch) {
        unpackByColumn(scratch, false);
        return scratch.select(columns, positions, last, j -> alive.test(first + j));
    }

    /** Records the entries of the columns whose log prior is not −∞. */
    public void profile(double @Nullable [] logPrior, RowTally tally, Entries scratch) {
        scratch.clear();
        unpack(scratch);
        scratch.tally(first, logPrior, tally);
    }

    /** The largest squared 2-norm of a column. */
    public double maxSquaredNorm(Entries scratch) {
        unpackByColumn(scratch, false);
        return scratch.maxSquaredNorm();
    }

    /** Returns a copy of the block as compressed columns. */
    public CompressedColumns unpacked(Entries scratch) {
        unpackByColumn(scratch, false);
        return scratch.copy(columns);
    }

    /** Leaves the entries in the scratch, grouped by column. */
    final void unpackByColumn(Entries scratch, boolean withCodes) {
        if (scratch.held != this || scratch.keepsCodes != withCodes) {
            scratch.clear();
            scratch.keepsCodes = withCodes;
            unpack(scratch);
            scratch.group(columns);
            scratch.held = this;
        }
    }

    /** Adds the lower triangle of A diag(w) Aᵀ to a square, row by row. Only the blocks of a dense layout can. */
    public void scatterMoments(double[] w, double[] square) {
        throw new UnsupportedOperationException();
    }
}
