package dev.elpis.kernel.internal.spi.plan;

/**
 * The cost between two points. An arc is the way over the earth, in kilometres, between two points of the unit sphere.
 */
public enum Distance {
    SQUARES,
    ROOT,
    MAGNITUDES,
    ARC
}
