package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.method.Watchdog;
import dev.elpis.solvers.internal.verify.Certificate;
import dev.elpis.solvers.internal.verify.Proof;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Decides when descent on one function has converged or has stalled, and remembers the best point. */
final class Termination {
    /** After this many iterations without any gain, the solve has stalled. */
    private static final int PATIENCE = 25;

    /** Lemma 1 admits a negative gap, but f(x) may then lie well below f*. So many iterations are spent on one. */
    private static final int POLISH = 20;

    /** Beyond this the logits have no digits left. */
    private static final double MAX_MULTIPLIER = 1e14;

    private final SmoothDual function;
    private final Dual dual;
    private final Accuracy accuracy;
    private final Certificate certificate;
    private final Watchdog watchdog;
    private final Point candidate;
    private final double maxMultiplier;

    /** The best certified λ whose gap or error was too large to stop at. */
    private final double[] kept;

    private double keptGap = Double.POSITIVE_INFINITY;
    private int polishLeft = Integer.MAX_VALUE;

    /** The sum of those changes in value that were more than rounding. */
    private double descended;

    Termination(SmoothDual function, Accuracy accuracy) {
        this.function = function;
        this.accuracy = accuracy;
        dual = function.dual;
        certificate = new Certificate(dual.goal);
        watchdog = new Watchdog(dual.rows());
        candidate = new Point(function.multipliers);
        maxMultiplier = MAX_MULTIPLIER * (1 + dual.priorSpread());
        kept = new double[dual.rows()];
    }

    /** Judges and reports a new point. Returns the end of the solve if the certificate is as good as it will get. */
    @Nullable
    Attempt converged(Iterate at) {
        double error = function.judge(at);
        Point certified = certify(at);
        dual.monitor.report(certificate.measure(at.point));
        if (certified != null && certificate.isTight(certified, accuracy)) {
            return Attempt.of(Stop.CONVERGED, certified);
        }
        // Ranges can hold the error above the tolerance at a point that is certified all the same.
        if (certified != null || (!function.exact && certificate.holds(at.point, accuracy))) {
            keep(certified != null ? certified : at.point);
        }
        watchdog.observe(function.multipliers, error, descended, 0);
        return polishLeft-- == 0 ? Attempt.at(Stop.CONVERGED, kept) : null;
    }

    /** Returns the point for which the certificate holds, if any. Multipliers that were cleaned up need their own pass. */
    private @Nullable Point certify(Iterate at) {
        if (!certificate.admits(function.error, accuracy)) {
            return null;
        }
        if (!Arrays.equals(function.multipliers, at.point.lambda)) {
            dual.evaluate(candidate, null);
            if (certificate.holds(candidate, accuracy)) {
                return candidate;
            }
        }
        return certificate.holds(at.point, accuracy) ? at.point : null;
    }

    private void keep(Point certified) {
        polishLeft = Math.min(polishLeft, POLISH);
        if (Math.abs(certificate.gap(certified)) < keptGap) {
            keptGap = Math.abs(certificate.gap(certified));
            Vectors.copy(certified.lambda, kept);
        }
    }

    void stepped(Iterate from, Iterate to) {
        descended += to.value < from.value - from.noise ? to.value - from.value : 0;
    }

    /** Returns why more steps are useless, or null if they may still help. */
    @Nullable
    Stop stall() {
        if (!(dual.goal.dualNorm(function.multipliers) < maxMultiplier)) {
            return Stop.RUNAWAY;
        }
        return watchdog.idle() > PATIENCE ? Stop.NO_PROGRESS : null;
    }

    /** Ends at the best point. A proof is passed on unless that point is certified. */
    Attempt end(Stop stop, @Nullable Proof proof) {
        if (stop != Stop.REFUTED && keptGap < Double.POSITIVE_INFINITY) {
            return Attempt.at(Stop.CONVERGED, kept);
        }
        return new Attempt(stop, new Point(watchdog.best()), proof == null ? null : proof.direction());
    }

    double leastError() {
        return watchdog.leastError();
    }

    /** Returns Ax minus the nearest point of the targets, at the point last judged. */
    double[] miss() {
        return certificate.miss();
    }
}
