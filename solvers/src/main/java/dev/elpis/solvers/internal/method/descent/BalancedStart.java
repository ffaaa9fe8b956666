package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;

/**
 * Brings margins near their targets by a few rounds of balancing. The barrier of ranges is sized by the point at which
 * it is entered, and it crawls from one whose margins are off by orders of magnitude. So does Newton's method.
 */
final class BalancedStart {
    private static final int MAX_ROUNDS = 4;

    private BalancedStart() {}

    /** Moves the point, which must be the one evaluated last, as long as that raises the dual. */
    static void improve(Dual dual, Scaling scaling, int[] positions, Iterate at) {
        double[] lambda = at.point.lambda;
        Balancer balancer = new Balancer(dual, scaling, j -> false, 0);
        double[] nearest = new double[lambda.length];
        double[] step = new double[lambda.length];
        double[] before = new double[lambda.length];
        for (int round = 0; round < MAX_ROUNDS && !dual.monitor.stopped(); round++) {
            double value = dual.targets.lowest(lambda) - at.point.psi;
            dual.targets.project(at.point.ax, nearest);
            for (int j = 0; j < balancer.wanted.length; j++) {
                boolean slack = lambda[j] == 0 && nearest[j] == at.point.ax[j];
                balancer.wanted[j] = slack || positions[j] < 0 || nearest[j] < 0 ? 0 : nearest[j] / dual.total;
            }
            balancer.plainStep(at.point, step);
            Vectors.copy(lambda, before);
            Vectors.add(1, step, lambda);
            dual.targets.admit(lambda);
            dual.evaluate(at.point, at.curvature);
            if (!(dual.targets.lowest(lambda) - at.point.psi > value)) {
                Vectors.copy(before, lambda);
                dual.evaluate(at.point, at.curvature);
                return;
            }
        }
    }
}
