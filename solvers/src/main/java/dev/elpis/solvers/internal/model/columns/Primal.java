package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.text.Words;
import java.util.List;

/**
 * Forms x and audits it. After a stall it tries one last Newton step, taken in x and not in λ. Neighbouring doubles of
 * a large λ give sums that lie many ulps apart, and chi-square's ξ(1 + z) cannot resolve an x far below ξ. x itself has
 * the digits.
 */
final class Primal {

    /** A scaled multiplier below this is what a barrier leaves of a slack row's. */
    private static final double SLACK = 1e-7;

    /** Rounding alone may use up this part of the change at most. */
    private static final double MARGIN = 16;

    private Primal() {}

    static Lifted<double[]> lift(Rows<ColumnOracle> rows, LinearOperator matrix, Attempt attempt) {
        int n = matrix.columns();
        double[] x = rows.dual.monitor.resources().spares().take("x", () -> new double[n], n);
        rows.dual.monitor.countPass(rows.oracle.passCost());
        rows.oracle.primal(x);
        if (attempt.stop() == Stop.NO_PROGRESS) {
            rows.oracle.measure(x, attempt.point().ax);
            refine(rows.oracle, rows.dual, attempt.point(), x);
        }
        return new Lifted<>(
                x, rows.evidence(attempt.point(), audit(rows, x, attempt.point().ax, matrix instanceof Matrix)));
    }

    private static Audit audit(Rows<ColumnOracle> rows, double[] x, double[] ax, boolean stored) {
        ColumnOracle.Measured found = rows.oracle.measure(x, ax);
        Total total = rows.dual.goal.total();
        double excess = Math.max(found.total() - total.high(), total.low() - found.total());
        // Where the total is a row, the certificate covers it. Elsewhere the oracle has met it in closed form.
        String fault = !Double.isFinite(found.objective())
                ? "x is not within its bounds"
                : !rows.dual.goal.totalIsRow() && excess > Allowances.CLOSED_FORM_TOTAL * total.scale()
                        ? "x sums to " + Words.number(found.total(), 17) + ", and misses its total"
                        : null;
        String mismatch = stored ? Audit.INTERNAL : "the operator's two products disagree";
        return new Audit(found.objective(), found.magnitude(), 0, List.of(), fault, mismatch);
    }

    private static void refine(ColumnOracle oracle, Dual dual, Point point, double[] x) {
        double limit = Allowances.lastStep(dual.dualNorm(point.lambda));
        double[] delta = new double[dual.rows()];
        dual.targets.project(pushedIntoRegions(dual, point), delta);
        Vectors.subtract(delta, point.ax, delta);
        int[] positions = new int[delta.length];
        double[] damping = new double[delta.length];
        int count = 0;
        for (int j = 0; j < delta.length; j++) {
            double weight = dual.targets.weight(j);
            boolean pushes = Math.abs(point.lambda[j]) * dual.scales[j] > SLACK;
            if (dual.targets.isInterval(j) ? pushes : weight > 0 || (pushes && dual.targets.isRange(j))) {
                delta[j] = dual.targets.landmark(j, point.lambda[j] < 0)
                        - point.ax[j]
                        - (weight > 0 ? point.lambda[j] / weight : 0);
            }
            positions[j] = delta[j] != 0 || pushes || dual.targets.isEquality(j) ? count++ : -1;
            // A row that only rounding keeps from its target must not ask for more than the largest change.
            damping[j] = (weight > 0 ? 1 / weight : Double.MIN_NORMAL)
                    + dual.rounding(j) * dual.profile.entries().least()[j] * MARGIN / limit;
        }
        Factor factor = Kernels.factor(
                oracle.curvature().orElseThrow(), positions, Factor.Coupling.NONE, dual.monitor.resources());
        factor.analyse();
        if (factor.cost() == Double.POSITIVE_INFINITY) {
            return;
        }
        dual.monitor.countPass(factor.cost());
        factor.refresh(damping);
        factor.solve(delta);
        double[] moved = x.clone();

        dual.monitor.countPass(dual.passCost());
        if (oracle.shift(delta, moved) <= limit) {
            Vectors.copy(moved, x);
        }
    }

    /** Returns Ax, moved against λ by about its own size in each region. At the optimum it projects back onto Ax. */
    private static double[] pushedIntoRegions(Dual dual, Point point) {
        double[] lengths = point.lambda.clone();
        double[] sizes = point.ax.clone();
        dual.targets.joinWithinRegions(lengths);
        dual.targets.joinWithinRegions(sizes);
        double[] pushed = point.ax.clone();
        for (int j = 0; j < pushed.length; j++) {
            if (dual.targets.inRegion(j) && lengths[j] * dual.scales[j] > SLACK) {
                pushed[j] -= point.lambda[j] / lengths[j] * sizes[j];
            }
        }
        return pushed;
    }
}
