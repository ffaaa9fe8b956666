package dev.elpis.solvers.internal.dual;

/** λ and what the oracle said there. */
public final class Point {
    public final double[] lambda;
    public final double[] ax;
    public double psi;

    public Point(double[] lambda) {
        this.lambda = lambda;
        ax = new double[lambda.length];
    }
}
