package dev.elpis.kernel.internal.spi;

import java.util.Optional;

/** The capability to use the Hessian ∇²ψ at the λ that the oracle evaluated last. */
public interface Curvature {
    /** Returns the cost of {@link #hessian}, in the unit of {@link Oracle#passCost}. */
    double hessianCost();

    /** Sets {@code out} to ∇²ψ·v, in one pass. */
    void hessianProduct(double[] v, double[] out);

    /** The same with the rounding of floats, if that is quicker. */
    default void roughProduct(double[] v, double[] out) {
        hessianProduct(v, out);
    }

    /**
     * Sets {@code out} to ∇²ψ. Row j becomes row {@code positions[j]}, or is left out if that is −1. Positions ascend.
     */
    void hessian(int[] positions, Triangle out);

    /** Returns the Hessian as a sum of sparse terms, if the oracle knows its entries. */
    default Optional<Terms> terms() {
        return Optional.empty();
    }
}
