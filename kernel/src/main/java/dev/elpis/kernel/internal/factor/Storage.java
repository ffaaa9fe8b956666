package dev.elpis.kernel.internal.factor;

/** One way to store and factor the equations. It takes most of its memory at the first refresh. */
interface Storage {
    /** Returns the cost of a refresh, apart from forming the Hessian. */
    double cost();

    double solveCost();

    /** Returns the memory that it holds from the first refresh on. */
    double bytes();

    void refresh(double[] diagonal);

    void solve(double[] v);
}
