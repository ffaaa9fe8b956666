package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.TeamVectors;
import java.util.Arrays;

/**
 * L-BFGS, preconditioned by the Hessian's diagonal. A step costs one pass.
 *
 * <p>With hard rows, each step finds the diagonal anew. Doing so only at every third step gained 4 % in the mean, and
 * took more passes.
 */
final class DiagonalDirection implements Direction {
    /** The least curvature that the diagonal is trusted with, as a multiple of the largest scaled error. */
    private static final double CURVATURE_FLOOR = 1e-4;

    /**
     * If all rows are soft, the preconditioner soon stops changing. After two such periods the diagonal, a third of a
     * pass, is found only once in each.
     */
    private static final int PERIOD = 8;

    private final SmoothDual function;
    private final QuasiNewton memory;
    private final double[] inverse;
    private final QuasiNewton.Preconditioner preconditioner = this::precondition;
    private final TeamVectors.Range invertRows = this::invertRows;
    /**
     * A soft row's largest curvature at the points that were the best so far. Noisy targets starve some rows, and a
     * preconditioner that followed them would take their multipliers so far that x collapses onto a few columns.
     */
    private final double[] steady;

    private double largest;
    private double least = Double.POSITIVE_INFINITY;
    private int steps;
    private boolean best;
    private boolean failed;

    DiagonalDirection(SmoothDual function, QuasiNewton memory) {
        this.function = function;
        this.memory = memory;
        inverse = new double[function.dual.rows()];
        steady = new double[inverse.length];
    }

    @Override
    public boolean propose(Iterate at, double[] out) {
        largest = function.largestError();
        steps++;
        best = largest < least;
        least = Math.min(least, largest);
        function.dual.vectors().sum(invertRows);
        function.dual.vectors().scale(memory.fit(inverse), inverse, inverse);
        memory.direction(function.gradient, preconditioner, out);
        return !failed;
    }

    /**
     * A row of zeros and ones that is off by g needs a step of about ln(1 + g/curvature), and not g/curvature. The
     * difference matters where x starts far too small.
     */
    static double invert(double curvature, double off) {
        return off < curvature ? 1 / (curvature + off / 2) : StrictMath.log1p(off / curvature) / off;
    }

    private double invertRows(int from, int to) {
        double[] scales = function.dual.scales;
        for (int j = from; j < to; j++) {
            double curvature = function.diagonal[j] + CURVATURE_FLOOR * largest * scales[j] * scales[j];
            if (function.dual.targets.weight(j) > 0) {
                steady[j] = best ? Math.max(steady[j], curvature) : steady[j];
                curvature = steady[j];
            }
            inverse[j] = function.positions[j] < 0 ? 0 : invert(curvature, Math.abs(function.gradient[j]) * scales[j]);
        }
        return 0;
    }

    private void precondition(double[] v) {
        for (int j = 0; j < v.length; j++) {
            v[j] *= inverse[j];
        }
    }

    @Override
    public void learn(Iterate from, Iterate to, double share) {
        failed = share == 0;
        if (!failed) {
            memory.learn(from, to);
        }
    }

    @Override
    public void restart() {
        least = Double.POSITIVE_INFINITY;
        steps = 0;
        Arrays.fill(steady, 0);
        memory.forget();
    }

    @Override
    public Search search() {
        return function.dual.isAllSoft() && steps > 2 * PERIOD && steps % PERIOD != 0
                ? Search.LOOSE_WITH_OLD_DIAGONAL
                : Search.LOOSE;
    }
}
