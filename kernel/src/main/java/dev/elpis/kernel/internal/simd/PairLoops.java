package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.fma;

import java.util.Arrays;

/** The inner loops over costs that are computed, made like those of {@link Loops}. */
public final class PairLoops {
    /** Four vectors of the greatest width. */
    public static final int PADDING = 32;

    private final Tiers tiers;

    PairLoops(Tiers tiers) {
        this.tiers = tiers;
    }

    /**
     * For j in [from, to): out[j] ← base[j] + factor·‖cloud[j] − point‖², where the cloud has an array for each of
     * three coordinates.
     */
    public void squaredLogits(
            double[] base, double factor, double[][] cloud, double[] point, int from, int to, double[] out) {
        int done = from + tiers.share(Loop.SQUARED_LOGITS, to - from);
        if (done > from) {
            VectorPairLoops.squaredLogits(base, factor, cloud[0], cloud[1], cloud[2], point, from, done, out);
        }
        for (int j = done; j < to; j++) {
            double x = cloud[0][j] - point[0];
            double y = cloud[1][j] - point[1];
            double z = cloud[2][j] - point[2];
            out[j] = fma(fma(z, z, fma(y, y, x * x)), factor, base[j]);
        }
    }

    /**
     * For i below n: out[i] ← Σₖ e[n − 1 − k]·taps[i + k]. Both {@code taps} and {@code out} need {@link #PADDING} more
     * entries.
     */
    public void convolve(double[] e, int n, double[] taps, double[] out) {
        if (tiers.admits(Loop.CONVOLVE, n * Math.min(n, 1 << 10))) {
            for (int i = 0; i < n; i += 4 * COUNT) {
                VectorPairLoops.convolve(e, n, taps, i, out);
            }
            return;
        }
        Arrays.fill(out, 0, n, 0);
        for (int k = 0; k < n; k++) {
            for (int i = 0; i < n; i++) {
                out[i] = fma(taps[i + k], e[n - 1 - k], out[i]);
            }
        }
    }
}
