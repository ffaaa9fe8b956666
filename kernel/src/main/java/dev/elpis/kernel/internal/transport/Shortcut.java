package dev.elpis.kernel.internal.transport;

import org.jspecify.annotations.Nullable;

/** A pass that knows more of the costs than their rows, and so needs no stored kernel matrix. It works at its oracle's μ and factor. */
interface Shortcut {
    /**
     * Fills in each origin's reference logit, sum of weights and mass, and the trips to each destination.
     *
     * @param allowed the relative error that the trips may have
     * @return the relative error that they have at most, or NaN if this pass does not suit the point
     */
    double pass(double allowed, double[] trips);

    /** Returns the mean cost at the last pass, or null if that takes a pass over the rows. */
    default @Nullable Double meanCost() {
        return null;
    }

    double passCost();
}
