package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.spi.Oracle;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Applies the kernel exp(factor·cᵢⱼ) of a geometry, between scalings that are kept as logarithms. It is not
 * thread-safe.
 */
public interface GibbsKernel {
    /**
     * Makes both products of a round of balancing in one pass. From μ and the factor it finds each origin's sum of
     * weights, from that the origin's trips by its rule, and from those the trips to each destination.
     *
     * @param allowed the relative noise that the sums may have; 0 asks for full precision
     */
    void sweep(Scalings at, double allowed);

    /** Returns what to hand to a pass that several solves share, whose products the next sweep then uses; or null. */
    default @Nullable Object request(Scalings at) {
        return null;
    }

    /**
     * Sets each {@code out[k]} to P·in[k], or to Pᵀ·in[k], for the plan P of some scalings. The error is rounding,
     * relative to P·max|in[k]|.
     */
    void apply(Scalings at, boolean transposed, double[][] in, double[][] out);

    /**
     * Sets {@code out} to Pᵀ diag(firmness / P1) P·v with the rounding of floats. Returns false if it has no quick way
     * to that.
     */
    default boolean applyBothRoughly(Scalings at, IntToDoubleFunction firmness, double[] v, double[] out) {
        return false;
    }

    /** Returns Σ Pᵢⱼcᵢⱼ at the last sweep, in at most one pass. */
    double totalCost(Scalings at);

    /** Returns the cost of a sweep, in the unit of {@link Oracle#passCost}. */
    double sweepCost();

    /** Returns the cost of applying the kernel to one vector. */
    double applyCost();
}
