package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.solvers.internal.dual.Dual;

/** Keeps the policy informed, and asks the direction that it picks. */
final class Steering {
    private final Dual dual;
    private final Curvature curvature;
    private final Factor factor;
    private final Damping damping = new Damping();
    private final Policy.Situation situation = new Policy.Situation();
    private final DiagonalDirection diagonal;
    private final IterativeDirection iterative;
    private final FactoredDirection factored;
    private double began;

    Steering(SmoothDual function) {
        dual = function.dual;
        curvature = dual.oracle.curvature().orElseThrow();
        factor = Kernels.factor(curvature, function.positions, dual.monitor.team(), dual.monitor::stopped);
        QuasiNewton memory = new QuasiNewton(dual.rows(), function.exact);
        diagonal = new DiagonalDirection(function, memory);
        iterative = new IterativeDirection(function, curvature, factor, damping);
        factored = new FactoredDirection(function, factor, memory, damping);
        situation.exact = function.exact;
    }

    private Direction current() {
        return switch (situation.kind) {
            case DIAGONAL -> diagonal;
            case ITERATIVE -> iterative;
            case FACTORED -> factored;
        };
    }

    /** Starts on another function, with the error to reach on it. */
    void restart(double goal) {
        current().restart();
        damping.restart();
        began = dual.monitor.work();
        situation.steps = 0;
        situation.goal = goal;
    }

    void propose(Iterate at, double leastError, double[] out) {
        situation.passCost = dual.passCost();
        situation.factorCost = factor.cost();
        situation.spent = dual.monitor.work() - began;
        situation.error = leastError;
        do {
            turnTo(Policy.choose(situation));
            situation.gaveUp = !current().propose(at, out);
        } while (situation.gaveUp);
        if (situation.steps % Policy.WINDOW == 0) {
            situation.windowError = leastError;
        }
    }

    private void turnTo(Policy.Kind kind) {
        if (kind != situation.kind && curvature.makeRoom()) {
            dual.forgetPoint();
        }
        situation.kind = kind;
    }

    void learn(Iterate from, Iterate to, double share) {
        situation.steps++;
        current().learn(from, to, share);
    }

    /** Finds a downhill direction along which the Hessian is flat. Returns false if the Hessian cannot be factored. */
    boolean flatDescent(Iterate at, double[] out) {
        if (factor.cost() == Double.POSITIVE_INFINITY) {
            return false;
        }
        turnTo(Policy.Kind.FACTORED);
        factored.flatDescent(at, out);
        return true;
    }

    boolean tookNewtonStep() {
        return situation.kind != Policy.Kind.DIAGONAL;
    }
}
