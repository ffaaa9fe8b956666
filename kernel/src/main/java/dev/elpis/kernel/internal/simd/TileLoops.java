package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.fma;
import static dev.elpis.kernel.internal.simd.Loops.TILE;

/** The inner loops over dense rows and tiles, made like those of {@link Loops}. */
public final class TileLoops {
    private final Tiers tiers;

    TileLoops(Tiers tiers) {
        this.tiers = tiers;
    }

    /**
     * Returns the dot products of four rows with x, in scratch that the next loop reuses. Row k of a, b, c and d starts
     * at {@code at + k·stride}.
     */
    public double[] dotFour(double[] a, double[] b, double[] c, double[] d, int at, int stride, int n, double[] x) {
        int whole = n & -COUNT;
        double[] spill = Lanes.spill();
        if (tiers.admits(Loop.DOT_FOUR, 4 * Math.min(whole, 1 << 20))) {
            VectorTiles.dotFour(a, b, c, d, at, stride, whole, x, spill);
        } else {
            ScalarLoops.dotFour(a, b, c, d, at, stride, whole, x, spill);
        }
        for (int k = 0; k < 4; k++) {
            spill[k] = Lanes.sum(spill, k);
        }
        for (int j = whole; j < n; j++) {
            spill[0] += a[at + j] * x[j];
            spill[1] += b[at + stride + j] * x[j];
            spill[2] += c[at + 2 * stride + j] * x[j];
            spill[3] += d[at + 3 * stride + j] * x[j];
        }
        return spill;
    }

    /** Adds four such rows to y, each times its factor. */
    public void addFour(
            double[] a, double[] b, double[] c, double[] d, int at, int stride, int n, double[] factors, double[] y) {
        int done = tiers.admits(Loop.ADD_FOUR, 4 * Math.min(n & -COUNT, 1 << 20)) ? n & -COUNT : 0;
        if (done > 0) {
            VectorTiles.addFour(a, b, c, d, at, stride, done, factors, y);
        }
        for (int j = done; j < n; j++) {
            double sum = fma(b[at + stride + j], factors[1], fma(a[at + j], factors[0], y[j]));
            y[j] = fma(d[at + 3 * stride + j], factors[3], fma(c[at + 2 * stride + j], factors[2], sum));
        }
    }

    /**
     * z[j] += Σᵣ λ[rows[r]]·tile[r·n+j], for the rows that make up whole fours. The four lie a quarter of the tile
     * apart, so that each call continues the last one's streams, and the prefetcher need not start again.
     */
    public void gatherFours(double[] tile, int[] rows, int n, double[] lambda, double[] z) {
        int quarter = rows.length / 4;
        double[] factors = Lanes.spill();
        for (int r = 0; r < quarter; r++) {
            for (int k = 0; k < 4; k++) {
                factors[k] = lambda[rows[r + k * quarter]];
            }
            addFour(tile, tile, tile, tile, r * n, quarter * n, n, factors, z);
        }
    }

    /** sums[rows[r]] += Σⱼ tile[r·n+j]·x[j], for the same rows. */
    public void scatterFours(double[] tile, int[] rows, int n, double[] x, double[] sums) {
        int quarter = rows.length / 4;
        for (int r = 0; r < quarter; r++) {
            double[] dots = dotFour(tile, tile, tile, tile, r * n, quarter * n, n, x);
            for (int k = 0; k < 4; k++) {
                sums[rows[r + k * quarter]] += dots[k];
            }
        }
    }

    /**
     * square[r·height + s] += Σⱼ tile[starts[r] + j]·tile[starts[s] + j]·w[j], for s ≤ r &lt; height. The rows go four
     * at a time, so {@code starts} must be filled up to a multiple of four, with any row.
     */
    public void addMoments(double[] tile, int[] starts, int height, double[] w, int n, double[] square) {
        int whole = n & -COUNT;
        double[] spill = Lanes.spill();
        for (int top = 0; top < height; top += 4) {
            for (int left = 0; left <= top; left += 4) {
                if (tiers.admits(Loop.MOMENTS, 16 * Math.min(whole, 1 << 20))) {
                    VectorTiles.moments(tile, starts, top, left, w, whole, spill);
                } else {
                    ScalarLoops.moments(tile, starts, top, left, w, whole, spill);
                }
                for (int r = top; r < Math.min(height, top + 4); r++) {
                    for (int s = left; s <= Math.min(r, left + 3); s++) {
                        double sum = Lanes.sum(spill, 4 * (r - top) + s - left);
                        for (int j = whole; j < n; j++) {
                            sum += tile[starts[r] + j] * tile[starts[s] + j] * w[j];
                        }
                        square[r * height + s] += sum;
                    }
                }
            }
        }
    }

