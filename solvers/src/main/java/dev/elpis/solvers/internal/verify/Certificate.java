package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The conditions for {@code optimal}, which docs/methods.md states as inequalities. By the paper's Lemma 1, an x(λ)
 * with a small residual and a small gap nearly meets the targets and nearly has the least f. Beyond those two norms,
 * each target must be met relative to its own size.
 */
public final class Certificate {

    private final Goal goal;

    private final TargetRule rule;
    private final double[] reached;
    private final double[] miss;

    private double residual;

    public Certificate(Goal goal) {
        this(goal, null);
    }

    /** With {@code team}, the single targets are measured side by side. */
    Certificate(Goal goal, @Nullable TeamVectors team) {
        this.goal = goal;
        rule = new TargetRule(goal, team);
        reached = Arena.doubles(goal.rows());
        miss = Arena.doubles(goal.rows());
    }

    /** Measures and returns the distance from Ax to the targets, in the user's units. */
    public double measure(Point point) {
        double excess = goal.excess(point.ax);
        for (int j = 0; j < miss.length; j++) {
            reached[j] = point.ax[j] + excess * goal.offsets()[j];
        }
        goal.targets().project(reached, miss);
        Vectors.subtract(reached, miss, miss);
        residual = Vectors.norm(miss);
        return residual;
    }

    /** Returns Ax minus the nearest point of the targets, as last measured. */
    public double[] miss() {
        return miss;
    }

    public double residual() {
        return residual;
    }

    public double gap(Point point) {
        return goal.targets().gap(point.lambda, point.ax);
    }

    /** Returns f(x(λ)) = ⟨λ,Ax⟩ − ψ(λ), plus the penalties of soft targets. */
    public double objective(Point point) {
        return Vectors.dot(point.lambda, point.ax) - point.psi + goal.targets().penalty(point.ax);
    }

    /** Checks the two norms, which need no sizes. */
    public boolean holdsInNorm(Point point, Accuracy accuracy) {
        measure(point);
        if (!admits(miss, accuracy)) {
            return false;
        }
        double gap = gap(point);
        return Double.isFinite(gap) && Double.isFinite(objective(point)) && gap <= gapBound(point, accuracy);
    }

    /** Checks every condition. The sizes may be those of another point, which gives an estimate. */
    public boolean holds(Point point, Point sizes, Accuracy accuracy) {
        boolean inNorm = holdsInNorm(point, accuracy);
        rule.measure(point, sizes, miss, accuracy.tolerance());
        return inNorm && (!accuracy.perTarget() || (rule.isMet() && gapIsExplained(point, sizes, accuracy)));
    }

    /** Returns the rule for single targets, as {@link #holds} measured it last. */
    TargetRule rule() {
        return rule;
    }

    /** Returns whether a change in Ax is within the bound on the residual. */
    public boolean admits(double[] change, Accuracy accuracy) {
        return Double.isNaN(accuracy.eps())
                ? goal.scaledNorm(change, goal.scales()) <= accuracy.tolerance()
                : Vectors.norm(change) <= accuracy.eps();
    }

    /** Returns whether the gap is within its bounds on the negative side too, so that f(x) is not far below f*. */
    public boolean isTight(Point point, Accuracy accuracy) {
        return -gap(point) <= gapBound(point, accuracy);
    }

    /** Says how far a point is from the conditions that {@link #holds} has just measured. */
    String shortfall(Point point, Accuracy accuracy) {
        double worst = IntStream.range(0, miss.length)
                .mapToDouble(rule::relativeMiss)
                .max()
                .orElse(0);
        return String.format(
                Locale.ROOT,
                "The worst target is missed by %.2g of its size, and the gap is %.2g where %.2g is allowed",
                worst,
                gap(point),
                gapBound(point, accuracy));
    }

    /** Returns the sum of the magnitudes of the terms of ⟨λ,Ax⟩. Per unit of the mass, it is the size of a typical logit. */
    double logitTerms(Point point) {
        double sum = 0;
        for (int j = 0; j < miss.length; j++) {
            sum += Math.abs(point.lambda[j]) * (Math.abs(point.ax[j]) + point.sizes[j]);
        }
        return sum;
    }

    double gapBound(Point point, Accuracy accuracy) {
        double total = goal.total().scale();
        // The last term is what rounding leaves of the gap when the multipliers are large.
        double size =
                10 * (total + Math.abs(objective(point))) + total * Goal.dualNorm(point.lambda, goal.scales()) / 100;
        return Double.isNaN(accuracy.epsF()) ? accuracy.tolerance() * size : accuracy.epsF();
    }

    /** An outlier or a loose total inflates the first bound on the gap. This one is what the allowed misses explain. */
    private boolean gapIsExplained(Point point, Point sizes, Accuracy accuracy) {
        double bound = 10 * accuracy.tolerance() * (sizes.mass + Math.abs(objective(point))) + rule.worth(point.lambda);
        return !Double.isNaN(accuracy.epsF()) || gap(point) + softExcess(point) <= bound;
    }

    /** If Σx misses a fixed total, this is what the soft targets add to the gap in the plain Ax or in the rescaled one. */
    private double softExcess(Point point) {
        double excess = goal.excess(point.ax);
        double sum = 0;
        for (int j = 0; j < miss.length && excess != 0; j++) {
            double weight = goal.targets().weight(j);
            if (weight > 0) {
                double off = goal.targets().beyond(j, point.ax[j]) + point.lambda[j] / weight;
                double plain = off + excess * goal.offsets()[j];
                double rescaled = off - excess * point.ax[j] / goal.total().scale();
                sum += weight / 2 * (Math.max(plain * plain, rescaled * rescaled) - off * off);
            }
        }
        return Math.max(0, sum);
    }
}
