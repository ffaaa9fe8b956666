package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.cholesky.Triangle;
import dev.elpis.kernel.internal.layout.RowProfile;
import org.jspecify.annotations.Nullable;

/**
 * All that a method knows of a problem's columns. For an objective f on a domain X it evaluates the convex function
 * ψ(λ) = max over X of ⟨λ,Ax⟩ − f(x), whose gradient is Ax(λ); on the unit simplex ψ is ln Z. Only vectors over rows
 * cross this interface. Not thread-safe.
 */
public interface Oracle {
    int rows();

    /** Returns ψ(λ) and fills Ax(λ) and, if given, the Hessian's diagonal or a bound on it. One pass. */
    double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal);

    /** Announces second-order passes: the oracle may free memory for them, and must then be evaluated again. */
    default void prepareForHessians() {}

    /** Sets {@code out} to ∇²ψ·v at the λ last evaluated. One pass; only if {@link #hessianCost} is finite. */
    default void hessianProduct(double[] v, double[] out) {
        throw new UnsupportedOperationException("this oracle has no Hessian");
    }

    /**
     * Sets {@code out} to ∇²ψ at the λ last evaluated. Row j becomes line {@code positions[j]}, or is left out if that
     * is −1; positions ascend. One pass; only if {@link #hessianCost} is finite.
     */
    default void hessian(int[] positions, Triangle out) {
        throw new UnsupportedOperationException("this oracle has no Hessian");
    }

    /** The maximum of ⟨y,Ax⟩ over the domain, or an upper bound on it. One pass; keeps the λ last evaluated. */
    double support(double[] y);

    /** At most one pass. */
    RowProfile profile();

    /** The cost of a pass, in visits to a sparse entry (about a nanosecond each). */
    double passCost();

    /** The cost of {@link #hessian}, in the same unit; +∞ if there is no second-order information. */
    default double hessianCost() {
        return Double.POSITIVE_INFINITY;
    }

    /** A Lipschitz constant of ∇ψ (Lemma 2), or +∞ if none is known. At most one pass. */
    default double lipschitz() {
        return Double.POSITIVE_INFINITY;
    }

    /** The largest value of f on the domain (Lemma 3), or +∞ if it is not known. */
    default double maxObjective() {
        return Double.POSITIVE_INFINITY;
    }

    /** The range of the finite log priors, or 0 if {@link #temper} does nothing. */
    default double priorSpread() {
        return 0;
    }

    /** Raises the prior to the power {@code theta}, in (0, 1], from now on. */
    default void temper(double theta) {}

    /** Keeps only the columns with [Aᵀd]ᵢ ≥ level; null if this oracle cannot. One pass. */
    default @Nullable Face restrict(double[] direction, double level) {
        return null;
    }

    /**
     * An oracle on fewer columns.
     *
     * @param gap the least amount by which a dropped column missed the level; +∞ if none was dropped
     */
    record Face(Oracle oracle, double gap, boolean empty) {}
}
