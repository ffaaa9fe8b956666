package dev.elpis.kernel;

import dev.elpis.kernel.internal.block.BlockSoftmax;
import dev.elpis.kernel.internal.block.BlockSweep;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/**
 * The kernel on blocks: k vectors that are stored side by side, so that entry j of vector v is at {@code j * k + v}.
 * One sparse entry then serves whole SIMD registers, and the matrix is read once for all. Multiples of 16 vectors are
 * the quickest, and then those of 4.
 *
 * <p>Each method gives for each vector what its single form gives, to rounding, and allocates nothing once it is warm.
 * No vector's result depends on the others or on the team. An instance owns scratch, so it is not thread-safe.
 *
 * <pre>{@code
 * Blocks blocks = Blocks.of(16, team);
 * Blocks.Oracle oracle = blocks.oracle(matrix, logPrior);
 * oracle.evaluate(u, ax, logZ);                              // then the gradient is b − ax
 * blocks.nesterovStep(lambda, u, gradient, lipschitz, deltas, betas);
 * }</pre>
 */
public final class Blocks {
    private static final int MAX_VECTORS = 1 << 16;
    private static final int PART = 1 << 16;
    private static final double[] NONE = {};

    private final int k;
    private final Workers team;
    private final BlockSoftmax softmax;
    private final CsrBlockProducts products;

    /** δ, the length of the step and β, each repeated along a run; and the arrays of the step that is running. */
    private final double[][] parameters;

    private final double[][] stepping = {NONE, NONE, NONE};
    private final Workers.Job stepPart = (part, worker) -> stepPart(part);

    private Blocks(int k, Workers team) {
        this.k = k;
        this.team = team;
        products = new CsrBlockProducts(k, team);
        softmax = new BlockSoftmax(k, team);
        parameters = new double[3][Math.max(1, 512 / k) * k];
    }

    /**
     * Returns the kernel for blocks of this many vectors.
     *
     * @throws IllegalArgumentException if the number is not from 1 to 65,536
     */
    public static Blocks of(int vectors, Team team) {
        Checks.that(vectors >= 1 && vectors <= MAX_VECTORS, "the number of vectors must be from 1 to 65,536");
        return new Blocks(vectors, Workers.of(team));
    }

    /**
     * Sets {@code out} to AX.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    public void multiply(CsrMatrix matrix, double[] x, double[] out) {
        Checks.product(x, cells(matrix.columns()), out, cells(matrix.rows()));
        products.multiply(matrix.forBlocks(), x, out);
    }

    /**
     * Sets {@code out} to AᵀY. It uses the team only if the matrix has long rows with ascending indices.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    public void multiplyTranspose(CsrMatrix matrix, double[] y, double[] out) {
        Checks.product(y, cells(matrix.rows()), out, cells(matrix.columns()));
        products.multiplyTranspose(matrix.forBlocks(), y, out);
    }

    private int cells(int length) {
        Checks.size("the length of a block", (long) length * k, Checks.MAX_LENGTH);
        return length * k;
    }

    private void checkBlock(double[] block, double[] numbers) {
        Checks.that(block.length % k == 0, "the length of a block must be a multiple of the number of its vectors");
        Checks.length("an array with a number for each vector", numbers.length, k);
    }

    /**
     * Sets {@code logSums} to each vector's {@link Softmax#logSumExp}.
     *
     * @throws IllegalArgumentException if an array has the wrong length, or a logit is +∞
     */
    public void logSumExp(double[] logits, double[] logSums) {
        checkBlock(logits, logSums);
        softmax.run(logits, null, logSums);
    }

    /**
     * The same, and writes each vector's softmax to {@code out}, which may be {@code logits} itself.
     *
     * @throws IllegalArgumentException if an array has the wrong length, or a logit is +∞
     */
    public void softmax(double[] logits, double[] out, double[] logSums) {
        checkBlock(logits, logSums);
        Checks.length("out", out.length, logits.length);
        softmax.run(logits, out, logSums);
    }

    /**
     * Takes {@link Nesterov#step} for each vector, with its own L, δ and β.
     *
     * @throws IllegalArgumentException if an array has the wrong length, or the single step would refuse a vector's
     *     numbers
     */
    public void nesterovStep(
            double[] lambda, double[] u, double[] gradient, double[] lipschitz, double[] deltas, double[] betas) {
        checkBlock(lambda, lipschitz);
        checkBlock(u, deltas);
        checkBlock(gradient, betas);
        for (int at = 0; at < parameters[0].length; at++) {
            if (at < k) {
                Nesterov.check(lambda, u, gradient, lipschitz[at], deltas[at], betas[at]);
            }
            parameters[0][at] = deltas[at % k];
            parameters[1][at] = 1 / (lipschitz[at % k] + deltas[at % k]);
            parameters[2][at] = betas[at % k];
        }
        stepping[0] = lambda;
        stepping[1] = u;
        stepping[2] = gradient;
        try {
            team.run(lambda.length / partLength() + 1, stepPart);
        } finally {
            Arrays.fill(stepping, NONE);
        }
    }

    private int partLength() {
        return Math.max(1, PART / parameters[0].length) * parameters[0].length;
    }

    private void stepPart(int part) {
        int end = (int) Math.min(stepping[0].length, (part + 1L) * partLength());
        for (int at = part * partLength(), n; at < end; at += n) {
            n = Math.min(parameters[0].length, end - at);
            Simd.get().blocks().nesterov(stepping[0], stepping[1], stepping[2], parameters, at, n);
        }
    }

    /**
     * Makes the {@link DualOracle} for blocks of λ. It holds a plain copy of the matrix, at 12 bytes per non-zero. The
     * log prior is not copied.
     *
     * @throws IllegalArgumentException if the log prior has the wrong length, or an entry that is NaN or +∞
     */
    public Oracle oracle(Matrix matrix, double[] logPrior) {
        Checks.length("logPrior", logPrior.length, matrix.columns());
        Checks.logPrior(logPrior);
        return new Oracle(new BlockSweep(Layout.of(matrix), LogPrior.of(logPrior), k, false, team));
    }

    /** ln Z(λ) and Ax(λ) for each λ of a block, in one fused pass over the matrix. Not thread-safe. */
    public static final class Oracle {
        private final BlockSweep sweep;

        private Oracle(BlockSweep sweep) {
            this.sweep = sweep;
        }

        /**
         * Sets the block {@code ax}, and each vector's entry of {@code logZ}.
         *
         * @throws IllegalArgumentException if an array has the wrong length
         */
        public void evaluate(double[] lambda, double[] ax, double[] logZ) {
            Checks.length("lambda", lambda.length, sweep.lambda.length);
            Checks.length("ax", ax.length, sweep.ax.length);
            Checks.length("logZ", logZ.length, sweep.tops.length);
            Vectors.copy(lambda, sweep.lambda);
            sweep.run(false);
            Vectors.copy(sweep.ax, ax);
            for (int v = 0; v < logZ.length; v++) {
                logZ[v] = sweep.tops[v] + Vectors.log(sweep.totals[v]) + sweep.priors[v].max();
            }
        }
    }
}
