package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.verify.Proof;
import org.jspecify.annotations.Nullable;

/** The loop of the default method. It minimises the smooth dual until one of its parts ends the solve. */
public final class Descent {
    /** The growth in starvation at which the progress of L-BFGS is not worth keeping. */
    private static final double STARVED = 1e10;

    /** How boldly to step. */
    public enum Steps {
        /** Cheap steps come first. */
        USUAL,
        /** The same with the ranges by projection, for as long as that goes well. See {@link #mayProject}. */
        PROJECTED,
        /** Newton's method from the start. */
        NEWTON,
        /** Newton's method, with a damping that falls slowly. */
        CAUTIOUS
    }

    private final Dual dual;
    private final Steps steps;
    private final boolean warm;
    private final SmoothDual function;

    private final LineSearch lineSearch;
    private final RowScales scales;

    private final double[] direction;
    private @Nullable Steering steering;
    private Iterate current;
    private Iterate trial;

    /** Whether the targets are the user's own, rather than consistent ones near them. */
    private boolean stated = true;

    /**
     * Only the multipliers of rows whose position is not −1 may move. {@code warm} says that the start is near the
     * answer.
     */
    public Descent(Dual dual, int[] positions, Steps steps, boolean warm) {
        this.warm = warm;
        this.dual = dual;
        this.steps = steps;
        function = new SmoothDual(dual, positions, steps == Steps.PROJECTED);

        lineSearch = new LineSearch(function);
        scales = new RowScales(dual);

        direction = new double[dual.rows()];
        current = new Iterate(dual.rows());
        trial = new Iterate(dual.rows());
    }

    /**
     * Returns whether a dual has ranges that would otherwise get a barrier, which must be lowered all the way even from
     * a start that is nearly right.
     */
    public static boolean mayProject(Dual dual) {
        return dual.targets.regions().isEmpty()
                && !ProjectedRanges.areOfPlan(dual)
                && Indices.first(dual.rows(), j -> dual.targets.isInterval(j) && !dual.targets.isFree(j)) >= 0;
    }

    /**
     * It is made after the first evaluation, since only then does an oracle know what its passes and its Hessian cost.
     */
    private Steering steering() {
        if (steering == null) {
            steering = new Steering(
                    function, steps == Steps.NEWTON || steps == Steps.CAUTIOUS, steps == Steps.CAUTIOUS, warm);
        }
        return steering;
    }

    public Attempt solve(double[] start, Accuracy accuracy) {
        Vectors.copy(start, current.point.lambda);
        function.begin(current);
        steering().restart(accuracy.tolerance());
        Termination termination = new Termination(function, accuracy, start);
        ProofSearch proofs = new ProofSearch(function, termination);
        Reconciler reconciler = new Reconciler(function, steering(), accuracy, this::solveMoved);
        double starvedAtStart = 1;
        for (int k = 0; ; k++) {
            Attempt converged = termination.converged(current);
            if (converged != null) {
                return converged;
            }
            if (steps == Steps.PROJECTED && termination.isSlow()) {
                return termination.end(Stop.NO_PROGRESS, null);
            }
            // Multipliers are measured by the scales, so those must be right before they are taken to have run away.
            boolean rescaled = scales.adapt(current, function.error);
            Stop stall = termination.stall();
            Proof proof = proofs.seek(current, direction, stall != null);
            if (proof == null
                    && stated
                    && termination.suggestsClash()
                    && reconciler.isDue()
                    && dual.monitor.limit() == null) {
                Attempt reconciled = reconciler.search(termination.best());
                if (reconciled != null) {
                    return reconciled;
                }
                function.judge(current);
            }
            Stop stop = proof != null ? Stop.REFUTED : stall != null ? stall : dual.monitor.limit();
            if (stop != null) {
                return termination.end(stop, proof == null && stall != null ? proofs.marginal() : proof);
            }
            if (rescaled) {
                termination.rescaled();
                function.regions.resetSigma(current, Math.min(1, dual.scaledNorm(function.error)));
            }
            if (termination.isIdle()) {
                function.absorbRounding(current);
            }
            if (k == 0) {
                function.enterBarrier(current);
            }
            function.linearise(current);
            if (k == 0) {
                starvedAtStart = function.starvation();
            }
            if (steering().decide(current, termination.leastError())
                    && function.starvation() > STARVED * starvedAtStart) {
                returnTo(start, termination);
            }
            step(termination);
        }
    }

    private Attempt solveMoved(TargetSet consistent, double[] leeway, double[] start, Accuracy accuracy) {
        Descent inner = new Descent(dual.with(consistent), function.positions, Steps.USUAL, false);
        inner.stated = false;
        Vectors.copy(leeway, inner.dual.goal.leeway());
        return inner.solve(start, accuracy);
    }

    /**
     * L-BFGS can drive rows of little mass far below their targets, which costs Newton's method more than a new start.
     */
    private void returnTo(double[] start, Termination termination) {
        Vectors.copy(start, current.point.lambda);
        function.evaluate(current, 0);
        function.judge(current);
        function.linearise(current);
        termination.rescaled();
    }

    private void step(Termination termination) {
        steering().propose(current, direction);
        double longest = function.follow(current, direction);
        double step = lineSearch.search(current, direction, longest, steering().search(), trial);
        steering().learn(current, trial, step, longest);
        function.ranges.accept(step);
        if (step > 0) {
            termination.stepped(current, trial, step * function.doubt(direction));
            Iterate left = current;
            current = trial;
            trial = left;
        }
        dual.monitor.countIteration();
    }
}
