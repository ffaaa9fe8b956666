package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.solvers.internal.dual.Dual;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Corrects a diagonal preconditioner along the Hessian's null space N. Where margins depend on each other, only their ranges or penalties E curve the dual
 * along N, and each such direction would cost conjugate gradients a step of its own. With H the Hessian's diagonal and S = H/(H + E), the correction is
 *
 * <pre>S N (Nᵀ ES N)⁻¹ Nᵀ S</pre>
 *
 * The matrix in the middle is stated as a curvature, so that it gets a dense or a sparse factor like any other.
 */
final class CoarseSpace implements Curvature, Terms {
    /** An equality has no E. Its residual along N is only rounding, which must not be blown up. */
    private static final double LEAST_SHARE = 1e-8;

    private final Dual dual;
    private final CompressedColumns byRow;
    private final double[] shares;
    private final double[] weights;
    private final double[] coarse;
    private final Factor factor;

    private CoarseSpace(Dual dual, CompressedColumns byRow) {
        this.dual = dual;
        this.byRow = byRow;
        shares = new double[byRow.starts().length - 1];
        weights = new double[shares.length];
        coarse = new double[Arrays.stream(byRow.rows()).max().orElseThrow() + 1];
        factor = Kernels.coarseFactor(this, coarse.length, dual.monitor.resources());
        dual.monitor.countWork(factor.analyse());
    }

    /** Returns the correction if the oracle knows of dependent rows. Equalities alone need none, as their residual has no part along N. */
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
            weights[j] = curvature[j] * Math.max(LEAST_SHARE, 1 - shares[j]);
        }
        dual.monitor.countWork(factor.cost());
        // A combination of rows without any mass must not divide 0 by 0.
        Arrays.fill(coarse, Double.MIN_NORMAL);
        factor.refresh(coarse);
    }

    void addCorrection(double[] residual, double[] out) {
        Arrays.fill(coarse, 0);
        for (int j = 0; j < shares.length; j++) {
            spread(j, shares[j] * residual[j], coarse);
        }
        dual.monitor.countWork(factor.solveCost() + 2.0 * byRow.entries());
        factor.solve(coarse);
        for (int j = 0; j < shares.length; j++) {
            out[j] += shares[j] * gather(j, coarse);
        }
    }

    private void spread(int row, double amount, double[] out) {
        for (int k = byRow.starts()[row]; k < byRow.starts()[row + 1]; k++) {
            out[byRow.rows()[k]] += byRow.values()[k] * amount;
        }
    }

    private double gather(int row, double[] v) {
        double sum = 0;
        for (int k = byRow.starts()[row]; k < byRow.starts()[row + 1]; k++) {
            sum += byRow.values()[k] * v[byRow.rows()[k]];
        }
        return sum;
    }

    @Override
    public double hessianCost() {
        return entries() * entries() / shares.length;
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        Arrays.fill(out, 0);
        for (int j = 0; j < weights.length; j++) {
            spread(j, weights[j] * gather(j, v), out);
        }
    }

    /** A row's combinations ascend, and none is left out. */
    @Override
    public void hessian(int[] positions, Triangle out) {
        out.clear();
        for (int j = 0; j < weights.length; j++) {
            for (int p = byRow.starts()[j]; p < byRow.starts()[j + 1]; p++) {
                for (int q = byRow.starts()[j]; q <= p; q++) {
                    int one = byRow.rows()[p];
                    int other = byRow.rows()[q];
                    out.rows()[Math.max(one, other)][Math.min(one, other)] +=
                            weights[j] * byRow.values()[p] * byRow.values()[q];
                }
            }
        }
    }

    @Override
    public Optional<Terms> terms() {
        return Optional.of(this);
    }

    @Override
    public boolean bordered() {
        return false;
    }

    @Override
    public boolean moving() {
        return false;
    }

    @Override
    public double entries() {
        return byRow.entries();
    }

    @Override
    public List<CompressedColumns> vectors(int[] positions, int size) {
        return List.of(byRow);
    }

    @Override
    public void weigh(double[] out, double[] diagonal) {
        System.arraycopy(weights, 0, out, 0, weights.length);
        Arrays.fill(diagonal, 0);
        for (int j = 0; j < weights.length; j++) {
            for (int k = byRow.starts()[j]; k < byRow.starts()[j + 1]; k++) {
                diagonal[byRow.rows()[k]] += weights[j];
            }
        }
    }
}
