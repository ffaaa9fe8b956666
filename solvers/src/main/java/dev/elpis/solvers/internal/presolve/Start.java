package dev.elpis.solvers.internal.presolve;

import dev.elpis.solvers.internal.dual.Dual;
import java.util.function.UnaryOperator;

/**
 * Where a solve begins. A warm start is judged on the dual that presolve has left, so that the method can use the pass
 * that this takes.
 */
public interface Start {
    /** Multipliers, and whether they know nothing of the answer, so that the prior may first be flattened. */
    record At(double[] lambda, boolean cold) implements Start {
        @Override
        public At on(Dual dual, UnaryOperator<double[]> restate) {
            return new At(restate.apply(lambda), cold);
        }

        public Continuation stages(Dual dual) {
            return cold ? Continuation.forAuto(dual) : Continuation.NONE;
        }
    }

    /** Returns the start for a dual, whose multipliers {@code restate} makes of the stated ones. */
    At on(Dual dual, UnaryOperator<double[]> restate);
}
