package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;

/**
 * Brings margins with ranges near their targets by a few rounds of balancing. The barrier of the ranges is sized by the
 * point at which it is entered, and it crawls from one whose margins are off by orders of magnitude.
 */
final class BalancedStart {
    private static final int MAX_ROUNDS = 4;

    private BalancedStart() {}

    /** Moves the point, which must be the one evaluated last, as long as that raises the dual. */
    static void improve(Dual dual, Scaling scaling, int[] positions, Iterate at) {
        double[] lambda = at.point.lambda;
        double[] wanted = new double[lambda.length];
        double[] step = new double[lambda.length];
        double[] before = new double[lambda.length];
        for (int round = 0; round < MAX_ROUNDS && !dual.monitor.stopped(); round++) {
            double value = dual.targets.lowest(lambda) - at.point.psi;
            dual.targets.project(at.point.ax, wanted);
            for (int j = 0; j < wanted.length; j++) {
                boolean slack = lambda[j] == 0 && wanted[j] == at.point.ax[j];
                wanted[j] = slack || positions[j] < 0 || wanted[j] < 0 ? 0 : wanted[j] / dual.total;
            }
            dual.monitor.countWork(scaling.balanceCost());
            scaling.balance(wanted, step);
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
