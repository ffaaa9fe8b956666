package dev.elpis.kernel;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;

/**
 * ln Σ exp(zᵢ) and exp(zᵢ) / Σ exp(zⱼ), without overflow.
 *
 * <p>Each exponential is within 2 ulp, and one that would be subnormal is 0. A logit of −∞ has weight 0; if all are −∞,
 * or there are none, the log-sum-exp is −∞ and all weights are 0. Logits of +∞ share the weight equally. Only a NaN
 * logit gives NaN. The two operations sum in different orders, so their log-sum-exps agree only to rounding.
 * Thread-safe.
 */
public final class Softmax {
    private Softmax() {}

    /** Returns ln Σ exp(zᵢ), computed on the calling thread. */
    public static double logSumExp(double[] logits) {
        return logSumExp(logits, Team.single());
    }

    /** Returns ln Σ exp(zᵢ). */
    public static double logSumExp(double[] logits, Team team) {
        return SoftmaxJob.ofThisThread().run(logits, null, Workers.of(team));
    }

    /** As {@link #softmax(double[], double[], Team)}, on the calling thread. */
    public static double softmax(double[] logits, double[] out) {
        return softmax(logits, out, Team.single());
    }

    /**
     * Writes the softmax to {@code out}, which may be {@code logits} itself, and returns the log-sum-exp.
     *
     * @throws IllegalArgumentException if the arrays differ in length
     */
    public static double softmax(double[] logits, double[] out, Team team) {
        Checks.length("out", out.length, logits.length);
        return SoftmaxJob.ofThisThread().run(logits, out, Workers.of(team));
    }
}
