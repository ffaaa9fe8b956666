package dev.elpis.solvers.internal.dual;

/** The bounds of a certificate. An absolute ε or ε_f that is not NaN replaces its half of the scaled tolerance. */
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
}
