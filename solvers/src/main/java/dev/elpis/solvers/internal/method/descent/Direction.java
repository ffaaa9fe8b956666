package dev.elpis.solvers.internal.method.descent;

/** One way to choose where to step next. */
interface Direction {
    /**
     * Sets {@code out} to a downhill direction at the point that was linearised last. Returns false, to ask for another
     * way, if this one has stopped working.
     */
    boolean propose(Iterate at, double[] out);

    /** Learns from the line search, which took {@code share} of the first step that it tried. A failure is 0. */
    void learn(Iterate from, Iterate to, double share);

    /** Clears the history, because the objective has changed. */
    void restart();
}
