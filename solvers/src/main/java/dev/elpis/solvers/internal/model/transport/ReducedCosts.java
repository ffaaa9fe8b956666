package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;

/**
 * Costs less a constant for each zone: c′ᵢⱼ = (cᵢⱼ − uᵢ − vⱼ)/2^unit for the zones that have trips. Where a zone's
 * trips are fixed, its constant cannot change the plan.
 *
 * @param offsets the origins' u, and then the destinations' v
 * @param remainders what the offsets lack of the constants that were taken out
 * @param error a bound on what rounding has changed in any reduced cost, beyond its last bit
 */
record ReducedCosts(Geometry costs, double[] offsets, double[] remainders, int unit, double error) {}
