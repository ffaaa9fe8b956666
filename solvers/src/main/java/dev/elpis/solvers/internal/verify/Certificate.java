package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.targets.Region;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The conditions for {@code optimal}, which docs/methods.md states as inequalities: each target is met relative to its
 * own size, the residual is small, and the allowed misses explain the gap. By the paper's Lemma 1, such an x(λ) nearly
 * has the least f.
 */
public final class Certificate {

    private final Goal goal;

    private final TargetRule rule;
    private final List<Region> regions;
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
        regions = goal.targets().regions();
        reached = new double[goal.rows()];
        miss = new double[goal.rows()];
    }

    /** Measures and returns the distance from Ax to the targets, in the user's units. */
    public double measure(Point point) {
        double excess = excess(point);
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

    /** Checks the paper's two absolute bounds, which need no sizes. */
    public boolean holdsAbsolutely(Point point, Accuracy accuracy) {
        return measure(point) <= accuracy.eps() && isFinite(point) && gap(point) <= accuracy.epsF();
    }

    /** Checks every condition. The sizes may be those of another point, which gives an estimate. */
    public boolean holds(Point point, Point sizes, Accuracy accuracy) {
        measure(point);
        rule.measure(point, sizes, miss, accuracy.tolerance());
        boolean met = Double.isNaN(accuracy.eps())
                ? (rule.isMet() || !accuracy.perTarget())
                        && goal.residualNorm(miss, massOfNorm()) <= accuracy.tolerance()
                : residual <= accuracy.eps();
        return met && isFinite(point) && judgedGap(point, accuracy) <= gapBound(accuracy);
    }

    boolean isFinite(Point point) {
        return Double.isFinite(gap(point)) && Double.isFinite(objective(point));
    }

    /** Returns the rule for single targets, as {@link #holds} measured it last. */
    TargetRule rule() {
        return rule;
    }

    /** Returns what the residual is relative to: the total or its upper limit, or else the answer's mass. */
    double massOfNorm() {
        return goal.total().isFree() ? rule.mass() : goal.total().high();
    }

    private double gapBound(Accuracy accuracy) {
        return Double.isNaN(accuracy.epsF()) ? Allowances.gap(accuracy.tolerance(), rule.mass()) : accuracy.epsF();
    }

    private double judgedGap(Point point, Accuracy accuracy) {
        return Double.isNaN(accuracy.epsF()) ? unexplainedGap(point, accuracy) : gap(point);
    }

    /**
     * Adds up what each target's part of the gap exceeds its multiplier times its allowed miss by. For an equality that
     * is met, it is 0.
     */
    private double unexplainedGap(Point point, Accuracy accuracy) {
        TargetSet targets = goal.targets();
        double sum = 0;
        for (int j = 0; j < miss.length && !targets.onlyEqualities(); j++) {
            if (!targets.inRegion(j)) {
                double push = targets.push(j, point.lambda[j], point.ax[j]);
                // The residual holds a total that is a row more closely than a target's share would.
                boolean isTotal = goal.totalIsRow() && j == miss.length - 1 && Double.isNaN(accuracy.eps());
                double allowed = isTotal ? accuracy.tolerance() * massOfNorm() + rule.floor(j) : allowed(j, accuracy);
                sum += Math.max(0, push - Math.abs(point.lambda[j]) * allowed);
                sum += targets.weight(j) > 0 ? unexplainedSlack(point, j, accuracy) : 0;
            }
        }
        for (int k = 0; k < regions.size(); k++) {
            Region region = regions.get(k);
            double explained = region.norm(point.lambda, 0) * allowed(region.rows[0], accuracy);
            sum += Math.max(0, region.gap(point.lambda, point.ax) - explained);
        }
        return sum;
    }

    /** Returns the miss that a row is allowed, as {@link #holds} measured it last. */
    double allowed(int row, Accuracy accuracy) {
        return Double.isNaN(accuracy.eps()) ? rule.allowed(row) : accuracy.eps();
    }

    /**
     * At the optimum a soft row misses its bounds by −λ/w. What it differs from that by, beyond rounding, may cost a
     * share of its penalty. If Σx misses a fixed total, the worse of x and of x rescaled counts.
     */
    private double unexplainedSlack(Point point, int row, Accuracy accuracy) {
        double weight = goal.targets().weight(row);
        double beyond = goal.targets().beyond(row, point.ax[row]);
        double off = beyond + point.lambda[row] / weight;
        double plain = off + excess(point) * goal.offsets()[row];
        double rescaled = off - goal.excess(point.ax) / goal.total().scale() * point.ax[row];
        double slack = Math.max(0, Math.max(Math.abs(plain), Math.abs(rescaled)) - rule.floor(row));
        return Math.max(
                0, weight * slack * slack / 2 - Allowances.gap(accuracy.tolerance(), weight * beyond * beyond / 2));
    }

    /** Returns by how much Σx exceeds a fixed total, beyond the rounding of that sum. */
    private double excess(Point point) {
        double excess = goal.excess(point.ax);
        double rounding =
                Allowances.rounding(goal.entries().columns()) * goal.total().scale();
        return Math.copySign(Math.max(0, Math.abs(excess) - rounding), excess);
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
                judgedGap(point, accuracy),
                gapBound(accuracy));
    }
}
