package dev.elpis.solvers;

/** The answer to a {@link Problem}. */
public final class Solution extends Answer {
    private final double[] x;

    Solution(Result figures, double[] x) {
        super(figures);
        this.x = x;
    }

    /** Returns a copy of x. */
    public double[] x() {
        return x.clone();
    }

    /** Returns one entry of x, without a copy of the rest. */
    public double x(int column) {
        return x[column];
    }
}
