package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.PairLoops;
import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;

/**
 * One worker's means to find out[i] = ln Σⱼ exp(f[j] − α(i − j)²) along a line of a grid. It is stable at any α that is
 * not negative.
 */
final class LineBlur {
    /**
     * Smaller factors are taken as 0, so that no product is subnormal. A sum is trusted only far above what that drops.
     */
    private static final double FLOOR = 1e-150;

    private static final double TRUSTED = 1e-125;

    /** Terms this far below an output's largest are lost in its rounding. */
    private static final double LOG_CUTOFF = 42;

    /** A plain convolution is tried only if a line is at most this many times as long as a window. */
    private static final double MAX_WINDOWS = 16;

    private static final int BATCH = 2048;

    final double[] f;
    final double[] out;

    /** For each output, the mean of (i − j)² under its terms, after {@link #byWindows}. */
    final double[] moments;

    private final Loops loops = Simd.get();
    private final PairLoops pairs = loops.pairs();
    private final int n;
    private final double[] taps;
    private final double[] terms;
    private final int[] hull;
    private final double[] borders;
    private final int[] firsts;
    private final int[] lasts;
    private double alpha = Double.NaN;

    LineBlur(int n) {
        this.n = n;
        f = new double[n];
        out = new double[n + PairLoops.PADDING];
        moments = new double[n];
        taps = new double[2 * n + PairLoops.PADDING];
        terms = new double[n + BATCH];
        hull = new int[n];
        borders = new double[n];
        firsts = new int[n];
        lasts = new int[n];
    }

    void use(double newAlpha) {
        for (int k = 0; k < 2 * n - 1 && newAlpha != alpha; k++) {
            double tap = StrictMath.exp(-newAlpha * (k - n + 1.0) * (k - n + 1.0));
            taps[k] = tap < FLOOR ? 0 : tap;
        }
        alpha = newAlpha;
    }

    void apply() {
        if (n > MAX_WINDOWS * 2 * Math.sqrt(LOG_CUTOFF / alpha) || !byConvolution()) {
            byWindows(false);
        }
    }

    private boolean byConvolution() {
        double top = loops.max(f, 0, n);
        if (top == Double.NEGATIVE_INFINITY) {
            return false;
        }
        loops.exp(f, 0, n, top, terms);
        for (int j = 0; j < n; j++) {
            terms[j] = terms[j] < FLOOR ? 0 : terms[j];
        }
        pairs.convolve(terms, n, taps, out);
        for (int i = 0; i < n; i++) {
            if (!(out[i] >= TRUSTED)) {
                return false;
            }
            out[i] = top + Log.of(out[i]);
        }
        return true;
    }

    private double logit(int i, int j) {
        return f[j] - alpha * ((double) (i - j) * (i - j));
    }

    /**
     * Adds up each output's terms against its own largest, in the window where they matter. The windows move only
     * forwards as i grows.
     */
    void byWindows(boolean withMoments) {
        if (!findLargest()) {
            Arrays.fill(out, Double.NEGATIVE_INFINITY);
            return;
        }
        for (int i = 0, first = 0; i < n; i++) {
            while (first < n - 1 && logit(i, first) < out[i] - LOG_CUTOFF) {
                first++;
            }
            firsts[i] = first;
        }
        for (int i = n - 1, last = n - 1; i >= 0; i--) {
            while (last > firsts[i] && logit(i, last) < out[i] - LOG_CUTOFF) {
                last--;
            }
            lasts[i] = last;
        }
        for (int i = 0; i < n; ) {
            i = addBatch(i, withMoments);
        }
    }

    /**
     * Sets each output to its largest logit, from the upper envelope of the parabolas. Returns false if there are none.
     */
    private boolean findLargest() {
        int size = 0;
        for (int j = 0; j < n; j++) {
            if (f[j] > Double.NEGATIVE_INFINITY) {
                while (size > 0 && crossing(hull[size - 1], j) <= borders[size - 1]) {
                    size--;
                }
                borders[size] = size == 0 ? Double.NEGATIVE_INFINITY : crossing(hull[size - 1], j);
                hull[size++] = j;
            }
        }
        for (int i = 0, k = 0; i < n && size > 0; i++) {
            while (k + 1 < size && borders[k + 1] < i) {
                k++;
            }
            out[i] = logit(i, hull[k]);
        }
        return size > 0;
    }

    private double crossing(int left, int right) {
        return 0.5 * (left + right) + (f[left] - f[right]) / (2 * Math.max(alpha, FLOOR) * (right - left));
    }

    /** Windows are short, this many share one call of the vector exponential. Returns the first output that is left. */
    private int addBatch(int start, boolean withMoments) {
        int end = start;
        int filled = 0;
        for (; end < n && filled < BATCH; end++) {
            for (int j = firsts[end]; j <= lasts[end]; j++) {
                terms[filled++] = logit(end, j) - out[end];
            }
        }
        loops.exp(terms, 0, filled, 0);
        for (int i = start, at = 0; i < end; i++) {
            double sum = 0;
            double moment = 0;
            for (int j = firsts[i]; j <= lasts[i]; j++, at++) {
                sum += terms[at];
                moment += withMoments ? terms[at] * (i - j) * (i - j) : 0;
            }
            moments[i] = moment / sum;
            out[i] += Log.of(sum);
        }
        return end;
    }
}
