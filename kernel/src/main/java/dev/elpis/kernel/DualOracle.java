package dev.elpis.kernel;

import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.oracle.SoftmaxOracle;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;

/**
 * ln Z(λ) = ln Σ ξᵢ exp([Aᵀλ]ᵢ) and its gradient Ax(λ), where xᵢ(λ) = ξᵢ exp([Aᵀλ]ᵢ) / Z(λ), in one fused pass over A
 * that does not store x. The dual function of the problem with targets b is ⟨λ,b⟩ − ln Z(λ).
 *
 * <p>An oracle owns its workspace, so it is not thread-safe; any number of oracles may share a matrix and a team.
 */
public final class DualOracle {
    private final SoftmaxOracle oracle;
    private final int columns;
    private final double[] unwanted;

    private DualOracle(SoftmaxOracle oracle, int columns) {
        this.oracle = oracle;
        this.columns = columns;
        unwanted = new double[oracle.rows()];
    }

    /**
     * Makes the oracle for ln ξ = {@code logPrior}, which is not copied and must not change. −∞ stands for ξᵢ = 0.
     *
     * @throws IllegalArgumentException if the log prior has the wrong length, or an entry that is NaN or +∞
     */
    public static DualOracle of(LinearOperator matrix, double[] logPrior, Team team) {
        Checks.length("logPrior", logPrior.length, matrix.columns());
        Checks.logPrior(logPrior);
        return new DualOracle(
                new SoftmaxOracle(Layout.of(matrix), LogPrior.of(logPrior), Resources.of(Workers.of(team))),
                logPrior.length);
    }

    /**
     * Returns ln Z(λ) and sets {@code ax} to Ax(λ). If every ξᵢ is 0, they are −∞ and 0.
     *
     * @throws IllegalArgumentException if an array has not one entry for each row
     */
    public double evaluate(double[] lambda, double[] ax) {
        Checks.length("lambda", lambda.length, oracle.rows());
        Checks.length("ax", ax.length, oracle.rows());
        return oracle.evaluate(lambda, ax, null);
    }

    /**
     * Returns a Lipschitz constant of the gradient: the largest squared 2-norm of a column. It takes a pass; for an
     * operator, a product for each row.
     */
    public double lipschitz() {
        return oracle.lipschitz();
    }

    /**
     * Returns ln Z(λ) and sets {@code x} to x(λ). It takes two passes.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    public double primal(double[] lambda, double[] x) {
        Checks.length("x", x.length, columns);
        double logZ = evaluate(lambda, unwanted);
        oracle.primal(1, x);
        return logZ;
    }
}
