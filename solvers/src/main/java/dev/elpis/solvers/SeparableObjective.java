package dev.elpis.solvers;

/**
 * A user's own objective Σ fᵢ(xᵢ), with every fᵢ strongly convex within the bounds on x.
 *
 * <p>Its methods are called from several threads at once, for every column in every pass, so they should be pure and
 * allocate nothing. The certificate is only as true as they agree with each other.
 */
public interface SeparableObjective {
    /** Returns fᵢ(x), for an x within the bounds. */
    double value(int column, double x);

    /** Returns the x with fᵢ′(x) = slope, or an infinity on the proper side if there is none. The solver clips it. */
    double inverseDerivative(int column, double slope);

    /** Returns fᵢ″(x), which is positive, for an x within the bounds. */
    double secondDerivative(int column, double x);
}
