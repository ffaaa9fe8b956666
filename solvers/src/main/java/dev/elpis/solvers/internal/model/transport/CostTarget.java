package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Snapshot;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A mean cost as one more row of a problem that was solved at some α, with the next α to try. */
public final class CostTarget {
    /** Until the mean cost is bracketed, a step is at most this many times the last. */
    private static final double EXPANSION = 4;

    /** Beyond this many times the first α, the plan no longer changes. */
    private static final double FARTHEST = 1e5;

    /**
     * Under power deterrence the mean cost need not fall as α grows. So if the search runs off, it starts again from
     * these, until one lies on the other side.
     */
    private static final double[] OTHER_POWERS = {0, 0.25, 0.5, 0.75, 1.25, 1.5, 2, 2.5, 3, 4, 6, 10, -0.5, -1, -2, -4};

    private static final double GOLDEN_SECTION = 0.381966;

    /** Between three trials, the miss is taken to dip by at most this many times their difference. */
    private static final double MAX_DIP = 4;

    private record Trial(double alpha, double excess) {}

    private final TransportProblem problem;
    private final Geometry costs;
    private final double first;
    private final NavigableMap<Double, Double> misses = new TreeMap<>();
    private @Nullable MarginRows provable;
    private @Nullable Trial last;
    private @Nullable Trial above;
    private @Nullable Trial below;
    private int othersTried;

    public CostTarget(TransportProblem problem) {
        this.problem = problem;
        costs = Objects.requireNonNull(problem.deterrence().costs());
        double aboveLeast = Math.max(problem.meanCost() - costs.min(), costs.typicalRange() / 200);
        first = problem.deterrence().power() || !(aboveLeast > 0) ? 1 : 1 / aboveLeast;
    }

    public double firstAlpha() {
        return first;
    }

    /**
     * Returns the α to try after one that gave this mean cost, by the secant where that is safe; NaN if there is none.
     */
    public double next(double alpha, double mean) {
        Trial now = new Trial(alpha, mean - problem.meanCost());
        Trial before = last;
        last = now;
        misses.put(alpha, Math.abs(now.excess));
        above = now.excess > 0 ? now : above;
        below = now.excess > 0 ? below : now;
        double secant = before == null
                ? Double.NaN
                : alpha - now.excess * (alpha - before.alpha) / (now.excess - before.excess);
        if (above != null && below != null) {
            boolean gaining = before == null || Math.abs(now.excess) < 0.7 * Math.abs(before.excess);
            double next = gaining && (secant - above.alpha) * (secant - below.alpha) < 0
                    ? secant
                    : (above.alpha + below.alpha) / 2;
            return next == above.alpha || next == below.alpha ? Double.NaN : next;
        }
        double longest =
                Math.signum(now.excess) * (before == null ? first / 2 : EXPANSION * Math.abs(alpha - before.alpha));
        double share = (secant - alpha) / longest;
        double next = alpha + longest * (share > 0 && share < 1 ? share : 1);
        if (othersTried == 0 && Math.abs(next) <= FARTHEST * first && next != alpha) {
            return next;
        }
        if (!problem.deterrence().power()) {
            return Double.NaN;
        }
        return othersTried < OTHER_POWERS.length ? OTHER_POWERS[othersTried++] : towardsTurn();
    }

    /**
     * The mean cost may pass its target and turn back between two trials. This closes in on the least miss by golden
     * sections.
     */
    private double towardsTurn() {
        Map.Entry<Double, Double> best = Collections.min(misses.entrySet(), Map.Entry.comparingByValue());
        Map.Entry<Double, Double> left = misses.lowerEntry(best.getKey());
        Map.Entry<Double, Double> right = misses.higherEntry(best.getKey());
        if (left == null || right == null) {
            return Double.NaN;
        }
        double rise = Math.max(left.getValue(), right.getValue()) - best.getValue();
        double alpha = best.getKey();
        double far = alpha - left.getKey() > right.getKey() - alpha ? left.getKey() : right.getKey();
        double next = alpha + GOLDEN_SECTION * (far - alpha);
        return best.getValue() < MAX_DIP * rise && !misses.containsKey(next) ? next : Double.NaN;
    }

