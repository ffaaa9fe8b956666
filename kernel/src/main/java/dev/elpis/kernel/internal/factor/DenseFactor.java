package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Triangle;

/** The Hessian as a dense triangle, scaled to a unit diagonal and factored. */
final class DenseFactor implements Storage {
    private final Equations equations;
    private final int[] positions;
    private final double[] scaling;
    private final double[] compact;
    private final Factor.Sink sink = this::addOuter;
    private Triangle matrix = new Triangle(0);
    private Cholesky cholesky = new Cholesky(matrix);

    DenseFactor(Equations equations) {
        this.equations = equations;
        positions = equations.positions();
        scaling = new double[equations.size()];
        compact = new double[scaling.length];
    }

    @Override
    public double cost() {
        return Cholesky.cost(compact.length);
    }

    @Override
    public double solveCost() {
        return 0.3 * compact.length * compact.length;
    }

    @Override
    public double bytes() {
        return Cholesky.bytes(compact.length);
    }

    @Override
    public void refresh(double[] diagonal) {
        if (matrix.size() != compact.length) {
            matrix = new Triangle(compact.length, equations::checkStop);
            cholesky = new Cholesky(matrix);
        }
        equations.curvature().hessian(positions, matrix);
        equations.checkStop();
        equations.coupling().addTo(sink);
        double[][] hessian = matrix.rows();
        for (int j = 0; j < positions.length; j++) {
            int at = positions[j];
            if (at >= 0) {
                hessian[at][at] = Math.max(0, hessian[at][at]) * (1 + Equations.RIDGE) + diagonal[j];
                scaling[at] = 1 / Math.sqrt(hessian[at][at]);
            }
        }
        matrix.scale(scaling);
        cholesky.factor(equations.team(), equations.stopped());
    }

    private void addOuter(double weight, int[] rows, double[] byRow) {
        for (int p = 0; p < rows.length; p++) {
            for (int q = 0; q < p; q++) {
                int position = positions[Math.max(rows[p], rows[q])];
                matrix.rows()[position][positions[Math.min(rows[p], rows[q])]] +=
                        weight * byRow[rows[p]] * byRow[rows[q]];
            }
        }
    }

    @Override
    public void solve(double[] v) {
        for (int j = 0; j < v.length; j++) {
            if (positions[j] >= 0) {
                compact[positions[j]] = v[j] * scaling[positions[j]];
            }
        }
        cholesky.solve(compact, equations.team());
        for (int j = 0; j < v.length; j++) {
            v[j] = positions[j] < 0 ? 0 : compact[positions[j]] * scaling[positions[j]];
        }
    }
}
