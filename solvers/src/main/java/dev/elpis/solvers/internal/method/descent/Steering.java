package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.solvers.internal.dual.Dual;
import java.util.function.Consumer;

/** Keeps the policy informed, and asks the direction that it picks. */
final class Steering {

    /** If the barrier of the ranges allows less than this share of a step, the step was too bold. */
    private static final double BLOCKED = 0.3;

    /** A search for α that takes more steps than this is judged like any other slow progress. */
    private static final int MAX_FORCED = 20;

    /** The same holds under limits on the margins, if the line search took less than this share. */
    private static final double OVERSHOT = 0.1;

    /** A Newton step is found anew at most this often, without the limits that block it. */
    private static final int MAX_BLOCKED = 3;

    private final Dual dual;

    private final SmoothDual function;
    private final Factor factor;
    private final Damping damping = new Damping();
    private final Policy.Situation situation = new Policy.Situation();
    private final QuasiNewton memory;
    private final Direction scaling;
    private final Direction diagonal;
    private final IterativeDirection iterative;
    private final FactoredDirection factored;
    private double began;
    private int forcedSteps;

    /** {@code stalled} says that cheap steps have been tried in vain. */
    Steering(SmoothDual function, boolean stalled, boolean cautious, boolean warm) {
        dual = function.dual;
        this.function = function;
        Curvature curvature = dual.oracle.curvature().orElseThrow();
        factor = Kernels.factor(curvature, function.positions, function.regions.jacobian, dual.monitor.resources());
        memory = new QuasiNewton(dual.vectors(), dual.rows(), function.exact);
        diagonal = new DiagonalDirection(function, memory);
        boolean newtonFirst = Policy.isCheap(factor.cost(), dual.passCost());
        Direction balancing = newtonFirst ? null : ScalingDirection.ifPossible(function);
        scaling = balancing == null ? diagonal : balancing;
        situation.kind = balancing == null ? Policy.Kind.DIAGONAL : Policy.Kind.SCALING;
        Factor cheap = Kernels.incompleteFactor(curvature, function.positions, dual.monitor.resources());
        iterative = new IterativeDirection(function, curvature, factor, cheap, damping);
        factored = new FactoredDirection(function, factor, memory, damping);
        situation.stalled = stalled;
        situation.warm = warm;
        if (cautious) {
            damping.beCautious();
        }
        situation.exact = function.exact;
        situation.allSoft = dual.isAllSoft();
    }

    private Direction current() {
        if (situation.kind != Policy.Kind.SCALING) {
            memory.reserve();
        }
        return switch (situation.kind) {
            case SCALING -> scaling;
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

    /** Lets the policy pick the next kind of direction. Returns whether it has just turned from L-BFGS to a factor. */
    boolean decide(Iterate at, double leastError) {
        Policy.Kind before = situation.kind;
        factor.reconsider();
        situation.passCost = dual.passCost();
        situation.factorCost = factor.cost();
        situation.spent = dual.monitor.work() - began;
        situation.error = leastError;
        situation.kind = choose(at);
        if (situation.steps % Policy.window(situation) == 0) {
            situation.windowError = leastError;
        }
        return before == Policy.Kind.DIAGONAL && situation.kind == Policy.Kind.FACTORED;
    }

    void propose(Iterate at, double[] out) {
        ask(at, out);
        if (situation.kind != Policy.Kind.SCALING && !function.limits.isEmpty()) {
            for (int round = 0; round < MAX_BLOCKED && function.limits.holdBlocked(at, out); round++) {
                function.linearise(at);
                ask(at, out);
            }
            function.limits.release(at, out);
        }
    }

    private void ask(Iterate at, double[] out) {
        while (!current().propose(at, out) && !dual.monitor.stopped()) {
            situation.gaveUp = true;
            situation.factorCost = factor.cost();
            situation.kind = choose(at);
            situation.gaveUp = false;
        }
    }

    /**
     * A factor is analysed only once its hopeful cost has won. The policy then chooses again, knowing the true cost.
     */
    private Policy.Kind choose(Iterate at) {
        Policy.Kind kind = Policy.choose(situation);
        if (kind == Policy.Kind.FACTORED && (situation.kind != kind || situation.gaveUp)) {
            double hoped = situation.factorCost;
            analyse(at);
            situation.gaveUp &= situation.kind != Policy.Kind.ITERATIVE || situation.factorCost <= 2 * hoped;
            return Policy.choose(situation);
        }
        return kind;
    }

    private void analyse(Iterate at) {
        dual.ensureAt(at.point);
        double work = factor.analyse();
        dual.monitor.countWork(work);
        if (work > 0) {
            // Whatever was factored before is gone.
            factored.restart();
        }
        situation.factorCost = factor.cost();
    }

    /** Learns from a line search, which could go no farther than {@code longest}. */
    void learn(Iterate from, Iterate to, double step, double longest) {
        situation.steps++;
        if (search() == Direction.Search.FORCED && forcedSteps++ < MAX_FORCED) {
            // A new α has raised the error, which says nothing about the rate of balancing.
            situation.steps = 0;
            began = dual.monitor.work();
        }
        if (step > 0 && (longest < BLOCKED || (!function.limits.isEmpty() && step < OVERSHOT))) {
            damping.tighten();
        } else {
            current().learn(from, to, step / Math.min(1, longest));
        }
    }

    /**
     * Returns what multiplies by the inverse of the Hessian plus a diagonal: a factor if the budget allows, else
     * conjugate gradients.
     */
    Consumer<double[]> inverse(Iterate at, double[] diagonal, double budget) {
        if (factor.cost() <= budget) {
            analyse(at);
        }
        Consumer<double[]> direct = factor.cost() <= budget ? factored.inverse(at, diagonal) : null;
        return direct != null && factor.cost() < Double.POSITIVE_INFINITY
                ? direct
                : iterative.inverse(at, diagonal, budget / dual.passCost());
    }

    Direction.Search search() {
        return current().search();
    }
}
