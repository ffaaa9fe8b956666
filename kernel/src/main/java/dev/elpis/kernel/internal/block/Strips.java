package dev.elpis.kernel.internal.block;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's arithmetic on the k vectors of a block, each with a number of its own. The k numbers are repeated along a run, so that the
 * plain loops over one long vector serve for any k.
 */
public final class Strips {
    private static final int RUN = 512;

    private final Loops loops = Simd.get();
    private final int k;
    private final double[] repeated;
    private final double[] gathered;
    private final double[] work;

    public Strips(int k) {
        this.k = k;
        repeated = new double[Math.max(1, RUN / k) * k];
        gathered = new double[repeated.length];
        work = new double[repeated.length];
    }

    private void repeat(double[] numbers) {
        for (int at = 0; at < repeated.length; at += k) {
            System.arraycopy(numbers, 0, repeated, at, k);
        }
    }

    /** Sets {@code maxima} to each vector's largest entry in a[from..to), skipping NaN. */
    public void maxima(double[] a, int from, int to, double[] maxima) {
        Arrays.fill(gathered, Double.NEGATIVE_INFINITY);
        Arrays.fill(maxima, 0, k, Double.NEGATIVE_INFINITY);
        for (int at = from, n; at < to; at += n) {
            n = Math.min(gathered.length, to - at);
            loops.blocks().raise(a, at, n, gathered);
        }
        for (int at = 0; at < gathered.length; at += k) {
            loops.blocks().raise(gathered, at, k, maxima);
        }
    }

    /** Adds Σ exp(a − shift) over a[from..to) to each vector's sum, and stores the exponentials unless {@code out} is null. */
    public void exp(double[] a, int from, int to, double[] shifts, double @Nullable [] out, double[] sums) {
        repeat(shifts);
        Arrays.fill(gathered, 0);
        for (int at = from, n; at < to; at += n) {
            n = Math.min(work.length, to - at);
            System.arraycopy(a, at, work, 0, n);
            loops.axpy(-1, repeated, 0, work, 0, n);
            loops.exp(work, 0, n, 0);
            loops.axpy(1, work, 0, gathered, 0, n);
            if (out != null) {
                System.arraycopy(work, 0, out, at, n);
            }
        }
        for (int at = 0; at < gathered.length; at += k) {
            loops.axpy(1, gathered, at, sums, 0, k);
        }
    }

    /** Sets out[from..to) to each vector of a times its factor, or adds that to it. */
    public void scale(double[] a, int from, int to, double[] factors, boolean adding, double[] out) {
        repeat(factors);
        for (int at = from, n; at < to; at += n) {
            n = Math.min(work.length, to - at);
            loops.multiply(a, at, repeated, 0, n, work);
            if (adding) {
                loops.axpy(1, work, 0, out, at, n);
            } else {
                System.arraycopy(work, 0, out, at, n);
            }
        }
    }
}
