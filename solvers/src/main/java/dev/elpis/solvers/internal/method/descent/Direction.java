package dev.elpis.solvers.internal.method.descent;

/** One way to choose where to step next. */
interface Direction {
    /** How hard the line search should work on a direction. */
    enum Search {
        /** The whole step is taken, even if it goes uphill. */
        FORCED,
        /** The whole step is taken if it goes downhill, and otherwise none. */
        ONCE,
        /** Any step will do that gains enough. */
        LOOSE,
        /** The same, and the Hessian's diagonal is not found anew. */
        LOOSE_WITH_OLD_DIAGONAL,
        /** A step that overshoots is cut back to near the minimum. */
        CLOSE
    }

    /** Returns the search for the direction that was proposed last. */
    default Search search() {
        return Search.CLOSE;
    }

    /**
     * Sets {@code out} to a downhill direction at the point that was linearised last. Returns false, to ask for another
     * way, if this one has stopped working.
     */
    boolean propose(Iterate at, double[] out);

    /** Learns from the line search, which took {@code share} of the first step that it tried. A failure is 0. */
    void learn(Iterate from, Iterate to, double share);

    /** Clears any history, because the objective has changed. */
    default void restart() {}
}
