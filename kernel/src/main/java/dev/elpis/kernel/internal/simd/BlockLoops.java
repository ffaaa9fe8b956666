package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.fma;

/**
 * The inner loops over a block: k vectors that are stored side by side, so that entry j of vector v is at j·k + v. One sparse entry then serves whole
 * registers, and no vector's result depends on its neighbours. They are made like those of {@link Loops}.
 */
public final class BlockLoops {
    /** The vectors that one call of a vector loop covers. */
    private static final int CHUNK = Math.min(16, 4 * Lanes.COUNT);

    private final Tiers tiers;

    BlockLoops(Tiers tiers) {
        this.tiers = tiers;
    }

    /** out[at+v] += Σ values[e]·x[index[e]·k + v], over the entries from {@code begin} to before {@code end}. */
    public void gather(int[] index, double[] values, int begin, int end, double[] x, int k, double[] out, int at) {
        int done = end > begin && tiers.admits(Loop.BLOCK_ROWS, 8 * (k & -CHUNK)) ? k & -CHUNK : 0;
        for (int v = 0; v < done; v += CHUNK) {
            VectorBlocks.gather(index, values, begin, end, x, k, v, out, at + v);
        }
        for (int e = begin; e < end && done < k; e++) {
            for (int v = done; v < k; v++) {
                out[at + v] = fma(x[index[e] * k + v], values[e], out[at + v]);
            }
        }
    }

    /** out[index[e]·k + v] += values[e]·y[at+v], over the same entries. */
    public void scatter(int[] index, double[] values, int begin, int end, double[] y, int at, int k, double[] out) {
        int done = end > begin && tiers.admits(Loop.BLOCK_ROWS, 8 * (k & -CHUNK)) ? k & -CHUNK : 0;
        for (int v = 0; v < done; v += CHUNK) {
            VectorBlocks.scatter(index, values, begin, end, y, at + v, k, v, out);
        }
        for (int e = begin; e < end && done < k; e++) {
            for (int v = done; v < k; v++) {
                out[index[e] * k + v] = fma(y[at + v], values[e], out[index[e] * k + v]);
            }
        }
    }

    /** maxima[i] ← a[from+i] wherever that is larger. */
    public void raise(double[] a, int from, int n, double[] maxima) {
        int done = tiers.share(Loop.RAISE, n);
        if (done > 0) {
            VectorBlocks.raise(a, from, done, maxima);
        }
        for (int i = done; i < n; i++) {
            maxima[i] = a[from + i] > maxima[i] ? a[from + i] : maxima[i];
        }
    }

    /** The momentum step on n entries from {@code from} on, where entry i has δ, the step's length and β at i in the three arrays of {@code by}. */
    public void nesterov(double[] lambda, double[] u, double[] gradient, double[][] by, int from, int n) {
        int done = tiers.share(Loop.BLOCK_NESTEROV, n);
        if (done > 0) {
            VectorBlocks.nesterov(lambda, u, gradient, by[0], by[1], by[2], from, done);
        }
        for (int i = done, at = from + done; i < n; i++, at++) {
            double next = u[at] + (gradient[at] - u[at] * by[0][i]) * by[1][i];
            u[at] = next + (next - lambda[at]) * by[2][i];
            lambda[at] = next;
        }
    }
}
