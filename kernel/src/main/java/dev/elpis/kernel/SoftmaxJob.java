package dev.elpis.kernel;

import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Workers;
import org.jspecify.annotations.Nullable;

/** One softmax in parts: each exponentiates against its own maximum, and the parts merge in order. */
final class SoftmaxJob {
    private static final PerThread<SoftmaxJob> JOBS = new PerThread<>(SoftmaxJob::new);
    private static final double[] NONE = {};
    private static final int MAX_PARTS = 1024;

    /** A part stays in L2 between the search for its maximum and its exponentials. */
    private static final int MIN_PART = 1 << 14;

    private final Loops loops = Simd.get();
    private final double[] maxima = new double[MAX_PARTS];
    private final double[] sums = new double[MAX_PARTS];
    private final Workers.Job exponentiate = (part, worker) -> exponentiate(part);

    /** Backwards, since the last parts are the likeliest to be in cache. */
    private final Workers.Job normalise = (part, worker) -> normalise(this.parts - 1 - part);

    private double[] logits = NONE;
    private double[] out = NONE;
    private int parts;
    private double top;
    private double total;

    static SoftmaxJob ofThisThread() {
        return JOBS.get();
    }

    double run(double[] input, double @Nullable [] output, Workers team) {
        logits = input;
        out = output == null ? NONE : output;
        parts = Math.max(1, Math.min(MAX_PARTS, input.length / MIN_PART));
        try {
            team.run(parts, exponentiate);
            top = loops.max(maxima, 0, parts);
            total = 0;
            for (int part = 0; part < parts; part++) {
                total += sums[part] * factor(part);
            }
            if (output != null) {
                team.run(parts, normalise);
            }
            return top + StrictMath.log(total);
        } finally {
            logits = NONE;
            out = NONE;
        }
    }

    private int start(int part) {
        return (int) ((long) logits.length * part / parts);
    }

    private double factor(int part) {
        return maxima[part] == top ? 1 : Exp.rebase(maxima[part], top);
    }

    private void exponentiate(int part) {
        int from = start(part);
        int n = start(part + 1) - from;
        if (out.length == 0) {
            loops.maxAndSumExp(logits, from, n, maxima, sums, part);
        } else {
            maxima[part] = loops.max(logits, from, n);
        }
        if (maxima[part] == Double.POSITIVE_INFINITY) {
            sums[part] = countInfinite(from, n);
        } else if (out.length > 0) {
            sums[part] = loops.exp(logits, from, n, Exp.shiftFor(maxima[part]), out);
        }
    }

    private double countInfinite(int from, int n) {
        double count = 0;
        for (int i = from; i < from + n; i++) {
            double weight = logits[i] == Double.POSITIVE_INFINITY ? 1 : Double.isNaN(logits[i]) ? Double.NaN : 0;
            count += weight;
            if (out.length > 0) {
                out[i] = weight;
            }
        }
        return count;
    }

    private void normalise(int part) {
        int from = start(part);
        loops.affine(out, from, start(part + 1) - from, 0, total == 0 ? 0 : factor(part) / total, out, from);
    }
}
