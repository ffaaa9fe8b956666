package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.verify.Inspector;
import dev.elpis.solvers.internal.verify.Proof;
import dev.elpis.solvers.internal.verify.Prover;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the nearest consistent targets when dependent ones clash, as rounded figures do. The dual then falls for ever
 * along a direction in which its Hessian H is flat. A Newton step with a tiny diagonal D removes all of the miss but
 * its part in such directions, and leaves that shared out in proportion to D. So D is what each row can absorb.
 */
final class Reconciler {
    /**
     * The multipliers move by about 1/DAMPING along a flat direction, and the rest of the miss shrinks by the tolerance
     * times DAMPING.
     */
    private static final double DAMPING = 0.01;

    /** A move may use this share of the tolerance. The rest is for the solve. */
    private static final double MAX_SHARE = 0.98;

    /** A search may cost this much, which is about 10 ms, or else half of the solve so far. */
    private static final double CHEAP = 1e7;

    /** The sizes of the targets are known only near the answer, so the first move may have to be corrected. */
    private static final int ROUNDS = 3;

    /** A move of less than this share of what each row is allowed holds no solve up. */
    private static final double SLIGHT = 1e-6;

    /** A move of this many times the tolerance is no matter of rounding. */
    private static final double FAR = 10;

    /** Scaled multipliers beyond this cost the logits digits that the tolerance may need. */
    private static final double LARGE = 1e5;

    /** How far such a direction is followed, in scaled units. */
    private static final double RELEASE = 100;

    /** Solves for other targets. */
    interface Solver {
        Attempt solve(TargetSet targets, double[] leeway, double[] start, Accuracy accuracy);
    }

    private final SmoothDual function;
    private final Steering steering;
    private final Dual dual;
    private final Accuracy accuracy;
    private final Solver solver;
    private double nextAt;
    private double patience = 1;

    /** What the residual is relative to, at the point of the last attempt. */
    private double mass;
    /** Whether the last attempt found a proof by itself, for the user's own targets. */
    private boolean proved;

    /**
     * Multipliers farther along a flat direction that was no proof. It may be flat only because it has yet to lift a
     * column off its bound.
     */
    private double @Nullable [] beyond;

    Reconciler(SmoothDual function, Steering steering, Accuracy accuracy, Solver solver) {
        this.solver = solver;
        this.function = function;
        this.steering = steering;
        this.accuracy = accuracy;
        dual = function.dual;
    }

    /** Returns whether the last search lies far enough back, in work, for another. */
    boolean isDue() {
        return dual.mayClash() && dual.monitor.work() >= nextAt && function.regions.isEmpty();
    }

    /**
     * Returns a certified point or a proof, or null if a clash is not what holds the solve up. It leaves the function
     * at another point.
     */
    @Nullable
    Attempt search(double[] best) {
        double began = dual.monitor.work();
        double budget = Math.max(CHEAP, began / 2);
        Attempt found = reconcile(evaluated(best), budget, false);
        for (int round = 1; found != null && found.stop() == Stop.CONVERGED; round++) {
            Iterate at = evaluated(found.point().lambda);
            if (new Inspector(dual, accuracy).certifies(at.point)) {
                return found;
            }
            found = round == ROUNDS ? null : reconcile(at, budget, true);
            for (int release = 0;
                    found == null
                            && round == 1
                            && release < ROUNDS
                            && beyond != null
                            && Double.isFinite(Vectors.norm(beyond));
                    release++) {
                found = reconcile(evaluated(beyond), budget, true);
            }
        }
        patience *= 4;
        nextAt = dual.monitor.work() + patience * (dual.monitor.work() - began);
        Arrays.fill(dual.goal.leeway(), 0);
        // A move that was misjudged can make consistent targets clash, so the failure of its solve says nothing about
        // the user's.
        double[] direction = found == null ? null : found.direction();
        boolean refuted = direction != null && (proved || new Prover(dual).check(direction) != null);
        return refuted || (found != null && !found.stop().isVoluntary()) ? found : null;
    }

    private Iterate evaluated(double[] lambda) {
        Iterate at = new Iterate(lambda.length);
        Vectors.copy(lambda, at.point.lambda);
        function.evaluate(at, 0);
        function.judge(at);
        return at;
    }

