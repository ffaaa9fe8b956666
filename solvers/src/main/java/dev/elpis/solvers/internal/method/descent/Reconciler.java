package dev.elpis.solvers.internal.method.descent;
import dev.elpis.solvers.internal.dual.Accuracy;
import java.util.Arrays;
import java.util.function.Consumer;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.verify.Inspector;
import org.jspecify.annotations.Nullable;
import dev.elpis.solvers.internal.verify.Proof;
import dev.elpis.solvers.internal.verify.Prover;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.kernel.internal.spi.Vectors;

/**
 * Finds the nearest consistent targets when dependent ones clash, as rounded figures do. The dual then falls for ever along a direction
 * in which its Hessian H is flat. A Newton step with a tiny diagonal D removes all of the miss but its part in such directions, and leaves
 * that shared out in proportion to D. So D is what each row can absorb.
 */
final class Reconciler {
    /** The multipliers move by about 1/DAMPING along a flat direction, and the rest of the miss shrinks by the tolerance times DAMPING. */
    private static final double DAMPING = 0.01;

    /** A move may use this share of the tolerance. The rest is for the solve. */
    private static final double MAX_SHARE = 0.98;

    /** A search may cost this much, which is about 10 ms, or else half of the solve so far. */
    private static final double CHEAP = 1e7;

    /** Consistent targets, how far they lie from the user's, the accuracy that is left for meeting them, and where to start. */
    record Moved(TargetSet targets, double[] move, Accuracy accuracy, double[] start) {}

    private final SmoothDual function;
    private final Steering steering;
    private final Dual dual;
    private final Accuracy accuracy;
    private double nextAt;
    private @Nullable Proof proof;

    Reconciler(SmoothDual function, Steering steering, Accuracy accuracy) {
        this.function = function;
        this.steering = steering;
        this.accuracy = accuracy;
        dual = function.dual;
    }

    /** Returns the proof of a clash that the last search found too large to absorb. */
    @Nullable Proof proof() {
        return proof;
    }

    /** Searches at a point that has just been judged, unless the last search was too recent. */
    @Nullable Moved search(Iterate at) {
        double began = dual.monitor.work();
        if (began < nextAt || !function.regions.isEmpty()) {
            return null;
        }
        Moved moved = reconcile(at, Math.max(CHEAP, began / 2));
        nextAt = dual.monitor.work() + 4 * (dual.monitor.work() - began);
        return moved;
    }

    private @Nullable Moved reconcile(Iterate at, double budget) {
        double[] allowed = new Inspector(dual, accuracy).allowances(at.point);
        double[] damping = new double[allowed.length];
        Arrays.setAll(damping, j -> DAMPING * dual.scales[j] * room(j, allowed[j]));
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
        if (!(used <= MAX_SHARE)) {
            proof = prove(y, move);
            return null;
        }
        if (Vectors.norm(move) == 0) {
            return null;
        }
        // Along y the multipliers are free. This choice makes the move worth nothing, so that it leaves no gap.
        double[] start = function.multipliers.clone();
        double along = -Vectors.dot(start, move) / Vectors.dot(y, move);
        Vectors.add(Double.isFinite(along) && function.exact ? along : 0, y, start);
        return new Moved(dual.targets.moved(move), move, accuracy.tightened(1 - used), start);
    }

    /** Returns how far a row may move. The total stays, since the other rows are measured against it. */
    private double room(int row, double allowed) {
        double inNorm = Double.isNaN(accuracy.eps()) ? accuracy.tolerance() * dual.total * dual.goal.scales()[row] : accuracy.eps();
        boolean isTotal = dual.goal.totalIsRow() && row == dual.rows() - 1;
        return isTotal ? 1e-6 * inNorm : Math.min(inNorm, allowed + dual.goal.maxLeeway(row, accuracy.tolerance()));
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

    /** Returns the share of the tolerance that a move takes, in the norm or in its worst row. */
    private double shareUsed(double[] move, double[] allowed) {
        double used = Double.isNaN(accuracy.eps()) ? dual.goal.scaledNorm(move, dual.goal.scales()) / accuracy.tolerance() : Vectors.norm(move) / accuracy.eps();
        for (int j = 0; j < move.length; j++) {
            double beyond = Math.abs(move[j]) - dual.goal.maxLeeway(j, accuracy.tolerance());
            used = beyond > 0 ? Math.max(used, beyond / allowed[j]) : used;
        }
        return used;
    }

    /** A proof of a miss within the tolerance will do if it accounts for the move, and so is the reason why no point is certified. */
    private @Nullable Proof prove(double[] y, double[] move) {
        Prover prover = new Prover(dual);
        Proof clear = prover.check(y);
        Proof slight = prover.marginal();
        return clear != null || slight == null || slight.excess() < -Vectors.dot(slight.direction(), move) / 2 ? clear : slight;
    }
}
