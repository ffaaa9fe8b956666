package dev.elpis.solvers.internal.auto;

import dev.elpis.kernel.internal.cholesky.Cholesky;
import dev.elpis.kernel.internal.cholesky.Triangle;

/** The damped Hessian of the active rows, scaled to a unit diagonal and factored. */
final class FactoredHessian implements QuasiNewton.Preconditioner {
    /** Its triangle then takes 256 MB. */
    static final int MAX_ROWS = 8000;

    /** Above the rounding of the factorisation, which would otherwise decide the step along dependent rows. */
    private static final double RIDGE = 1e-13;

    private final SmoothDual function;
    private final int[] positions;
    private final Triangle matrix;
    private final Cholesky cholesky;
    private final double[] scaling;
    private final double[] compact;

    FactoredHessian(SmoothDual function) {
        this.function = function;
        positions = function.rows.positions;
        matrix = new Triangle(function.rows.count);
        cholesky = new Cholesky(matrix, function.dual.run.team);
        scaling = new double[matrix.size()];
        compact = new double[matrix.size()];
    }

    static double cost(SmoothDual function) {
        return function.dual.oracle.hessianCost() + Cholesky.cost(function.rows.count);
    }

    /** Factors at the point last evaluated and linearised, with {@code damping} added to the diagonal. */
    void refresh(double[] damping) {
        function.dual.run.countPass(cost(function));
        function.dual.oracle.hessian(positions, matrix);
        function.regions.jacobian.addTo(matrix, positions);
        double[][] lines = matrix.lines();
        for (int j = 0; j < positions.length; j++) {
            int at = positions[j];
            if (at < 0) {
                continue;
            }
            lines[at][at] = Math.max(0, lines[at][at]) * (1 + RIDGE) + function.added[j] + damping[j];
            scaling[at] = 1 / Math.sqrt(lines[at][at]);
        }
        matrix.scale(scaling);
        cholesky.factor();
    }

    @Override
    public void apply(double[] v) {
        function.dual.run.countWork(0.3 * compact.length * compact.length);
        for (int j = 0; j < v.length; j++) {
            if (positions[j] >= 0) {
                compact[positions[j]] = v[j] * scaling[positions[j]];
            }
        }
        cholesky.solve(compact);
        for (int j = 0; j < v.length; j++) {
            v[j] = positions[j] < 0 ? 0 : compact[positions[j]] * scaling[positions[j]];
        }
    }
}
