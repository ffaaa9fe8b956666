package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Scalings;

/** The scalings at which a kernel's weights were stored, and the way from their μ⁰ to another μ. */
final class Anchor {
    /** This far from the anchor, the weights that were dropped or have underflowed are still negligible. */
    static final double REACH = 16;

    final Scalings at;

    /** μ − μ⁰ less a common shift, and its exponential. */
    final double[] moves;

    final double[] scalings;
    double shift;

    private final double[] demand;

    Anchor(OriginSweep sweep) {
        demand = sweep.demand;
        at = new Scalings(sweep.costs.origins(), sweep.destinations);
        at.factor = Double.NaN;
        moves = new double[sweep.destinations];
        scalings = new double[sweep.destinations];
    }

    /** Finds the shift that brings μ nearest, and returns the largest move that is left. */
    double measure(double[] mu) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int j = 0; j < moves.length; j++) {
            if (demand[j] > 0) {
                moves[j] = mu[j] - at.mu[j];
                low = moves[j] >= low ? low : moves[j];
                high = moves[j] <= high ? high : moves[j];
            }
        }
        shift = (low + high) / 2;
        return (high - low) / 2;
    }

    /** Finds the moves and the scalings of the μ last measured. */
    void scale() {
        for (int j = 0; j < moves.length; j++) {
            moves[j] = demand[j] > 0 ? moves[j] - shift : 0;
        }
        Simd.get().exp(moves, 0, moves.length, 0, scalings);
    }
}
