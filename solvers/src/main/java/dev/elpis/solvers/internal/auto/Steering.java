package dev.elpis.solvers.internal.auto;

import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Chooses each direction. It starts with quasi-Newton steps on the Hessian's diagonal, and turns to Newton's method
 * when that is cheap or progress is slow. A factorisation then serves as the quasi-Newton preconditioner until the
 * steps taken with it have cost a good part of a new one.
 *
 * <p>A function that changes at every step gets Newton steps throughout: by conjugate gradients, until one of those
 * costs more than a factorisation.
 */
final class Steering {
    /** Newton is used from the start if a step costs at most this many passes. */
    private static final double CHEAP_NEWTON = 6;

    /** How many factorisations Newton is expected to need. */
    private static final double NEWTON_STEPS = 5;

    private static final int WINDOW = 10;
    private static final int INVERSE_ITERATIONS = 3;

    /** A scaled curvature far below this counts as none. */
    private static final double FLAT = 1e-13;

    /** What a Newton step by conjugate gradients is taken to cost, in passes. */
    private static final double ITERATIVE_STEP = 200;

    /** About 0.1 ms, below which a factorisation is not worth saving. */
    private static final double NEGLIGIBLE_COST = 1e5;

    /** The shares of a factorisation's cost that are spent before the first one, and with each one. */
    private static final double TRIAL_SHARE = 0.3;

    private static final double STALE_SHARE = 0.5;
    private static final double SHORT_SOLVE = 15;

    /** Times the largest scaled error, the least curvature that the diagonal is trusted with. */
    private static final double CURVATURE_FLOOR = 1e-4;

    private static final double RELAXATION = 0.1;
    private static final double FIRST_DAMPING = 0.1;
    private static final double MIN_DAMPING = 1e-12;
    private static final double MAX_DAMPING = 1e4;

    private final SmoothDual function;
    private final Dual dual;
    private final QuasiNewton memory;
    private final double[] diagonal;
    private final double[] work;
    private final QuasiNewton.Preconditioner byDiagonal = this::applyInverseDiagonal;
    private @Nullable FactoredHessian factored;
    private @Nullable ConjugateGradients iterative;

    /** Times the largest scaled error, it is added to the scaled Hessian; steps are then about 1/damping at most. */
    private double damping = FIRST_DAMPING;

    private boolean fresh;
    private double staleAt;
    private double began;
    private int steps;
    private double windowError;

    Steering(SmoothDual function) {
        this.function = function;
        dual = function.dual;
        memory = new QuasiNewton(dual, function.exact);
        diagonal = new double[dual.rows()];
        work = new double[dual.rows()];
    }

    /** The function is another one from here on. */
    void restart() {
        memory.forget();
        staleAt = 0;
        began = dual.run.work();
        steps = 0;
        damping = Math.max(damping, FIRST_DAMPING / 10);
    }

    /** {@code at} must be the point judged last; {@code leastError} is the least so far, and {@code goal} the aim. */
    void direction(Iterate at, double leastError, double goal, double[] out) {
        if (factored == null && iterative == null && (!function.exact || newtonPays(leastError, goal))) {
            turnToNewton();
        }
        function.linearise(at, diagonal);
        double largest = 1e-20 * dual.total;
        for (int j = 0; j < out.length; j++) {
            largest = Math.max(largest, Math.abs(function.error[j]) / dual.scales[j]);
        }
        fresh = iterative != null || (factored != null && dual.run.work() >= staleAt);
        if (fresh) {
            dual.ensureAt(at.point);
            for (int j = 0; j < out.length; j++) {
                work[j] = damping * largest * dual.scales[j] * dual.scales[j];
            }
        }
        if (iterative != null) {
            double even = factorable() ? FactoredHessian.cost(function) / dual.passCost() : Double.POSITIVE_INFINITY;
            // Systems only get harder, so a solve that is long already gives way before it breaks even.
            double allowed = Math.min(even, SHORT_SOLVE + even / 10);
            if (iterative.solve(diagonal, work, allowed, out) || !factorable()) {
                return;
            }
            iterative = null;
            factored = new FactoredHessian(function);
        }
        if (factored == null) {
            invertDiagonal(largest);
        } else if (fresh) {
            refactor(factored);
        }
        memory.direction(function.gradient, factored == null ? byDiagonal : factored, out);
    }

