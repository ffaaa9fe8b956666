package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.fma;

/**
 * The unchecked inner loops over vectors. Each gives its whole vectors to a vector loop, if that is {@link Tiers
 * ready}, and does the rest itself: JDK 17 turns a masked store into a call for each lane. The order of every sum
 * depends only on the lengths and the lane count.
 */
public final class Loops {
    /** Side of the square tiles of a factorisation; a multiple of two vectors at every width. */
    public static final int TILE = 16;

    /** So many small plans are balanced side by side; a multiple of a vector at every width. */
    public static final int MEMBERS = 8;

    /** Short runs keep the rounding of a sum small, and discarded exponentials in L1. */
    private static final int EXP_RUN = 1024;

    private static final ThreadLocal<double[]> DISCARDED = ThreadLocal.withInitial(() -> new double[EXP_RUN]);

    private final Tiers tiers;
    private final TileLoops tiles;
    private final FloatLoops floats;
    private final PairLoops pairs;
    private final BlockLoops blocks;
    private final SliceLoops slices;
    private final RunLoops runs;

    Loops(Tiers tiers) {
        this.tiers = tiers;
        tiles = new TileLoops(tiers);
        floats = new FloatLoops(tiers);
        pairs = new PairLoops(tiers);
        blocks = new BlockLoops(tiers);
        slices = new SliceLoops(tiers);
        runs = new RunLoops(tiers);
    }

    public RunLoops runs() {
        return runs;
    }

    public SliceLoops slices() {
        return slices;
    }

    public BlockLoops blocks() {
        return blocks;
    }

    public int lanes() {
        return COUNT;
    }

    public TileLoops tiles() {
        return tiles;
    }

    public FloatLoops floats() {
        return floats;
    }

    public PairLoops pairs() {
        return pairs;
    }

    /** The largest of {@code a[from..from+n)}, skipping NaN; −∞ if there is none. */
    public double max(double[] a, int from, int n) {
        int done = tiers.admits(Loop.MAX, n & -4 * COUNT) ? n & -4 * COUNT : 0;
        double max = Double.NEGATIVE_INFINITY;
        if (done > 0) {
            double[] spill = Lanes.spill();
            VectorLoops.max(a, from, done, spill);
            max = Lanes.max(spill, 0);
        }
        for (int i = from + done; i < from + n; i++) {
            max = a[i] > max ? a[i] : max;
        }
        // Which of two zeros is found depends on the order, so −0 becomes 0.
        return max + 0.0;
    }

    /** Sets maxima[slot] as {@link #max} would, and unless that is +∞, sums[slot] to Σ exp(a[from+i] − maximum). */
    public void maxAndSumExp(double[] a, int from, int n, double[] maxima, double[] sums, int slot) {
        double[] spill = Lanes.spill();
        int end = from + (n & -EXP_RUN);
        // The tail goes first, so that every later run has the same length.
        double max = Math.max(max(a, end, from + n - end), max(a, from, Math.min(n, EXP_RUN)));
        double sum = expRun(a, end, from + n - end, Exp.shiftFor(max), DISCARDED.get(), 0);
        for (int at = from; at < end; at += EXP_RUN) {
            int ahead = Math.min(at + EXP_RUN, end - EXP_RUN);
            double next;
            if (tiers.admits(Loop.SUM_EXP, EXP_RUN)) {
                VectorExp.sumAndLookAhead(a, at, EXP_RUN, Exp.shiftFor(max), ahead, spill);
                sum += Lanes.sum(spill, 0);
                next = Lanes.max(spill, 1) + 0.0;
            } else {
                sum += expRun(a, at, EXP_RUN, Exp.shiftFor(max), DISCARDED.get(), 0);
                next = max(a, ahead, EXP_RUN);
            }
            if (next > max) {
                sum *= Exp.rebase(max, next);
                max = next;
            }
        }
        maxima[slot] = max;
        sums[slot] = sum;
    }

    /** out[from+i] ← exp(a[from+i] − shift), for exponents up to 709; returns their sum. */
    public double exp(double[] a, int from, int n, double shift, double[] out) {
        double sum = 0;
        for (int i = 0; i < n; i += EXP_RUN) {
            sum += expRun(a, from + i, Math.min(EXP_RUN, n - i), shift, out, from + i);
        }
        return sum;
    }

    /** The same in place. */
    public double exp(double[] a, int from, int n, double shift) {
        return exp(a, from, n, shift, a);
    }

    private double expRun(double[] a, int from, int n, double shift, double[] out, int to) {
        int whole = n & -COUNT;
        double[] spill = Lanes.spill();
        // An exponential is worth about eight entries of the other loops.
        if (tiers.admits(Loop.EXP, 8 * whole)) {
            VectorExp.exp(a, from, whole, shift, out, to, spill);
        } else {
            ScalarLoops.exp(a, from, whole, shift, out, to, spill);
        }
        double sum = Lanes.sum(spill, 0);
        for (int i = whole; i < n; i++) {
            out[to + i] = Exp.of(a[from + i] - shift);
            sum += out[to + i];
        }
        return sum;
    }

