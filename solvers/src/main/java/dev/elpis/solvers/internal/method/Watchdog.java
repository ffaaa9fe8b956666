package dev.elpis.solvers.internal.method;

import dev.elpis.kernel.internal.util.Vectors;

/** Keeps the λ with the least error, and counts the iterations since the error or the value last fell. */
public final class Watchdog {
    /** An error counts as progress once it is below this share of the last one that did. */
    private static final double GAIN = 0.99;

    private final double[] best;
    private double leastError = Double.POSITIVE_INFINITY;
    private double errorMark = Double.POSITIVE_INFINITY;
    private double valueMark = Double.POSITIVE_INFINITY;
    private int idle;
    private int stuck;
    private double halfMark = Double.POSITIVE_INFINITY;
    private int sinceHalved;

    public Watchdog(double[] start) {
        best = start.clone();
    }

    /** Forgets the errors so far, because later ones are measured in other units. */
    public void reset() {
        leastError = Double.POSITIVE_INFINITY;
        errorMark = Double.POSITIVE_INFINITY;
        halfMark = Double.POSITIVE_INFINITY;
    }

    /** {@code value} is being minimised, and is uncertain by {@code noise}. */
    public void observe(double[] lambda, double error, double value, double noise) {
        if (error < leastError) {
            leastError = error;
            Vectors.copy(lambda, best);
        }
        idle++;
        stuck++;
        sinceHalved++;
        if (error < GAIN * errorMark) {
            errorMark = error;
            idle = 0;
            stuck = 0;
        }
        if (error < halfMark / 2) {
            halfMark = error;
            sinceHalved = 0;
        }
        if (value < valueMark - noise) {
            valueMark = value;
            idle = 0;
        }
    }

    public double[] best() {
        return best;
    }

    public double leastError() {
        return leastError;
    }

    public int idle() {
        return idle;
    }

    /** Returns the iterations since the error last fell, whatever the value did. */
    public int stuck() {
        return stuck;
    }

    public int sinceHalved() {
        return sinceHalved;
    }
}
