package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.FLOATS;
import static dev.elpis.kernel.internal.simd.Lanes.fma;

/**
 * The inner loops over a matrix in single precision, four rows to a tile. They are made like those of {@link Loops}.
 */
public final class FloatLoops {
    /** The rows of a tile, which lie one after the other in its array. */
    public static final int ROWS = 4;

    /** The columns of a tile of a product, which are two vectors at the greatest width. */
    public static final int WIDE_TILE = 32;

    private final Tiers tiers;

    FloatLoops(Tiers tiers) {
        this.tiers = tiers;
    }

    /**
     * Returns the place in a row of n floats at which {@link #narrow} stores entry j. Each two vectors of doubles are
     * interleaved.
     */
    public int place(int j, int n) {
        return j >= (n & -2 * COUNT) ? j : (j & -2 * COUNT) + 2 * (j & COUNT - 1) + (j & COUNT) / COUNT;
    }

    /** out[to+place(j)] ← (float) (factor·a[j]), or 0 where a[j] is below {@code floor}. No result may be subnormal. */
    public void narrow(double[] a, int n, double floor, double factor, float[] out, int to) {
        int done = tiers.admits(Loop.NARROW, n & -FLOATS) ? n & -FLOATS : 0;
        if (done > 0) {
            VectorFloatLoops.narrow(a, done, floor, factor, out, to);
        }
        for (int j = done; j < n; j++) {
            long bits = Double.doubleToRawLongBits(factor * a[j]) + VectorFloatLoops.ROUNDER
                    >>> VectorFloatLoops.EXTRA_BITS;
            out[to + place(j, n)] = a[j] < floor ? 0 : Float.intBitsToFloat((int) bits);
        }
    }

    /**
     * Turns a row of costs into the logits zⱼ = base[j] + factor·row[j], to the base 2, and returns the largest.
     * out[to+j] becomes 2⁶⁰ times the power of zⱼ less that. {@code spill} needs 16 entries.
     */
    public float weigh(float[] base, float factor, float[] row, int n, float[] out, int to, float[] spill) {
        int done = tiers.admits(Loop.FLOAT_WEIGHTS, 8 * Math.min(n & -FLOATS, 1 << 20)) ? n & -FLOATS : 0;
        float top = Float.NEGATIVE_INFINITY;
        if (done > 0) {
            VectorFloatLoops.logits(base, factor, row, done, spill);
            for (int lane = 0; lane < FLOATS; lane++) {
                top = spill[lane] > top ? spill[lane] : top;
            }
        }
        for (int j = done; j < n; j++) {
            row[j] = fma(row[j], factor, base[j]);
            top = row[j] > top ? row[j] : top;
        }
        if (done > 0) {
            VectorFloatLoops.weights(row, done, top, out, to);
        }
        for (int j = done; j < n; j++) {
            out[to + j] = FloatExp.of(row[j] - top);
        }
        return top + 0f;
    }

    /** out[r] ← Σⱼ tile[r·n+j]·v[j] for each row of a tile. {@code out} needs 64 entries. */
    public void dotRows(float[] tile, int n, float[] v, float[] out) {
        int whole = n & -FLOATS;
        if (tiers.admits(Loop.FLOAT_ROWS, ROWS * whole)) {
            VectorFloatLoops.dotRows(tile, n, whole, v, out);
        } else if (whole > 0) {
            ScalarLoops.dotRows(tile, n, whole, v, out);
        }
        for (int r = 0; r < ROWS; r++) {
            float sum = 0;
            for (int lane = 0; lane < FLOATS && whole > 0; lane++) {
                sum += out[r * FLOATS + lane];
            }
            for (int j = whole; j < n; j++) {
                sum += tile[r * n + j] * v[j];
            }
            out[r] = sum;
        }
    }

    /** sums[j] += Σᵣ u[r]·tile[r·n+j]. */
    public void addRows(float[] tile, int n, float[] u, float[] sums) {
        int done = tiers.admits(Loop.FLOAT_ROWS, ROWS * (n & -FLOATS)) ? n & -FLOATS : 0;
        if (done > 0) {
            VectorFloatLoops.addRows(tile, n, done, u, sums);
        }
        for (int j = done; j < n; j++) {
            float sum = fma(tile[n + j], u[1], fma(tile[j], u[0], sums[j]));
            sums[j] = fma(tile[3 * n + j], u[3], fma(tile[2 * n + j], u[2], sum));
        }
    }

    /**
     * c[at + r·stride + j] += Σₖ left[k·TILE + r]·right[k·WIDE_TILE + j] for r below TILE, j below WIDE_TILE and k
     * below depth.
     */
    public void addOuter(float[] left, float[] right, int depth, float[] c, int at, int stride) {
        if (tiers.admits(Loop.FLOAT_OUTER, Loops.TILE * WIDE_TILE * depth)) {
            for (int j = 0; j < WIDE_TILE; j += 2 * FLOATS) {
                for (int r = 0; r < Loops.TILE; r += ROWS) {
                    VectorFloatLoops.addOuter(left, r, right, j, depth, c, at + r * stride + j, stride);
                }
            }
            return;
        }
        for (int r = 0; r < Loops.TILE; r++) {
            for (int j = 0; j < WIDE_TILE; j++) {
                float sum = 0;
                for (int k = 0; k < depth; k++) {
                    sum = fma(left[k * Loops.TILE + r], right[k * WIDE_TILE + j], sum);
                }
                c[at + r * stride + j] += sum;
            }
        }
    }
}
