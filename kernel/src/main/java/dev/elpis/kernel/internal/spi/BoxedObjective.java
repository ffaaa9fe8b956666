package dev.elpis.kernel.internal.spi;

import java.util.Optional;

/** A separable, strongly convex objective with a lower and an upper bound on each x. The arrays are read-only. */
public abstract class BoxedObjective {
    public final double[] lower;
    public final double[] upper;

    protected BoxedObjective(double[] lower, double[] upper) {
        this.lower = lower;
        this.upper = upper;
    }

    /**
     * For the n columns from {@code first} on, sets x to the maximiser of zx − f(x) within the bounds and {@code slope}
     * to dx/dz, and returns the sum of the maxima. May spoil z.
     */
    public abstract double respond(int first, int n, double[] z, double[] x, double[] slope);

    /** Writes the terms of f for n columns from {@code first} on. They mean nothing for an x outside its bounds. */
    public abstract void values(int first, int n, double[] x, double[] out);

    public Optional<Tempering> tempering() {
        return Optional.empty();
    }

    /** Returns this objective with other upper bounds, provided that a z of −1,600 always puts x at its lower bound. */
    public Optional<BoxedObjective> withUpper(double[] otherUpper) {
        return Optional.empty();
    }
}
