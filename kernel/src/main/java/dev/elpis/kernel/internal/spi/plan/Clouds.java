package dev.elpis.kernel.internal.spi.plan;

/**
 * The points that costs are computed from. The arrays are read-only.
 *
 * @param from the origins, a point an array
 * @param to the destinations, a coordinate an array
 */
public record Clouds(Distance form, double[][] from, double[][] to) {}
