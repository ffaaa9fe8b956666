package dev.elpis.solvers;

import java.util.Locale;

/** The methods. A solve refuses one whose guarantee does not cover the problem, and names one that does. */
public enum Method {
    /**
     * Presolve, then accelerated balancing or quasi-Newton steps, and damped Newton steps where they pay. It covers
     * every problem.
     */
    AUTO,
    /** The fast gradient method with δ = ε²/9Δ. Entropy without bounds on x. */
    THEOREM1,
    /** The fast gradient method with δ = ε²/(2ε_f + 4Rε), for a given R ≥ ‖λ‖. Entropy without bounds on x. */
    THEOREM2,
    /** Theorem 2, with R quadrupled until the certificate holds. Entropy without bounds on x. */
    RESTART,
    /** The fast gradient method without regularisation. It covers every problem. */
    FGM,
    /** Scales origins and destinations in turn. Transport with a given α. */
    BALANCING,
    /** Scales origins and destinations at once. Transport with a given α. */
    BALANCING_SIMULTANEOUS;

    /** Returns the name in lower case with hyphens, as on the command line. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