    /**
     * Sets out[i] to ln a[i] for i below n. The numbers must be finite, and those below the least normal one count as
     * that.
     */
    public void log(double[] a, int n, double[] out) {
        // A logarithm is worth about sixteen entries of the other loops.
        int done = tiers.admits(Loop.LOG, 16 * Math.min(n & -COUNT, 1 << 20)) ? n & -COUNT : 0;
        if (done > 0) {
            VectorLog.log(a, done, out);
        }
        for (int i = done; i < n; i++) {
            out[i] = Log.of(Math.max(a[i], Double.MIN_NORMAL));
        }
    }

    /** out[to+i] ← (a[from+i] − shift)·factor. */
    public void affine(double[] a, int from, int n, double shift, double factor, double[] out, int to) {
        int done = tiers.share(Loop.AFFINE, n);
        if (done > 0) {
            VectorLoops.affine(a, from, done, shift, factor, out, to);
        }
        for (int i = done; i < n; i++) {
            out[to + i] = (a[from + i] - shift) * factor;
        }
    }

    /** out[i] ← a[from+i]·b[fromB+i]. */
    public void multiply(double[] a, int from, double[] b, int fromB, int n, double[] out) {
        int done = tiers.share(Loop.MULTIPLY, n);
        if (done > 0) {
            VectorLoops.multiply(a, from, b, fromB, done, out);
        }
        for (int i = done; i < n; i++) {
            out[i] = a[from + i] * b[fromB + i];
        }
    }

    /** The least of |a[from+i]|, skipping NaN. */
    public double minMagnitude(double[] a, int from, int n) {
        int done = tiers.share(Loop.MIN_MAGNITUDE, n);
        double least = Double.POSITIVE_INFINITY;
        if (done > 0) {
            double[] spill = Lanes.spill();
            VectorLoops.minMagnitude(a, from, done, spill);
            least = -Lanes.max(spill, 0);
        }
        for (int i = from + done; i < from + n; i++) {
            least = Math.abs(a[i]) < least ? Math.abs(a[i]) : least;
        }
        return least;
    }

    /** out[i] ← base[i] + factor·a[i], or −∞ where a[i] is +∞; returns the largest. */
    public double addScaledMax(double[] base, double factor, double[] a, int n, double[] out) {
        // A negative factor turns +∞ into −∞. Any other is rare, and a test would slow the vector loop by half.

        int done = factor < 0 ? tiers.share(Loop.LOGITS, n) : 0;
        double max = done > 0 ? VectorLoops.addScaledMax(base, factor, a, done, out) : Double.NEGATIVE_INFINITY;
        for (int i = done; i < n; i++) {
            out[i] = a[i] == Double.POSITIVE_INFINITY ? Double.NEGATIVE_INFINITY : fma(a[i], factor, base[i]);
            max = out[i] > max ? out[i] : max;
        }
        return max + 0.0;
    }

    /** One entry of {@link #addScaledMax} followed by {@link #exp}, to the bit. */
    public double expOfScaled(double base, double factor, double a, double shift) {
        return a == Double.POSITIVE_INFINITY ? 0 : Exp.of(fma(a, factor, base) - shift);
    }

    public double sum(double[] a, int from, int n) {
        int whole = inLanes(n, 2 * COUNT);
        double sum = 0;
        if (whole > 0) {
            double[] spill = Lanes.spill();
            if (tiers.admits(Loop.SUM, whole)) {
                VectorLoops.sum(a, from, whole, spill);
            } else {
                ScalarLoops.sum(a, from, whole, spill);
            }
            sum = Lanes.sum(spill, 0);
        }
        for (int i = whole; i < n; i++) {
            sum += a[from + i];
        }
        return sum;
    }

    /** Returns how many of n terms are summed in lanes, so many at a time. */
    private static int inLanes(int n, int step) {
        return n < Tiers.SHORT ? 0 : n & -step;
    }

    /** y[to+i] += factor·x[from+i]. */
    public void axpy(double factor, double[] x, int from, double[] y, int to, int n) {
        int done = tiers.share(Loop.AXPY, n);
        if (done > 0) {
            VectorLoops.axpy(factor, x, from, y, to, done);
        }
        for (int i = done; i < n; i++) {
            y[to + i] = fma(x[from + i], factor, y[to + i]);
        }
    }

