package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import java.util.function.Consumer;

/**
 * Damped Newton steps from a factor of the Hessian. A costly factor is not thrown away after one step: it preconditions
 * L-BFGS until the steps taken with it have cost a good part of a new one.
 */
final class FactoredDirection implements Direction {
    /** The share of a factor's cost that is spent on steps before the factor counts as stale. */
    private static final double STALE_SHARE = 0.25;

    private final SmoothDual function;
    private final Dual dual;
    private final Factor factor;
    private final QuasiNewton memory;
    private final Damping damping;
    private final double[] added;
    private final QuasiNewton.Preconditioner preconditioner = this::solve;
    private boolean fresh;
    private double staleAt;

    FactoredDirection(SmoothDual function, Factor factor, QuasiNewton memory, Damping damping) {
        this.function = function;
        this.factor = factor;
        this.memory = memory;
        this.damping = damping;
        dual = function.dual;
        added = new double[dual.rows()];
    }

    @Override
    public boolean propose(Iterate at, double[] out) {
        fresh = dual.monitor.work() >= staleAt;
        if (fresh) {
            damping.fill(function, added);
            refresh(at);
            boolean reuse = function.exact && !Policy.isCheap(factor.cost(), dual.passCost());
            staleAt = reuse && factor.cost() >= Policy.NEGLIGIBLE_COST
                    ? dual.monitor.work() + STALE_SHARE * factor.cost()
                    : 0;
        }
        if (factor.cost() == Double.POSITIVE_INFINITY) {
            // There was no room for the factor after all.
            restart();
            return false;
        }
        memory.direction(function.gradient, preconditioner, out);
        return true;
    }

    private void refresh(Iterate at) {
        dual.ensureAt(at.point);
        dual.monitor.countPass(factor.cost());
        Vectors.add(1, function.added, added);
        function.regions.jacobian.addDiagonalTo(added);
        factor.refresh(added);
        restart();
    }

    private void solve(double[] v) {
        dual.monitor.countWork(factor.solveCost());
        factor.solve(v);
    }

    /** Returns what multiplies by the inverse of the Hessian plus a diagonal, until the next step. */
    Consumer<double[]> inverse(Iterate at, double[] diagonal) {
        Vectors.copy(diagonal, added);
        refresh(at);
        return this::solve;
    }

    @Override
    public void learn(Iterate from, Iterate to, double share) {
        if (share == 0) {
            restart();
        } else {
            memory.learn(from, to);
        }
        if (fresh) {
            damping.learn(share);
        }
    }

    @Override
    public void restart() {
        memory.forget();
        staleAt = 0;
    }
}
