package dev.elpis.solvers.internal.auto;

import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Certificate;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Proof;
import dev.elpis.solvers.internal.dual.Prover;
import dev.elpis.solvers.internal.dual.Vectors;
import dev.elpis.solvers.internal.dual.Watchdog;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Minimises the smooth dual until the certificate holds, infeasibility is proved, or progress ends. */
final class Descent {
    /** Iterations without any gain, after which the solve has stalled. */
    private static final int PATIENCE = 25;

    /** Iterations spent on a gap that is negative: Lemma 1 admits it, but f(x) may then lie well below f*. */
    private static final int POLISH = 20;

    /** An error that has grown by this factor from its least suggests that the steps are running off. */
    private static final double RUNAWAY = 100;

    /** Beyond this the logits have no digits left. */
    private static final double MAX_MULTIPLIER = 1e14;

    private final Dual dual;
    private final SmoothDual function;
    private final Steering steering;
    private final LineSearch lineSearch;
    private final Certificate certificate;
    private final Prover prover;
    private final double[] direction;
    private final Point candidate;

    /** The best certified λ whose gap or error was too large to stop at. */
    private final double[] kept;

    private double keptGap;
    private int settleAt;
    private Iterate current;
    private Iterate trial;
    private int nextProofCheck;
    private boolean dependentRowsChecked;
    private double errorAtProofCheck;

    /** The sum of the steps' changes in value that were more than rounding. */
    private double descended;

    Descent(Dual dual, ActiveRows rows) {
        this.dual = dual;
        function = new SmoothDual(dual, rows);
        steering = new Steering(function);
        lineSearch = new LineSearch(function);
        certificate = new Certificate(dual);
        prover = new Prover(dual);
        direction = new double[dual.rows()];
        kept = new double[dual.rows()];
        candidate = new Point(function.multipliers);
        current = new Iterate(dual.rows());
        trial = new Iterate(dual.rows());
    }

    Attempt solve(double[] start, Accuracy accuracy) {
        Vectors.copy(start, current.point.lambda);
        function.begin(current);
        steering.restart();
        Watchdog watchdog = new Watchdog(dual.rows());
        nextProofCheck = 0;
        settleAt = Integer.MAX_VALUE;
        keptGap = Double.POSITIVE_INFINITY;
        errorAtProofCheck = Double.POSITIVE_INFINITY;
        for (int k = 0; ; k++) {
            double error = function.judge(current);
            Point certified = certify(accuracy);
            dual.run.report(certificate.measure(current.point));
            if (certified != null && certificate.isTight(certified, accuracy)) {
                return Attempt.of(Status.OPTIMAL, certified);
            }
            // Ranges can hold the error above the tolerance at a point that is certified all the same.
            if (certified != null || (!function.exact && certificate.holds(current.point, accuracy))) {
                keep(certified != null ? certified : current.point, k);
            }
            if (k >= settleAt) {
                return Attempt.at(Status.OPTIMAL, kept.clone());
            }
            watchdog.observe(function.multipliers, error, descended, 0);
            boolean stalled = watchdog.idle() > PATIENCE
                    || !(dual.dualNorm(function.multipliers) < MAX_MULTIPLIER * (1 + dual.oracle.priorSpread()));
            Proof proof = stalled || looksInfeasible(k, watchdog.leastError()) ? seekProof() : null;
            if (proof == null && error > RUNAWAY * watchdog.leastError()) {
                proof = checkDependentRows(start);
            }
            proof = proof == null && stalled && settleAt == Integer.MAX_VALUE ? prover.marginal() : proof;
            if (proof != null) {
                return Attempt.infeasible(proof, watchdog.best());
            }
            Status limit = stalled ? Status.STALLED : dual.run.limit();
            if (limit != null) {
                return settleAt < Integer.MAX_VALUE
                        ? Attempt.at(Status.OPTIMAL, kept.clone())
                        : Attempt.at(limit, watchdog.best());
            }
            if (k == 0) {
                function.enterBarrier(current);
            }
            step(watchdog.leastError(), accuracy.tolerance());
        }
    }

    /** The point for which the certificate holds, if any. Multipliers that were cleaned up need a pass of their own. */
    private @Nullable Point certify(Accuracy accuracy) {
        if (!accuracy.admits(dual, function.error)) {
            return null;
        }
        if (!Arrays.equals(function.multipliers, current.point.lambda)) {
            dual.evaluate(candidate, null);
            if (certificate.holds(candidate, accuracy)) {
                return candidate;
            }
        }
        return certificate.holds(current.point, accuracy) ? current.point : null;
    }

    private void keep(Point certified, int iteration) {
        settleAt = Math.min(settleAt, iteration + POLISH);
        if (Math.abs(certificate.gap(certified)) < keptGap) {
            keptGap = Math.abs(certificate.gap(certified));
            Vectors.copy(certified.lambda, kept);
        }
    }

    private void step(double leastError, double goal) {
        steering.direction(current, leastError, goal, direction);
        double longest = function.follow(current, direction);
        double step = lineSearch.search(current, direction, longest, trial);
        steering.learn(current, trial, step / Math.min(1, longest));
        function.ranges.accept(step);
        if (step > 0) {
            descended += trial.value < current.value - current.noise ? trial.value - current.value : 0;
            Iterate left = current;
            current = trial;
            trial = left;
        }
        dual.run.countIteration();
    }

    /** At ever longer intervals, asks whether the error has stopped falling. */
    private boolean looksInfeasible(int iteration, double leastError) {
        if (iteration < nextProofCheck) {
            return false;
        }
        nextProofCheck = iteration + 3 + iteration / 4;
        boolean stuck = leastError > 0.7 * errorAtProofCheck;
        errorAtProofCheck = leastError;
        return stuck;
    }

    /**
     * Where dependent rows disagree the dual falls for ever along a flat direction, and steps that follow it spoil the
     * rest. The Hessian at the start, where x is far from the boundary, shows that direction cleanly. Runs once.
     */
    private @Nullable Proof checkDependentRows(double[] start) {
        if (dependentRowsChecked || !function.exact) {
            return null;
        }
        dependentRowsChecked = true;
        Vectors.copy(start, trial.point.lambda);
        function.evaluate(trial, 0);
        return steering.flatDescent(trial, direction) ? prover.check(direction) : null;
    }

    /** The multipliers of an infeasible problem run off along a proof; so do its steps and its miss. */
    private @Nullable Proof seekProof() {
        Proof proof = prover.check(direction);
        proof = proof != null ? proof : prover.check(current.point.lambda);
        proof = proof != null || function.exact ? proof : prover.check(function.multipliers);
        return proof != null ? proof : prover.checkMiss(certificate.miss());
    }
}
