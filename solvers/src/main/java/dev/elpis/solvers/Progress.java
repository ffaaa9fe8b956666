package dev.elpis.solvers;

import dev.elpis.solvers.internal.engine.Run;

/** A solve as a listener sees it. The object is reused: read it during the call and do not keep it. */
public sealed interface Progress permits Run {
    /** Returns the iterations so far. */
    long iterations();

    /** Returns the passes over the matrix so far. */
    long passes();

    /** Returns the distance from the current Ax to the targets, in the user's units. */
    double residual();

    /**
     * Returns the dual function at the current λ, without any regularisation. It is a lower bound on f*, with two
     * exceptions. While {@link Method#AUTO} solves an easier problem first, it is that problem's. Where an inequality's
     * multiplier had the wrong sign, and so counts as 0, it is an estimate. It is NaN for a mean cost without a fixed
     * total.
     */
    double dualValue();

    /** Returns f(x) less the dual value, as {@link Result#gap} does. */
    double gap();

    /**
     * Returns a copy of the current λ, with the rows of {@link Result#duals}. Given to
     * {@link Options.Builder#warmStart}, it resumes the solve. For the paper's gradient methods it is the point u at
     * which the gradient is taken.
     */
    double[] duals();

    /** Returns the 2-norm of the current λ. */
    double lambdaNorm();

    /** Returns the seconds since the solve began. */
    double seconds();
}
