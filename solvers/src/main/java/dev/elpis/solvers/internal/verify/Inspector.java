package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;

/**
 * Tells a method when to stop. It aims at two norms, which cost nothing to check, and only then spends a pass on the
 * targets' sizes to check the certificate. An aim may be stricter than the certificate, and never replaces it.
 */
public final class Inspector {
    /** Sizes that have refused a point are trusted for this many checks before they are measured again. */
    private static final int TRUSTED_CHECKS = 8;

    /** What the rule for a single target costs, in entries of a dot product. */
    private static final int EFFORT = 16;

    public final Certificate certificate;
    private final Dual dual;
    private final Accuracy accuracy;

    /** The sizes that were measured last. */
    private final Point known;

    private int age;

    public Inspector(Dual dual, Accuracy accuracy) {
        this.dual = dual;
        this.accuracy = accuracy;
        certificate = new Certificate(
                dual.goal,
                dual.rows() < TeamVectors.MIN_SHARED / EFFORT
                        ? null
                        : new TeamVectors(dual.monitor.team(), dual.rows(), EFFORT));
        known = new Point(new double[dual.rows()]);
    }

    /** Tells the listener the residual at a point. Without a listener it is not measured. */
    public void report(Point point) {
        if (dual.monitor.settings().listener != null) {
            certificate.measure(point);
            dual.report(point, certificate.miss());
        }
    }

    public boolean certifies(Point point) {
        if (!reachesAims(point) || (accuracy.needsSizes() && !meetsEachTarget(point))) {
            return false;
        }
        if (accuracy.isRough() || dual.mayEndAt(point, accuracy)) {
            return true;
        }
        dual.ensureExactlyAt(point);
        return reachesAims(point) && (!accuracy.needsSizes() || certificate.holds(point, known, accuracy));
    }

    private boolean reachesAims(Point point) {
        certificate.measure(point);
        return admits(certificate.miss()) && certificate.isFinite(point) && certificate.gap(point) <= gapAim(point);
    }

    /** Returns whether a change in Ax is within the aim for the residual. */
    public boolean admits(double[] change) {
        return Double.isNaN(accuracy.eps())
                ? dual.goal.residualNorm(change, dual.total) <= accuracy.tolerance()
                : Vectors.norm(change) <= accuracy.eps();
    }

    /** Returns whether the gap is within its aim on the negative side too, so that f(x) is not far below f*. */
    public boolean isTight(Point point) {
        return -certificate.gap(point) <= gapAim(point);
    }

    /** The last term is what rounding leaves of the gap when the multipliers are large. */
    private double gapAim(Point point) {
        double size = dual.total + Math.abs(certificate.objective(point));
        double rounding = dual.total * Goal.dualNorm(point.lambda, dual.goal.scales()) / 100;
        return Double.isNaN(accuracy.epsF())
                ? Allowances.gap(accuracy.tolerance(), size) + accuracy.tolerance() * rounding
                : accuracy.epsF();
    }

    private boolean meetsEachTarget(Point point) {
        return !(known.sized && age++ < TRUSTED_CHECKS && !certificate.holds(point, known, accuracy))
                && holdsWithFreshSizes(point);
    }

    private boolean holdsWithFreshSizes(Point point) {
        dual.measureSizes(point);
        Vectors.copy(point.sizes, known.sizes);
        known.mass = point.mass;
        known.sized = true;
        age = 0;
        return certificate.holds(point, point, accuracy);
    }

    /**
     * The misses that are allowed at a point.
     *
     * @param rows that of each row
     * @param mass what the residual is relative to
     */
    public record Allowed(double[] rows, double mass) {}

    /** Returns what the sizes at a point allow. It may take a pass. */
    public Allowed allowances(Point point) {
        dual.measureSizes(point);
        Certificate own = new Certificate(dual.goal);
        own.holds(point, point, accuracy);
        return new Allowed(
                Vectors.of(dual.rows(), j -> own.allowed(j, accuracy)), Math.min(dual.total, own.massOfNorm()));
    }

    /** Returns whether single targets count, and their sizes have been measured. */
    public boolean knowsSizes() {
        return known.sized && accuracy.perTarget();
    }

    /** Returns the largest ratio of an error to the miss that its row should reach, or 0 while no sizes are known. */
    public double worstShare(double[] errors) {
        double worst = 0;
        for (int j = 0; j < errors.length && knowsSizes(); j++) {
            worst = errors[j] == 0
                    ? worst
                    : Math.max(worst, Math.abs(errors[j]) / certificate.rule().aim(j));
        }
        return worst;
    }
}
