package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.method.Watchdog;
import dev.elpis.solvers.internal.verify.Certificate;
import dev.elpis.solvers.internal.verify.Inspector;
import dev.elpis.solvers.internal.verify.Proof;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Decides when descent on one function has converged or has stalled, and remembers the best point. */
final class Termination {
    /** After this many iterations without any gain, the solve has stalled. */
    private static final int PATIENCE = 25;

    /**
     * An error that has not halved in this many iterations, or in a fiftieth of their limit, is unlikely to reach the
     * tolerance within it.
     */
    private static final int CRAWL = 200;

    /** Rounded targets are suspected once an error of at most ROUNDED has not fallen for STUCK iterations. */
    private static final double ROUNDED = 1e-4;

    private static final int STUCK = 6;

    /**
     * Near the answer, Newton's method halves the error within this many steps, even while it sorts out which ranges
     * bind.
     */
    private static final int SLOW = 4;

    private static final double SPOILT = 100;

    /** Lemma 1 admits a negative gap, but f(x) may then lie well below f*. This many iterations are spent on one. */
    private static final int POLISH = 20;

    /** Beyond this the logits have no digits left. Other objectives can need far more, so they get its square. */
    private static final double MAX_MULTIPLIER = 1e14;

    private static final double NEARLY_BEST = 4;

    private final SmoothDual function;
    private final Dual dual;
    private final Accuracy accuracy;
    private final Inspector inspector;
    private final Certificate certificate;
    private final Watchdog watchdog;
    private final Point candidate;
    private final double maxMultiplier;

    /** The best certified λ whose gap or error was too large to stop at. */
    private final double[] kept;

    /**
     * The last λ whose error was nearly the least. Of errors that differ only by chance, the later point is better,
     * since its barrier parameter is smaller.
     */
    private final double[] latest;

    private double keptFlaw = Double.POSITIVE_INFINITY;
    private int polishLeft = Integer.MAX_VALUE;

    /** The sum of those changes in value that were more than rounding. */
    private double descended;

    private double error;

    Termination(SmoothDual function, Accuracy accuracy, double[] start) {
        this.function = function;
        this.accuracy = accuracy;
        dual = function.dual;
        inspector = new Inspector(dual, accuracy);
        certificate = inspector.certificate;
        watchdog = new Watchdog(start);
        candidate = new Point(function.multipliers);
        maxMultiplier = MAX_MULTIPLIER * (dual.goal.totalIsRow() ? MAX_MULTIPLIER : 1 + dual.priorRange());
        kept = new double[dual.rows()];
        latest = start.clone();
    }

    /** Judges and reports a new point. Returns the end of the solve if the certificate is as good as it will get. */
    @Nullable
    Attempt converged(Iterate at) {
        error = function.judge(at);
        boolean sized = inspector.knowsSizes();
        Point certified = certify(at);
        inspector.report(certified != null ? certified : at.point);
        if (certified != null && inspector.worstShare(function.error) <= 1 && inspector.isTight(certified)) {
            return Attempt.of(Stop.CONVERGED, certified);
        }
        // Ranges can hold the error above the tolerance at a point that is certified all the same.
        certified = certified == null && !function.exact && inspector.certifies(at.point) ? at.point : certified;
        double share = inspector.worstShare(function.error);
        if (certified != null) {
            keep(certified, share);
        }
        if (sized != inspector.knowsSizes()) {
            watchdog.reset();
        }
        error = Math.max(error, share * accuracy.tolerance());
        watchdog.observe(at.point.lambda, error, descended, 0);
        if (error <= NEARLY_BEST * watchdog.leastError()) {
            Vectors.copy(at.point.lambda, latest);
        }
        return polishLeft-- == 0 ? Attempt.at(Stop.CONVERGED, kept) : null;
    }

    /**
     * Returns the point for which the certificate holds, if any. Multipliers that were cleaned up need their own pass.
     */
    private @Nullable Point certify(Iterate at) {
        if (!inspector.admits(function.error)) {
            return null;
        }
        if (!Arrays.equals(function.multipliers, at.point.lambda)) {
            dual.evaluate(candidate, null);
            if (inspector.certifies(candidate)) {
                return candidate;
            }
        }
        return inspector.certifies(at.point) ? at.point : null;
    }

    private void keep(Point certified, double share) {
        double flaw = Math.abs(certificate.gap(certified)) + (share > 1 ? share : 0);
        // The rounding of a large offset can certify a point early, though exact targets can be met far better.
        boolean gaining = share > 1 && flaw < keptFlaw && Vectors.norm(dual.goal.offsets()) > 0;
        polishLeft = gaining ? POLISH : Math.min(polishLeft, POLISH);
        if (flaw < keptFlaw || keptFlaw == Double.POSITIVE_INFINITY) {
            keptFlaw = Math.min(flaw, Double.MAX_VALUE);
            Vectors.copy(certified.lambda, kept);
        }
    }

    /** {@code doubt} is how much of the change in value the rounding of the targets could explain. */
    void stepped(Iterate from, Iterate to, double doubt) {
        descended += to.value < from.value - from.noise - doubt ? to.value - from.value : 0;
    }

    /** Returns why more steps are useless, or null if they may still help. */
    @Nullable
    Stop stall() {
        if (!(dual.dualNorm(function.multipliers) < maxMultiplier)) {
            return Stop.RUNAWAY;
        }
        long crawl = Math.max(CRAWL, dual.monitor.settings().iterationLimit() / 50);
        // Without a clash the dual has an optimum, so a value that keeps falling is progress whatever the error does.
        boolean crawls = watchdog.sinceHalved() > crawl && (dual.mayClash() || watchdog.idle() > 1);
        return watchdog.idle() > PATIENCE || crawls ? Stop.NO_PROGRESS : null;
    }

    /**
     * Returns whether the error stands still at a level that rounded targets could explain, or steps along a flat
     * direction have spoilt it.
     */
    boolean suggestsClash() {
        boolean still = watchdog.stuck() >= STUCK
                && !accuracy.isRough()
                && leastError() <= Math.max(ROUNDED, 10 * accuracy.tolerance());
        return keptFlaw == Double.POSITIVE_INFINITY
                && (still || (watchdog.stuck() > 2 && error > SPOILT * leastError()));
    }

    /** Ends at the best point. A proof is passed on unless that point is certified. */
    Attempt end(Stop stop, @Nullable Proof proof) {
        if (stop != Stop.REFUTED && keptFlaw < Double.POSITIVE_INFINITY) {
            return Attempt.at(Stop.CONVERGED, kept);
        }
        double[] lambda = stop == Stop.NO_PROGRESS ? latest : watchdog.best();
        dual.targets.admit(lambda);
        return new Attempt(stop, new Point(lambda), proof == null ? null : proof.direction());
    }

    /** Forgets the errors so far, because the rows have been scaled anew. */
    void rescaled() {
        watchdog.reset();
    }

    /** Returns whether the steps are too slow for Newton's method near the answer. */
    boolean isSlow() {
        return watchdog.sinceHalved() > SLOW || suggestsClash();
    }

    /** Returns whether the last few steps gained nothing. */
    boolean isIdle() {
        return watchdog.idle() >= 2;
    }

    double error() {
        return error;
    }

    double[] best() {
        return watchdog.best();
    }

    double leastError() {
        return watchdog.leastError();
    }

    /** Returns Ax minus the nearest point of the targets, at the point last judged. */
    double[] miss(Iterate at) {
        certificate.measure(at.point);
        return certificate.miss();
    }
}
