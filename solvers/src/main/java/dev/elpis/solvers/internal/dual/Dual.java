package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The problem max h(λ) − ψ(λ) as methods see it: an oracle whose passes are counted, and a goal. */
public final class Dual {
    /** What a pass costs before it reads its first entry. */
    private static final double OVERHEAD = 500;

    public final Oracle oracle;
    public final Goal goal;
    public final Monitor monitor;
    public final RowProfile profile;

    // The parts of the goal, which formulas use all the time.
    public final TargetSet targets;

    public final double total;

    /** What methods divide each row by. It starts as the largest entry, and {@code auto} adapts it to its point. */
    public final double[] scales;

    private final @Nullable Approximation approximation;
    private @Nullable TeamVectors vectors;
    private final boolean anyConstant;
    private final boolean anyHard;
    private final double[] centres;

    private @Nullable Point last;
    private @Nullable Point previewed;
    private double[] previewedDiagonal = new double[0];
    private boolean trustsAudit = true;
    private @Nullable Units units;

    public Dual(Oracle oracle, Goal goal, Monitor monitor, RowProfile profile) {
        this.oracle = oracle;
        this.goal = goal;
        this.monitor = monitor;
        this.profile = profile;
        targets = goal.targets();

        total = goal.total().scale();
        scales = Goal.magnitudes(targets, profile.entries(), goal.total());
        centres = new double[scales.length];
        approximation = oracle.approximation().orElse(null);
        boolean found = false;
        boolean hard = false;
        for (int j = 0; j < scales.length; j++) {
            found |= isConstant(j);
            hard |= targets.weight(j) == 0 && !targets.isFree(j);
        }
        anyHard = hard;
        anyConstant = found;
    }

    private boolean isConstant(int row) {
        return profile.entries().min()[row] == profile.entries().max()[row] && goal.isRelativeToTotal(row);
    }

    /** Returns the arithmetic on long vectors over the rows, which an easy solve never needs. */
    public TeamVectors vectors() {
        if (vectors == null) {
            vectors = new TeamVectors(monitor.team(), rows(), 1);
        }
        return vectors;
    }

    public static Dual of(Oracle oracle, TargetSet targets, Total total, Monitor monitor) {
        RowProfile profile = oracle.profile();
        monitor.countPass(oracle.passCost());
        return new Dual(oracle, Goal.of(targets, profile.entries(), total, false), monitor, profile);
    }

    /** Returns another problem on the same oracle, which will then no longer stand at this one's last point. */
    public Dual with(TargetSet otherTargets) {
        last = null;
        return new Dual(oracle, goal.with(otherTargets), monitor, profile).in(units);
    }

    /** Returns the same problem, with the same tolerance, on fewer columns. */
    public Dual on(Oracle face) {
        monitor.countPass(passCost());
        return new Dual(face, goal, monitor, face.profile()).in(units);
    }

    /** Records the units of this problem, if they are not the user's, and returns it. */
    public Dual in(@Nullable Units own) {
        units = own == null || own.arePlain() ? null : own;
        return this;
    }

    /** Multiplies misses by the inverse of an earlier Hessian, whose rows are in the user's units and not centred. */
    public void divide(WarmFactor factor, double[] misses, double[] scratch) {
        int last = rows() - 1;
        if (goal.totalIsRow()) {
            Vectors.add(misses[last], goal.offsets(), misses);
        }
        Arrays.fill(scratch, 0);
        System.arraycopy(units == null ? misses : units.statedSums(misses), 0, scratch, 0, rows());
        monitor.countWork(factor.divide(scratch, monitor.team()));
        System.arraycopy(scratch, 0, misses, 0, rows());
        if (units != null) {
            Vectors.copy(units.multipliers(misses), misses);
        }
        if (goal.totalIsRow()) {
            misses[last] += Vectors.dot(misses, goal.offsets());
        }
    }

    /** Tells the listener of a point, with its residual in the user's units. */
    public void report(Point point, double[] misses) {
        monitor.report(point, Vectors.norm(units == null ? misses : units.statedSums(misses)));
    }

    /** Returns the figures of a point that has been evaluated, in the user's units. */
    public Snapshot snapshot(Point point) {
        double[] lambda = point.lambda.clone();
        targets.admit(lambda);
        // Where λ had to move into the domain, ψ follows it to first order.
        double psi = point.psi;
        for (int j = 0; j < lambda.length; j++) {
            psi += (lambda[j] - point.lambda[j]) * point.ax[j];
        }
        Snapshot own = new Snapshot(lambda, targets.lowest(lambda) - psi, targets.gap(lambda, point.ax));
        return units == null ? own : units.undo(own);
    }

    public int rows() {
        return scales.length;
    }

    public double passCost() {
        return oracle.passCost() + OVERHEAD + 10.0 * rows();
    }

