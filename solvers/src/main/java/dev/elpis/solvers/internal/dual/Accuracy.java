package dev.elpis.solvers.internal.dual;

/**
 * The bounds of a certificate. An absolute ε or ε_f that is not NaN replaces its half of the scaled tolerance.
 *
 * @param perTarget whether each target must also be met relative to its own size
 */
public record Accuracy(double tolerance, double eps, double epsF, boolean perTarget) {
    /** Methods aim this far inside the bounds, because forming x rounds anew and must not undo a certificate. */
    private static final double MARGIN = 0.999;

    public static Accuracy scaled(double tolerance) {
        return new Accuracy(tolerance, Double.NaN, Double.NaN, true);
    }

    /** Returns the accuracy of a stage that only has to come close. */
    public static Accuracy rough(double tolerance) {
        return new Accuracy(tolerance, Double.NaN, Double.POSITIVE_INFINITY, false);
    }

    public static Accuracy of(Settings settings) {
        return new Accuracy(settings.tolerance, settings.eps, settings.epsF, Double.isNaN(settings.eps));
    }

    public Accuracy withMargin() {
        return new Accuracy(MARGIN * tolerance, MARGIN * eps, MARGIN * epsF, perTarget);
    }

    /** Returns this accuracy with a share of its bounds on the misses. */
    public Accuracy tightened(double share) {
        return new Accuracy(share * tolerance, share * eps, epsF, perTarget);
    }

    /** Returns whether any bound is relative to the sizes of the targets, or to the answer's mass. */
    public boolean needsSizes() {
        return perTarget || Double.isNaN(epsF);
    }

    public boolean isRough() {
        return epsF == Double.POSITIVE_INFINITY;
    }
}