    /**
     * For the cell c = i·n + j of some lines of n cells: out[c] ←
     * byLine[i]·byColumn[j]·a[from+c]·factors[one+c]·factors[other+c]. It adds that to columnSums[j], and leaves the
     * lanes of each line's sum in {@code lineSums}. A line runs on to a whole vector, so {@code byColumn} must be
     * filled up with zeros, and the other arrays need a vector to spare.
     */
    public void scaleLines(
            double[] a,
            int from,
            double[] factors,
            int one,
            int other,
            double[] byLine,
            int lines,
            double[] byColumn,
            int n,
            double[] out,
            double[] lineSums,
            double[] columnSums) {
        if (tiers.admits(Loop.SCALE_LINES, 4 * lines * n)) {
            VectorTiles.scaleLines(a, from, factors, one, other, byLine, lines, byColumn, n, out, lineSums, columnSums);
        } else {
            ScalarLoops.scaleLines(a, from, factors, one, other, byLine, lines, byColumn, n, out, lineSums, columnSums);
        }
    }

    /** Returns whether tiles of floats are worth having. They have been measured to win only from four lanes on. */
    public boolean narrows() {
        return COUNT >= 4;
    }

    /**
     * Returns whether {@link VectorNarrowTiles} is ready for a tile of n floats. Until then the tile must be widened.
     */
    public boolean readsFloats(int n) {
        return narrows() && tiers.admits(Loop.NARROW_TILES, n);
    }

    /** out[to+i] ← a[from+i]. */
    public void widen(float[] a, int from, int n, double[] out, int to) {
        int done = readsFloats(n & -COUNT) ? n & -COUNT : 0;
        if (done > 0) {
            VectorNarrowTiles.widen(a, from, done, out, to);
        }
        for (int i = done; i < n; i++) {
            out[to + i] = a[from + i];
        }
    }

    /** c[row+r][column+j] += sign·Σₖ left[k·TILE + r]·right[k·TILE + j] for r and j below TILE and k below depth. */
    public void addOuter(double sign, double[] left, double[] right, int depth, double[][] c, int row, int column) {
        if (tiers.admits(Loop.OUTER, TILE * TILE * depth)) {
            for (int r = 0; r < TILE; r += VectorOuter.ROWS) {
                for (int lane = 0; lane < TILE; lane += 2 * COUNT) {
                    VectorOuter.add(sign, left, r, right, lane, depth, c, row + r, column + lane);
                }
            }
            return;
        }
        for (int r = 0; r < TILE; r += 4) {
            for (int j = 0; j < TILE; j++) {
                double s0 = 0;
                double s1 = 0;
                double s2 = 0;
                double s3 = 0;
                for (int k = 0; k < depth * TILE; k += TILE) {
                    s0 = fma(left[k + r], right[k + j], s0);
                    s1 = fma(left[k + r + 1], right[k + j], s1);
                    s2 = fma(left[k + r + 2], right[k + j], s2);
                    s3 = fma(left[k + r + 3], right[k + j], s3);
                }
                c[row + r][column + j] += sign * s0;
                c[row + r + 1][column + j] += sign * s1;
                c[row + r + 2][column + j] += sign * s2;
                c[row + r + 3][column + j] += sign * s3;
            }
        }
    }

    /**
     * Forward substitution on TILE vectors of TILE entries from {@code pack[at]} on: vector k becomes (vector k − Σₚ
     * rows[first+k][first+p]·vector p)·inversePivots[first+k], over p below k.
     */
    public void solveTile(double[] pack, int at, double[][] rows, int first, double[] inversePivots) {
        boolean vectors = tiers.admits(Loop.SUBSTITUTE, TILE * TILE * TILE);
        for (int k = 0; k < TILE; k++) {
            for (int j = at; j < at + TILE; j += vectors && k > 0 ? COUNT : 1) {
                if (vectors && k > 0) {
                    VectorTiles.substitute(pack, j, k, rows[first + k], first, inversePivots[first + k]);
                    continue;
                }
                double rest = pack[j + k * TILE];
                for (int p = 0; p < k; p++) {
                    rest -= pack[j + p * TILE] * rows[first + k][first + p];
                }
                pack[j + k * TILE] = rest * inversePivots[first + k];
            }
        }
    }
}