    public boolean isBracketed() {
        return above != null && below != null;
    }

    /**
     * Adds the row to the evidence of a solve. While the mean cost lies on one side only, the multipliers are offered
     * as a proof that it is out of reach.
     */
    public Lifted<TransportAnswer> judged(Lifted<TransportAnswer> lifted) {
        Evidence own = lifted.evidence();
        TransportAnswer found = lifted.answer();
        int row = own.goal().rows();
        double total = problem.margins().fixTotal() ? problem.margins().scale() : found.total();
        double target = problem.meanCost() * total;
        Point point = new Point(Arrays.copyOf(own.point().lambda, row + 1));
        System.arraycopy(own.point().ax, 0, point.ax, 0, row);
        System.arraycopy(own.point().sizes, 0, point.sizes, 0, row);
        point.psi = own.point().psi;
        point.mass = own.point().mass;
        point.ax[row] = found.total() == 0 ? 0 : found.meanCost() * found.total();
        // The row's size is its target, which the rule adds by itself unless the total is fixed.
        point.sizes[row] =
                target == 0 ? costs.typicalRange() * total : own.goal().total().fixed() ? Math.abs(target) : 0;
        // If the costs were only the zones' constants, the row restates the margins, and is met as closely as they are.

        point.sizes[row] += costs.max() == costs.min() ? problem.costOffset() * total : 0;
        double[] duals = Arrays.copyOf(own.duals(), row + 1);
        duals[row] = 0 - found.alpha();
        TargetSet targets = own.goal().targets().withRange(target, target);
        Goal goal = Goal.of(
                        targets,
                        costs.ranges(Vectors.filled(row, 1), true),
                        own.goal().total(),
                        false)
                .withLastOffset(problem.costOffset());
        System.arraycopy(own.goal().leeway(), 0, goal.leeway(), 0, row);
        double offset = own.offset() - (problem.deterrence().power() ? 0 : found.alpha() * point.ax[row]);
        return new Lifted<>(found, new Evidence(goal, point, duals, offset, claim(own.claim(), duals), own.audit()));
    }

    /** Adds the row to a snapshot of the solve at an α. */
    public Snapshot withRow(Snapshot own, double alpha) {
        double[] duals = Vectors.concat(own.duals(), new double[] {0 - alpha});
        double total = problem.margins().fixTotal() ? problem.margins().scale() : Double.NaN;
        return own.with(duals).plus(problem.deterrence().power() ? 0 : -alpha * problem.meanCost() * total);
    }

    private @Nullable Claim claim(@Nullable Claim ofMargins, double[] duals) {
        if (ofMargins != null) {
            int rows = ofMargins.direction().length;
            return new Claim(
                    Arrays.copyOf(ofMargins.direction(), rows + 1),
                    ofMargins.targets().withRange(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY),
                    y -> ofMargins.support().applyAsDouble(Arrays.copyOf(y, rows)),
                    problem::rowName,
                    ofMargins.wording());
        }
        boolean outside = problem.meanCost() < costs.min() || problem.meanCost() > costs.max();
        boolean hopeful = last != null && (outside || Math.abs(last.alpha) > 10 * first) && !isBracketed();
        if (!hopeful || problem.deterrence().power() || !problem.margins().fixTotal()) {
            return null;
        }
        if (provable == null) {
            provable = new MarginRows(
                    problem.deterrence().allowedCosts(), problem.margins(), problem.meanCost(), problem.names());
        }
        double[] direction = Arrays.copyOfRange(duals, problem.names().origins(), duals.length);
        for (int j = 0; j < problem.names().destinations(); j++) {
            direction[j] = problem.margins().demand()[j] == 0 ? 0 : direction[j];
        }
        return provable.claimFrom(direction);
    }
}
