package dev.elpis.kernel.internal.spi.plan;

/** The cells of a plan. They are thread-safe. */
public interface Cells {
    double trips(int origin, int destination);

    /** Sets the first entries of {@code out} to the trips of the origin's own entries in its geometry. */
    void entries(int origin, double[] out);

    /** Returns the same trips, resting on none of the user's arrays. */
    Cells detached();
}
