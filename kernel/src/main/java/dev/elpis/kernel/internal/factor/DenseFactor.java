package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** The Hessian as a dense triangle, scaled to a unit diagonal and factored. */
public final class DenseFactor implements Factor {
    /** A triangle of this many rows takes 256 MB. */
    private static final int MAX_ROWS = 8000;

    /** This exceeds the rounding of the factorisation, which would otherwise decide the step along dependent rows. */
    private static final double RIDGE = 1e-13;

    private final Curvature curvature;
    private final int[] positions;
    private final Workers team;
    private final BooleanSupplier stopped;
    private final double[] scaling;
    private final double[] compact;
    private final Sink sink = this::add;
    private Triangle matrix = new Triangle(0);
    private Cholesky cholesky;

    public DenseFactor(Curvature curvature, int[] positions, Workers team, BooleanSupplier stopped) {
        this.stopped = stopped;
        this.curvature = curvature;
        this.positions = positions;
        this.team = team;
        scaling = new double[Arrays.stream(positions).max().orElse(-1) + 1];
        compact = new double[scaling.length];
        cholesky = new Cholesky(matrix, team);
    }

    @Override
    public double cost() {
        return compact.length > MAX_ROWS
                ? Double.POSITIVE_INFINITY
                : curvature.hessianCost() + Cholesky.cost(compact.length);
    }

    @Override
    public double solveCost() {
        return 0.3 * compact.length * compact.length;
    }

    @Override
    public void refresh(double[] diagonal, Coupling coupling) {
        if (matrix.size() != compact.length) {
            matrix = new Triangle(compact.length);
            cholesky = new Cholesky(matrix, team);
        }
        curvature.hessian(positions, matrix);
        coupling.addTo(sink);
        double[][] lines = matrix.lines();
        for (int j = 0; j < positions.length; j++) {
            int at = positions[j];
            if (at >= 0) {
                lines[at][at] = Math.max(0, lines[at][at]) * (1 + RIDGE) + diagonal[j];
                scaling[at] = 1 / Math.sqrt(lines[at][at]);
            }
        }
        matrix.scale(scaling);
        cholesky.factor(stopped);
    }

    private void add(int row, int column, double value) {
        matrix.lines()[positions[row]][positions[column]] += value;
    }

    @Override
    public void solve(double[] v) {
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
