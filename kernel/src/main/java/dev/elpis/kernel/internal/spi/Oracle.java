package dev.elpis.kernel.internal.spi;

import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * All that a method knows of a problem's columns. For an objective f on a domain X, an oracle evaluates the convex
 * function ψ(λ) = max over X of ⟨λ,Ax⟩ − f(x), whose gradient is Ax(λ). On the unit simplex, ψ is ln Z.
 *
 * <p>Only vectors over rows cross this interface. Whatever else an oracle can do is a capability that it has or lacks:
 * it implements the interface, or else it wraps another oracle and overrides the method that hands the capability out.
 * An oracle is not thread-safe.
 */
public interface Oracle {
    int rows();

    /** Returns ψ(λ) in one pass. It fills Ax(λ) and, if asked, the Hessian's diagonal or an upper bound on it. */
    double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal);

    /** Returns the maximum of ⟨y,Ax⟩ over the domain, or more, in one pass. The λ last evaluated stays current. */
    double support(double[] y);

    /** Returns a bound on that maximum which holds in exact arithmetic. It may cost as much as ten passes. */
    double exactSupport(double[] y);

    /**
     * Sets out[j] to Σᵢ |aⱼᵢ − centres[j]|·|xᵢ| at the λ last evaluated, or to a lower bound on it, and returns Σ|xᵢ|.
     * It takes at most one pass.
     */
    double sizes(double[] centres, double[] out);

    /** Describes the rows, in at most one pass. */
    RowProfile profile();

    /** Returns the cost of a pass, in visits to a sparse entry. A visit takes about a nanosecond. */
    double passCost();

    /** Returns ψ(0) if that takes no pass over the matrix, and otherwise NaN. */
    default double valueAtZero() {
        return Double.NaN;
    }

    /** Returns false if the oracle knows its targets, and some x meets them all. */
    default boolean mayClash() {
        return true;
    }

    default Optional<Curvature> curvature() {
        return this instanceof Curvature own ? Optional.of(own) : Optional.empty();
    }

    default Optional<Tempering> tempering() {
        return this instanceof Tempering own ? Optional.of(own) : Optional.empty();
    }

    default Optional<Restriction> restriction() {
        return this instanceof Restriction own ? Optional.of(own) : Optional.empty();
    }

    default Optional<Scaling> scaling() {
        return this instanceof Scaling own ? Optional.of(own) : Optional.empty();
    }

    default Optional<NewtonStep> newtonStep() {
        return Optional.empty();
    }

    default Optional<Approximation> approximation() {
        return this instanceof Approximation own ? Optional.of(own) : Optional.empty();
    }

    default Optional<Smoothness> smoothness() {
        return this instanceof Smoothness own ? Optional.of(own) : Optional.empty();
    }

    /** The capability to leave out columns whose x is known to be 0. */
    interface Restriction {
        /** Keeps only the columns with [Aᵀd]ᵢ ≥ level, in one pass. */
        Face restrict(double[] direction, double level);

        /**
         * An oracle on fewer columns.
         *
         * @param gap the least amount by which a dropped column missed the level, or +∞ if none was dropped
         * @param empty whether no column is left
         * @param lead gives, for a vector y, how far [Aᵀy]ᵢ of the dropped columns must fall at most for them not to
         *     matter
         */
        record Face(Oracle oracle, double gap, boolean empty, ToDoubleFunction<double[]> lead) {}
    }
}
