package dev.elpis.kernel.internal.block;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's arithmetic on the k vectors of a block, each with a number of its own. The k numbers are repeated along
 * a run, so that the plain loops over one long vector serve for any k.
 */
public final class Strips {
    private static final int RUN = 256;

    private final Loops loops = Simd.get();
    private final int k;
    private final double[] repeated;
    private final double[] gathered;
    private final double[] work;
    private final double[] zeros;
    private final double[] ones;

    public Strips(int k) {
        this.k = k;
        repeated = new double[Math.max(1, RUN / k) * k];
        gathered = new double[repeated.length];
        work = new double[repeated.length];
        zeros = new double[repeated.length];
        ones = Vectors.filled(repeated.length, 1);
    }

    private void repeat(double[] numbers) {
        System.arraycopy(numbers, 0, repeated, 0, k);
        for (int done = k; done < repeated.length; done *= 2) {
            System.arraycopy(repeated, 0, repeated, done, Math.min(done, repeated.length - done));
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

    /**
     * Adds Σ exp(a − shift) over a[from..to) to each vector's sum, and stores the exponentials unless {@code out} is
     * null.
     */
    public void exp(double[] a, int from, int to, double[] shifts, double @Nullable [] out, double[] sums) {
        repeat(shifts);
        Arrays.fill(gathered, 0);
        for (int at = from, n; at < to; at += n) {
            n = Math.min(work.length, to - at);
            double[] own = out == null ? work : out;
            int first = out == null ? 0 : at;
            loops.blocks().affine(a, at, n, repeated, ones, own, first);
            loops.exp(own, first, n, 0);
            loops.axpy(1, own, first, gathered, 0, n);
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
            loops.blocks().affine(a, at, n, zeros, repeated, adding ? work : out, adding ? 0 : at);
            if (adding) {
                loops.axpy(1, work, 0, out, at, n);
            }
        }
    }
}
