package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.solvers.internal.dual.Dual;
import java.util.Optional;

/**
 * Corrects a diagonal preconditioner along the Hessian's null space N. Where margins depend on each other, only their
 * ranges or penalties E curve the dual along N, and each such direction would cost conjugate gradients a step of its
 * own. With H the Hessian's diagonal and S = H/(H + E), the correction is
 *
 * <pre>S N (Nᵀ ES N)⁻¹ Nᵀ S</pre>
 */
final class CoarseSpace {
    /** An equality has no E. Its residual along N is only rounding, which must not be blown up. */
    private static final double LEAST_SHARE = 1e-8;

    private final Dual dual;
    private final Factor factor;
    private final double[] shares;
    private final double[] scratch;

    private CoarseSpace(Dual dual, CompressedColumns dependencies) {
        this.dual = dual;
        shares = new double[dependencies.starts().length - 1];
        scratch = new double[shares.length];
        factor = Kernels.subspaceFactor(dependencies, dual.monitor.resources());
        dual.monitor.countWork(factor.analyse());
    }

    /**
     * Returns the correction if the oracle knows of dependent rows. Equalities alone need none, as their residual has
     * no part along N.
     */
    static Optional<CoarseSpace> of(Dual dual) {
        return dual.oracle
                .scaling()
                .filter(any -> !dual.targets.onlyEqualities())
                .map(Scaling::dependencies)
                .filter(byRow -> byRow.entries() > 0)
                .map(byRow -> new CoarseSpace(dual, byRow));
    }

    /** Returns the cost of {@link #refresh}; +∞ if the factor does not fit. */
    double cost() {
        return factor.cost();
    }

    /** {@code diagonal} is H + E. A row whose position is −1 is held, as if its E were infinite. */
    void refresh(double[] curvature, double[] diagonal, int[] positions) {
        for (int j = 0; j < shares.length; j++) {
            shares[j] = positions[j] < 0 ? 0 : curvature[j] / diagonal[j];
            scratch[j] = curvature[j] * Math.max(LEAST_SHARE, 1 - shares[j]);
        }
        dual.monitor.countWork(factor.cost());
        factor.refresh(scratch);
    }

    void addCorrection(double[] residual, double[] out) {
        for (int j = 0; j < shares.length; j++) {
            scratch[j] = shares[j] * residual[j];
        }
        dual.monitor.countWork(factor.solveCost());
        factor.solve(scratch);
        for (int j = 0; j < shares.length; j++) {
            out[j] += shares[j] * scratch[j];
        }
    }
}
