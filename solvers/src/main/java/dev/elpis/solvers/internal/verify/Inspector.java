package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import java.util.stream.IntStream;

/** Checks a certificate at a method's points. It spends a pass on the targets' sizes only when they may decide. */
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
        known = new Point(Arena.doubles(dual.rows()));
    }

    /** Tells the listener the residual at a point. Without a listener it is not measured. */
    public void report(Point point) {
        if (dual.monitor.settings().listener != null) {
            dual.monitor.report(certificate.measure(point));
        }
    }

    public boolean certifies(Point point) {
        if (!certificate.holdsInNorm(point, accuracy) || (accuracy.perTarget() && !meetsEachTarget(point))) {
            return false;
        }
        if (accuracy.isRough() || dual.mayEndAt(point, accuracy)) {
            return true;
        }
        dual.ensureExactlyAt(point);
        return certificate.holds(point, known, accuracy);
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

    /** Returns the miss that each row is allowed by the sizes at a point. It may take a pass. */
    public double[] allowances(Point point) {
        dual.measureSizes(point);
        Certificate own = new Certificate(dual.goal);
        own.holds(point, point, accuracy);
        return IntStream.range(0, dual.rows())
                .mapToDouble(j -> accuracy.perTarget() ? own.rule().allowed(j) : accuracy.eps())
                .toArray();
    }

    /** Returns whether any sizes have been measured. */
    public boolean knowsSizes() {
        return known.sized;
    }

    /** Returns the largest ratio of an error to the miss that its row should reach, or 0 while no sizes are known. */
    public double worstShare(double[] errors) {
        double worst = 0;
        for (int j = 0; j < errors.length && known.sized; j++) {
            worst = errors[j] == 0
                    ? worst
                    : Math.max(worst, Math.abs(errors[j]) / certificate.rule().aim(j));
        }
        return worst;
    }
}
