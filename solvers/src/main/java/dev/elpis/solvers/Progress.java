package dev.elpis.solvers;

import dev.elpis.solvers.internal.engine.Run;

/** A solve as a listener sees it. The object is reused: read it during the call and do not keep it. */
public sealed interface Progress permits Run {
    /** Returns the iterations so far. */
    long iterations();

    /** Returns the passes over the matrix so far. */
    long passes();

    /** Returns the distance from the current Ax to the targets, in the user's units. */
    double residual();

    /** Returns the seconds since the solve began. */
    double seconds();
}
