package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.fma;
import static dev.elpis.kernel.internal.simd.Loops.MEMBERS;

/**
 * The inner loops over a block: k vectors that are stored side by side, so that entry j of vector v is at j·k + v. One
 * sparse entry then serves whole registers, and no vector's result depends on its neighbours. They are made like those
 * of {@link Loops}.
 */
public final class BlockLoops {
    /** The vectors that one call of a vector loop covers. */
    private static final int CHUNK = Math.min(16, 4 * COUNT);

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
        for (;
                k - done >= COUNT && tiers.admits(Loop.NARROW_BLOCK_ROWS, COUNT * Math.min(end - begin, 1 << 20));
                done += COUNT) {
            VectorBlocks.gatherOne(index, values, begin, end, x, k, done, out, at + done);
        }
        for (; k - done >= 4; done += 4) {
            gatherFour(index, values, begin, end, x, k, done, out, at + done);
        }
        for (; k - done > 0; done++) {
            double sum = out[at + done];
            for (int e = begin; end - e > 0; e++) {
                sum = fma(x[index[e] * k + done], values[e], sum);
            }
            out[at + done] = sum;
        }
    }

    private static void gatherFour(
            int[] index, double[] values, int begin, int end, double[] x, int k, int first, double[] out, int at) {
        double s0 = out[at];
        double s1 = out[at + 1];
        double s2 = out[at + 2];
        double s3 = out[at + 3];
        for (int e = begin; end - e > 0; e++) {
            int from = index[e] * k + first;
            s0 = fma(x[from], values[e], s0);
            s1 = fma(x[from + 1], values[e], s1);
            s2 = fma(x[from + 2], values[e], s2);
            s3 = fma(x[from + 3], values[e], s3);
        }
        out[at] = s0;
        out[at + 1] = s1;
        out[at + 2] = s2;
        out[at + 3] = s3;
    }

    /** out[index[e]·k + v] += values[e]·y[at+v], over the same entries. */
    public void scatter(int[] index, double[] values, int begin, int end, double[] y, int at, int k, double[] out) {
        int done = end > begin && tiers.admits(Loop.BLOCK_ROWS, 8 * (k & -CHUNK)) ? k & -CHUNK : 0;
        for (int v = 0; v < done; v += CHUNK) {
            VectorBlocks.scatter(index, values, begin, end, y, at + v, k, v, out);
        }
        for (;
                k - done >= COUNT && tiers.admits(Loop.NARROW_BLOCK_ROWS, COUNT * Math.min(end - begin, 1 << 20));
                done += COUNT) {
            VectorBlocks.scatterOne(index, values, begin, end, y, at + done, k, done, out);
        }
        for (; k - done >= 4; done += 4) {
            scatterFour(index, values, begin, end, y, at + done, k, done, out);
        }
        for (; k - done > 0; done++) {
            double factor = y[at + done];
            for (int e = begin; end - e > 0; e++) {
                out[index[e] * k + done] = fma(factor, values[e], out[index[e] * k + done]);
            }
        }
    }

    private static void scatterFour(
            int[] index, double[] values, int begin, int end, double[] y, int at, int k, int first, double[] out) {
        double y0 = y[at];
        double y1 = y[at + 1];
        double y2 = y[at + 2];
        double y3 = y[at + 3];
        for (int e = begin; end - e > 0; e++) {
            int to = index[e] * k + first;
            double value = values[e];
            out[to] = fma(y0, value, out[to]);
            out[to + 1] = fma(y1, value, out[to + 1]);
            out[to + 2] = fma(y2, value, out[to + 2]);
            out[to + 3] = fma(y3, value, out[to + 3]);
        }
    }

    /** out[to+i] ← (a[from+i] − shifts[i])·factors[i]. */
    public void affine(double[] a, int from, int n, double[] shifts, double[] factors, double[] out, int to) {
        int done = tiers.share(Loop.BLOCK_AFFINE, n);
        if (done > 0) {
            VectorBlocks.affine(a, from, done, shifts, factors, out, to);
        }
        for (int i = done; i < n; i++) {
            out[to + i] = (a[from + i] - shifts[i]) * factors[i];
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

    /**
     * The momentum step on n entries from {@code from} on, where entry i has δ, the step's length and β at i in the
     * three arrays of {@code by}.
     */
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

    /**
     * Half a round of balancing for {@link Loops#MEMBERS} plans, whose numbers lie side by side and fill the arrays. It
     * multiplies each scaling in {@code out} by t·(1 + excess·(t − 1)), where t is its margin over its trips. The
     * weights of a pair start at {@code kernel[row * rowStride + term * termStride]}.
     */
    public void balance(
            double[] kernel,
            int rowStride,
            int termStride,
            double[] in,
            double[] margins,
            double excess,
            double[] out) {
        if (tiers.admits(Loop.MEMBERS, in.length * out.length / MEMBERS)) {
            VectorBlocks.balance(kernel, rowStride, termStride, in, margins, excess, out);
            return;
        }
        for (int place = 0; place < out.length; place++) {
            int lane = place % MEMBERS;
            double sum = 0;
            for (int term = lane, at = place / MEMBERS * rowStride + lane;
                    in.length - term > 0;
                    term += MEMBERS, at += termStride) {
                sum = fma(kernel[at], in[term], sum);
            }
            double ratio = margins[place] / (sum * out[place] + Double.MIN_NORMAL);
            out[place] = out[place] * ratio * (ratio * excess + (1 - excess));
        }
    }
}
