package dev.elpis.solvers.internal.dual;

/** What counts as optimal: the scaled tolerance, except where an absolute ε or ε_f is not NaN. */
public record Accuracy(double tolerance, double eps, double epsF) {
    /** Methods aim this far inside the bounds, so that forming x, which rounds anew, does not undo a certificate. */
    private static final double MARGIN = 0.999;

    public static Accuracy scaled(double tolerance) {
        return new Accuracy(tolerance, Double.NaN, Double.NaN);
    }

    public static Accuracy of(Settings settings) {
        return new Accuracy(settings.tolerance(), settings.eps(), settings.epsF());
    }

    public Accuracy withMargin() {
        return new Accuracy(MARGIN * tolerance, MARGIN * eps, MARGIN * epsF);
    }

    /** Whether a change in Ax is within the bound on the residual. */
    public boolean admits(Dual dual, double[] change) {
        return Double.isNaN(eps) ? dual.scaledNorm(change) <= tolerance : Vectors.norm(change) <= eps;
    }

    /** The last term is what rounding leaves of the gap when the multipliers are large. */
    boolean admitsGap(Dual dual, double gap, double objective, double[] lambda) {
        if (!Double.isNaN(epsF)) {
            return gap <= epsF;
        }
        return gap <= tolerance * (10 * (dual.total + Math.abs(objective)) + dual.total * dual.dualNorm(lambda) / 100);
    }
}
