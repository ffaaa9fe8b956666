package dev.elpis.kernel.internal.simd;

/**
 * The unchecked inner loops. Each adds its terms in an order that depends only on the lengths and the lane count, so
 * interpreted and compiled code give the same bits.
 */
public interface Loops {
    /** Side of the square tiles of a factorisation; a multiple of two vectors at every width. */
    int TILE = 16;

    int lanes();

    /** Returns whether {@link VectorNarrowTiles} may be used. It has been measured to win only from four lanes on. */
    default boolean narrows() {
        return lanes() >= 4;
    }

    /** Returns the loops in single precision of the same backend. */
    FloatLoops floats();

    /** Returns the loops over computed costs of the same backend. */
    default PairLoops pairs() {
        return new PairLoops() {};
    }

    /** The largest of {@code a[from..from+n)}, skipping NaN; −∞ if there is none. */
    double max(double[] a, int from, int n);

    /** Sets maxima[slot] as {@link #max} would, and unless that is +∞, sums[slot] to Σ exp(a[from+i] − maximum). */
    void maxAndSumExp(double[] a, int from, int n, double[] maxima, double[] sums, int slot);

    /** out[from+i] ← exp(a[from+i] − shift), for exponents up to 709; returns their sum. */
    double exp(double[] a, int from, int n, double shift, double[] out);

    /** The same in place. */
    default double exp(double[] a, int from, int n, double shift) {
        return exp(a, from, n, shift, a);
    }

    /** out[to+i] ← (a[from+i] − shift)·factor. */
    void affine(double[] a, int from, int n, double shift, double factor, double[] out, int to);

    /** out[i] ← base[i] + factor·a[i], or −∞ where a[i] is +∞; returns the largest. */
    double addScaledMax(double[] base, double factor, double[] a, int n, double[] out);

    double sum(double[] a, int from, int n);

    /** One entry of {@link #addScaledMax} followed by {@link #exp}, to the bit. */
    double expOfScaled(double base, double factor, double a, double shift);

    /** y[to+i] += factor·x[from+i]. */
    void axpy(double factor, double[] x, int from, double[] y, int to, int n);

    /** out[i] ← a[i] − shift, or 0 where a[i] is +∞. */
    void shiftFinite(double[] a, int n, double shift, double[] out);

    /**
     * Widens figures[0] and figures[1] to the least and the largest entry that is not +∞. Returns the sum of the entries, which shows whether any is infinite or NaN.
     */
    double minMaxSum(double[] a, double[] figures);

    /** Σ a[fromA+i]·b[fromB+i]. */
    double dot(double[] a, int fromA, double[] b, int fromB, int n);

    /** Σ a[from+i]²·w[i]. */
    double dotSquares(double[] a, int from, double[] w, int n);

    /** Σ |a[from+i] − centre|·w[i]. */
    double dotDistances(double[] a, int from, double centre, double[] w, int n);

    /** z[j] += Σᵣ λ[rows[r]]·tile[r·n+j]. */
    void gatherTile(double[] tile, int[] rows, int n, double[] lambda, double[] z);

    /** sums[rows[r]] += Σⱼ tile[r·n+j]·x[j]. */
    void scatterTile(double[] tile, int[] rows, int n, double[] x, double[] sums);

    /** The momentum step on [from, to); see {@link dev.elpis.kernel.Nesterov}. */
    void nesterov(
            double[] lambda, double[] u, double[] gradient, double delta, double step, double beta, int from, int to);

    /** x[i] ← clip(x[i], lower[from+i], upper[from+i]), and slope[i] ← 0 where that changed x[i]. */
    void clip(double[] x, double[] slope, double[] lower, double[] upper, int from, int n);

    /** c[row+r][column+j] += sign·Σₖ left[k·TILE + r]·right[k·TILE + j] for r and j below TILE and k below depth. */
    void addOuter(double sign, double[] left, double[] right, int depth, double[][] c, int row, int column);

    /**
     * Forward substitution on TILE vectors of TILE entries from {@code pack[at]} on: vector k becomes (vector k − Σₚ
     * lines[first+k][first+p]·vector p)·inversePivots[first+k], over p below k.
     */
    void solveTile(double[] pack, int at, double[][] lines, int first, double[] inversePivots);

    /** Sets out[i] to ln a[i] for i below n. The numbers must be finite, and those below the least normal one count as that. */
    void log(double[] a, int n, double[] out);
}