    /** {@code settled} says that the point meets consistent targets that are near the user's. */
    private @Nullable Attempt reconcile(Iterate at, double budget, boolean settled) {
        Arrays.fill(dual.goal.leeway(), 0);
        Inspector.Allowed found = new Inspector(dual, accuracy).allowances(at.point);
        double[] allowed = found.rows();
        mass = found.mass();
        double[] damping = Vectors.of(allowed.length, j -> DAMPING * dual.scales[j] * maxMove(j, allowed[j]));
        function.holdRanges(at);
        Consumer<double[]> newton = steering.inverse(at, damping, budget);
        double[] y = new double[allowed.length];
        Vectors.scale(-1, function.gradient, y);
        newton.accept(y);
        double[] move = missAfter(at, y);

        // A second solve leaves only the flat part of the step.
        Arrays.setAll(y, j -> damping[j] * y[j]);
        newton.accept(y);
        double used = shareUsed(move, allowed);
        Proof proof = used <= MAX_SHARE ? null : prove(y, move, settled, () -> tilted(y, move, at, newton));
        proved = proof != null;
        if (proof != null) {
            return Attempt.refuted(proof.direction(), new double[y.length]);
        }
        beyond = used <= MAX_SHARE ? null : function.multipliers.clone();
        if (beyond != null) {
            Vectors.add(RELEASE / dual.dualNorm(y), y, beyond);
            dual.targets.admit(beyond);
        }
        boolean matters = IntStream.range(0, y.length)
                .anyMatch(j -> Math.abs(move[j]) > SLIGHT * allowed[j] + 2 * dual.rounding(j));
        if (!matters || !(settled ? used <= MAX_SHARE : used <= FAR || shareOfNorm(move) <= 1)) {
            return null;
        }
        double[] start = function.multipliers.clone();
        // The flat part of the multipliers does not change x. Without it they keep their digits, and the move leaves no
        // gap.
        for (int k = 0;
                k < 2
                        && (dual.dualNorm(start) > LARGE
                                || Math.abs(Vectors.dot(start, move)) > accuracy.tolerance() * dual.total);
                k++) {
            Arrays.setAll(y, j -> damping[j] * start[j]);
            newton.accept(y);
            Vectors.add(-1, y, start);
        }
        dual.targets.admit(start);
        double[] leeway = dual.goal.leeway();
        Arrays.setAll(leeway, j -> move[j] == 0 ? 0 : dual.goal.maxLeeway(j, accuracy.tolerance()));
        double[] left = Vectors.of(move.length, j -> Math.max(0, leeway[j] - Math.abs(move[j])) / 2);
        Attempt inner =
                solver.solve(dual.targets.moved(move), left, start, accuracy.tightened(1 - Math.min(used, MAX_SHARE)));
        return new Attempt(inner.stop(), new Point(inner.point().lambda.clone()), inner.direction());
    }

    /** Returns how far a row may move. The total stays, since the other rows are measured against it. */
    private double maxMove(int row, double allowed) {
        double inNorm = Double.isNaN(accuracy.eps())
                ? accuracy.tolerance() * mass * dual.goal.scales()[row] + dual.goal.roundingOfOffset(row)
                : accuracy.eps();
        boolean isTotal = dual.goal.totalIsRow() && row == dual.rows() - 1;
        return isTotal ? 1e-9 * inNorm : Math.min(inNorm, allowed + dual.goal.maxLeeway(row, accuracy.tolerance()));
    }

    /** Returns by how much the hard targets would be missed after a step, if ψ were quadratic. */
    private double[] missAfter(Iterate at, double[] step) {
        double[] reached = new double[step.length];
        double[] miss = new double[step.length];
        dual.ensureAt(at.point);
        dual.monitor.countPass(dual.passCost());
        dual.oracle.curvature().orElseThrow().hessianProduct(step, reached);
        Vectors.add(1, at.point.ax, reached);
        dual.targets.project(reached, miss);
        Arrays.setAll(miss, j -> dual.targets.weight(j) > 0 ? 0 : reached[j] - miss[j]);
        return miss;
    }

    private double shareOfNorm(double[] move) {
        return Double.isNaN(accuracy.eps())
                ? dual.goal.residualNorm(move, mass) / accuracy.tolerance()
                : Vectors.norm(move) / accuracy.eps();
    }

    /** Returns the share of the tolerance that a move takes, in the norm or in its worst row. */
    private double shareUsed(double[] move, double[] allowed) {
        double used = shareOfNorm(move);
        for (int j = 0; j < move.length; j++) {
            double beyond = Math.abs(move[j]) - dual.goal.maxLeeway(j, accuracy.tolerance());
            used = beyond > 0 ? Math.max(used, beyond / allowed[j]) : used;
        }
        return used;
    }

    /**
     * A proof of a miss within the tolerance will do if it accounts for the move, and so is the reason why no point is
     * certified.
     */
    private @Nullable Proof prove(double[] y, double[] move, boolean settled, Supplier<double[]> tilted) {
        Prover prover = new Prover(dual);
        // Where x may be far larger than it is, entries that should cancel must do so exactly.
        Proof clear = prover.check(Prover.rounded(y));
        clear = clear != null ? clear : prover.check(y);
        clear = clear != null || dual.goal.total().fixed() ? clear : prover.check(tilted.get());
        double[] ofConstantRows = Vectors.of(y.length, j -> function.positions[j] < 0 ? move[j] : 0);
        clear = clear != null ? clear : prover.checkMiss(ofConstantRows);
        Proof slight = settled ? prover.marginal() : null;
        return clear != null || slight == null || slight.excess() < -Vectors.dot(slight.direction(), move) / 2
                ? clear
                : slight;
    }

    /** Adds a small multiple of H⁻¹Ax to y, so that Aᵀy < 0 despite rounding. */
    private static double[] tilted(double[] y, double[] move, Iterate at, Consumer<double[]> newton) {
        double[] tilted = at.point.ax.clone();
        newton.accept(tilted);
        Vectors.scale(Vectors.dot(y, move) / 16 / Vectors.dot(tilted, at.point.ax), tilted, tilted);
        Vectors.add(1, y, tilted);
        return tilted;
    }
}