    /** out[i] ← a[i] − shift, or 0 where a[i] is +∞. */
    public void shiftFinite(double[] a, int n, double shift, double[] out) {
        int done = tiers.share(Loop.SHIFT_FINITE, n);
        if (done > 0) {
            VectorLoops.shiftFinite(a, done, shift, out);
        }
        for (int i = done; i < n; i++) {
            out[i] = a[i] == Double.POSITIVE_INFINITY ? 0 : a[i] - shift;
        }
    }

    /**
     * Widens bounds[0] and bounds[1] to the least and the largest entry that is not +∞. Returns whether all entries are
     * finite.
     */
    public boolean minMax(double[] a, int from, int n, double[] bounds) {
        int done = tiers.share(Loop.MIN_MAX, n);
        double min = bounds[0];
        double max = bounds[1];
        // An entry times 0 is NaN unless it is finite.
        double zeros = 0;
        if (done > 0) {
            double[] spill = Lanes.spill();
            VectorLoops.minMaxSum(a, from, done, spill);
            // If any entry is not finite, the plain loop starts again.
            done = Lanes.sum(spill, 2) == 0 ? done : 0;
            for (int lane = 0; lane < COUNT && done > 0; lane++) {
                min = spill[lane] < min ? spill[lane] : min;
                max = spill[COUNT + lane] > max ? spill[COUNT + lane] : max;
            }
        }
        for (int i = from + done; i < from + n; i++) {
            min = a[i] < min ? a[i] : min;
            max = a[i] > max && a[i] < Double.POSITIVE_INFINITY ? a[i] : max;
            zeros += 0 * a[i];
        }
        bounds[0] = min + 0.0;
        bounds[1] = max + 0.0;
        return zeros == 0;
    }

    /** Σ a[fromA+i]·b[fromB+i]. */
    public double dot(double[] a, int fromA, double[] b, int fromB, int n) {
        int whole = inLanes(n, 2 * COUNT);
        double sum = 0;
        if (whole > 0) {
            double[] spill = Lanes.spill();
            if (tiers.admits(Loop.DOT, whole)) {
                VectorLoops.dot(a, fromA, b, fromB, whole, spill);
            } else {
                ScalarLoops.dot(a, fromA, b, fromB, whole, spill);
            }
            sum = Lanes.sum(spill, 0);
        }
        for (int i = whole; i < n; i++) {
            sum += a[fromA + i] * b[fromB + i];
        }
        return sum;
    }

    /** Σ a[from+i]²·w[i]. */
    public double dotSquares(double[] a, int from, double[] w, int n) {
        int whole = n & -COUNT;
        double[] spill = Lanes.spill();
        if (tiers.admits(Loop.DOT_SQUARES, whole)) {
            VectorLoops.dotSquares(a, from, w, whole, spill);
        } else {
            ScalarLoops.dotSquares(a, from, w, whole, spill);
        }
        double sum = Lanes.sum(spill, 0);
        for (int i = whole; i < n; i++) {
            sum += a[from + i] * a[from + i] * w[i];
        }
        return sum;
    }

    /** Σ |a[from+i] − centre|·w[i]. */
    public double dotDistances(double[] a, int from, double centre, double[] w, int n) {
        int whole = n & -COUNT;
        double[] spill = Lanes.spill();
        if (tiers.admits(Loop.DOT_DISTANCES, whole)) {
            VectorLoops.dotDistances(a, from, centre, w, whole, spill);
        } else {
            ScalarLoops.dotDistances(a, from, centre, w, whole, spill);
        }
        double sum = Lanes.sum(spill, 0);
        for (int i = whole; i < n; i++) {
            sum += Math.abs(a[from + i] - centre) * w[i];
        }
        return sum;
    }

    /** The momentum step on [from, to); see {@link dev.elpis.kernel.Nesterov}. */
    public void nesterov(
            double[] lambda, double[] u, double[] gradient, double delta, double step, double beta, int from, int to) {
        int done = from + tiers.share(Loop.NESTEROV, to - from);
        if (done > from) {
            VectorLoops.nesterov(lambda, u, gradient, delta, step, beta, from, done);
        }
        for (int i = done; i < to; i++) {
            double next = u[i] + (gradient[i] - u[i] * delta) * step;
            u[i] = next + (next - lambda[i]) * beta;
            lambda[i] = next;
        }
    }

    /** x[i] ← clip(x[i], lower[from+i], upper[from+i]), and slope[i] ← 0 where that changed x[i]. */
    public void clip(double[] x, double[] slope, double[] lower, double[] upper, int from, int n) {
        int done = tiers.share(Loop.CLIP, n);
        if (done > 0) {
            VectorLoops.clip(x, slope, lower, upper, from, done);
        }
        for (int i = done; i < n; i++) {
            double clipped = Math.min(Math.max(x[i], lower[from + i]), upper[from + i]);
            slope[i] = clipped == x[i] ? slope[i] : 0;
            x[i] = clipped;
        }
    }
}