    private void refactor(FactoredHessian hessian) {
        hessian.refresh(work);
        memory.forget();
        staleAt = cheap() || FactoredHessian.cost(function) < NEGLIGIBLE_COST || !function.exact
                ? 0
                : dual.run.work() + STALE_SHARE * FactoredHessian.cost(function);
    }

    /**
     * A row of zeros and ones that is off by g needs a step of about ln(1 + g/curvature), and not g/curvature: the
     * difference matters where x starts far too small.
     */
    private void invertDiagonal(double largest) {
        for (int j = 0; j < work.length; j++) {
            double off = Math.abs(function.gradient[j]) * dual.scales[j];
            double curvature = diagonal[j] + CURVATURE_FLOOR * largest * dual.scales[j] * dual.scales[j];
            double inverse = off < curvature ? 1 / (curvature + off / 2) : StrictMath.log1p(off / curvature) / off;
            work[j] = function.rows.positions[j] < 0 ? 0 : inverse;
        }
        Vectors.scale(memory.fit(work), work, work);
    }

    private void applyInverseDiagonal(double[] v) {
        for (int j = 0; j < v.length; j++) {
            v[j] *= work[j];
        }
    }

    private boolean factorable() {
        return function.rows.count <= FactoredHessian.MAX_ROWS;
    }

    private boolean cheap() {
        return factorable() && FactoredHessian.cost(function) <= CHEAP_NEWTON * dual.passCost();
    }

    /** Compares Newton's cost with what the rate of the last window would need, once enough is spent to know. */
    private boolean newtonPays(double error, double goal) {
        if (steps % WINDOW != 0) {
            return false;
        }
        double gain = StrictMath.log(windowError / error);
        windowError = error;
        if (steps == 0) {
            return cheap();
        }
        double step = factorable() ? FactoredHessian.cost(function) : ITERATIVE_STEP * dual.passCost();
        double spent = dual.run.work() - began;
        double left = spent / steps * WINDOW * StrictMath.log(error / goal);
        return spent >= TRIAL_SHARE * step && (left > gain * NEWTON_STEPS * step || spent > 2 * NEWTON_STEPS * step);
    }

    private void turnToNewton() {
        dual.prepareForHessians();
        boolean small = FactoredHessian.cost(function) < NEGLIGIBLE_COST;
        if (factorable() && (function.exact || cheap() || small)) {
            factored = new FactoredHessian(function);
        } else {
            iterative = new ConjugateGradients(function);
        }
        staleAt = 0;
    }

    /**
     * Sets {@code out} to the part of the downhill direction along which the Hessian is flat, by inverse iteration at a
     * point that was just evaluated. Returns false if the Hessian cannot be factored.
     */
    boolean flatDescent(Iterate at, double[] out) {
        if (factorable() && factored == null) {
            turnToNewton();
        }
        if (factored == null) {
            return false;
        }
        dual.ensureAt(at.point);
        for (int j = 0; j < out.length; j++) {
            work[j] = FLAT * dual.total * dual.scales[j] * dual.scales[j];
        }
        factored.refresh(work);
        staleAt = 0;
        Vectors.scale(-1, at.gradient, out);
        for (int round = 0; round < INVERSE_ITERATIONS; round++) {
            for (int j = 0; j < out.length && round > 0; j++) {
                out[j] *= work[j];
            }
            factored.apply(out);
        }
        return true;
    }

    /** Learns from the line search, which took {@code share} of the first step that it tried; 0 if it failed. */
    void learn(Iterate from, Iterate to, double share) {
        steps++;
        if (share == 0) {
            memory.forget();
            staleAt = 0;
            if (factored == null && iterative == null) {
                turnToNewton();
            }
        } else if (function.exact) {
            memory.learn(from, to);
        }
        if (!fresh) {
            return;
        }
        double factor = share >= 1 ? RELAXATION / share : share > 0 ? 2 / share : 100;
        damping = Math.max(MIN_DAMPING, Math.min(MAX_DAMPING, damping * factor));
    }
}
