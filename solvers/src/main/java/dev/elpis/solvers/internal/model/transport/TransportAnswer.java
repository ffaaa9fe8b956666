package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Trips;

/**
 * The trips of a solve, and the figures that go with them.
 *
 * @param potentials the origins' λ and the destinations' μ, with xᵢⱼ = exp(λᵢ + μⱼ) times the pair's weight
 */
public record TransportAnswer(Trips trips, double[] potentials, double total, double alpha, double meanCost) {}