    /** Evaluates a start to see how good it is. A method that begins there gets the result without another pass. */
    public Point preview(double[] lambda) {
        Point point = new Point(lambda.clone());
        previewed = null;
        previewedDiagonal = new double[rows()];
        evaluate(point, previewedDiagonal);
        previewed = point;
        return point;
    }

    public void evaluate(Point point, double @Nullable [] diagonal) {
        Point known = previewed;
        previewed = null;
        if (known != null && known == last && Arrays.equals(known.lambda, point.lambda)) {
            point.copy(known);
            System.arraycopy(previewedDiagonal, 0, diagonal == null ? previewedDiagonal : diagonal, 0, rows());
            last = point;
            return;
        }
        monitor.countPass(passCost());
        point.psi = oracle.evaluate(point.lambda, point.ax, diagonal);
        if (!Double.isFinite(point.psi)) {
            monitor.checkInput();
        }
        point.sized = false;
        point.error = approximation == null ? 0 : approximation.error();
        restateConstantRows(point);
        last = point;
    }

    /** A constant row only repeats the total. Its own long sum would add rounding that its size of 0 cannot excuse. */
    public void restateConstantRows(Point point) {
        for (int j = 0; anyConstant && j < scales.length; j++) {
            point.ax[j] = isConstant(j) ? profile.entries().min()[j] * (total + goal.excess(point.ax)) : point.ax[j];
        }
    }

    /** Finds the size of each target at a point, unless that is known. */
    public void measureSizes(Point point) {
        if (point.sized) {
            return;
        }
        ensureAt(point);
        targets.project(point.ax, centres);

        for (int j = 0; j < centres.length; j++) {
            centres[j] = goal.isRelativeToTotal(j) ? centres[j] / total : 0;
        }
        monitor.countPass(passCost());
        point.mass = oracle.sizes(centres, point.sizes);
        point.sized = true;
    }

    public double scaledNorm(double[] change) {
        return goal.scaledNorm(change, scales);
    }

    public double dualNorm(double[] lambda) {
        return Goal.dualNorm(lambda, scales);
    }

    /** Evaluates the point unless the oracle still stands at it. The point's λ must not have changed since then. */
    public void ensureAt(Point point) {
        if (last != point) {
            evaluate(point, null);
        }
    }

    /**
     * Makes the oracle stand at the point in full precision. The point's λ must not have changed since it was
     * evaluated.
     */
    public void ensureExactlyAt(Point point) {
        if (last != point || point.error > 0) {
            if (approximation != null) {
                approximation.insist();
            }
            evaluate(point, null);
        }
    }

    /**
     * Returns whether a solve may end at a point as it was evaluated: exactly, or so nearly that the audit can be the
     * exact pass.
     */
    public boolean mayEndAt(Point point, Accuracy accuracy) {
        return point.error == 0
                || (trustsAudit
                        && approximation != null
                        && approximation.isAudited()
                        && accuracy.perTarget()
                        && point.error <= accuracy.tolerance());
    }

    /** Makes the oracle stand at the point from which the answer is formed. */
    public void ensureFinal(Point point, Accuracy accuracy) {
        if (last != point || !mayEndAt(point, accuracy)) {
            ensureExactlyAt(point);
        }
    }

    /** From now on a solve ends only at an exact evaluation. */
    public void endExactly() {
        trustsAudit = false;
    }

    /** Records that a capability has moved the oracle away from the point last evaluated. */
    public void forgetPoint() {
        last = null;
    }

    public boolean isAllSoft() {
        return !anyHard;
    }

    /** Returns false if some x is sure to meet the targets, so that no proof and no clash need be looked for. */
    public boolean mayClash() {
        return anyHard && oracle.mayClash();
    }

    /** Returns the range of the log priors, or 0 if the oracle cannot flatten them. */
    public double priorRange() {
        return oracle.tempering().map(Tempering::priorRange).orElse(0.0);
    }

    public double support(double[] y) {
        monitor.countPass(passCost());
        return oracle.support(y);
    }

    /** Returns the direction of the row whose target lies farthest outside its range, or zeros if there is none. */
    public double[] rowOutOfRange() {
        int worst = -1;
        double farthest = 0;
        for (int j = 0; j < rows(); j++) {
            double above = targets.lower(j) - total * profile.highest()[j];
            double below = total * profile.lowest()[j] - targets.upper(j);
            double outside = Math.max(above, below) / scales[j];
            if (targets.isRange(j) && outside > Math.abs(farthest)) {
                worst = j;
                farthest = above > below ? outside : -outside;
            }
        }
        double[] y = new double[rows()];
        if (worst >= 0) {
            y[worst] = Math.signum(farthest);
        }
        return y;
    }

    public double exactSupport(double[] y) {
        monitor.countPass(passCost());
        return oracle.exactSupport(y);
    }

    /** Returns how far a row's target may be off by the rounding of the user's own numbers. */
    public double rounding(int row) {
        return Math.ulp(1.0) * (targets.magnitude(row) + Math.abs(goal.offsets()[row]) * total);
    }
}
