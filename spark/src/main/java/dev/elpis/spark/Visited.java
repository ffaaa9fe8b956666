package dev.elpis.spark;

/** Is told of the points that a cluster has evaluated, since a solve may be broken off in the middle of a pass. */
interface Visited {
    Visited NOBODY = (lambda, ax, value) -> {};

    /**
     * On a simplex, Ax is for a total of 1, and the value is ln Z for the prior divided by its largest entry. Otherwise
     * the value is ψ.
     */
    void at(double[] lambda, double[] ax, double value);
}
