package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;

/**
 * The paper's Lemma 1: if x(λ) has a small residual and a small gap, it nearly meets the targets and f(x) is nearly
 * the least. Methods use a certificate to know when to stop, and {@link Verifier} uses one for the last word.
 */
public final class Certificate {
    private final Goal goal;
    private final double[] miss;
    private double residual;

    public Certificate(Goal goal) {
        this.goal = goal;
        miss = new double[goal.rows()];
    }

    /** Measures and returns the distance from Ax to the targets. */
    public double measure(Point point) {
        goal.targets().project(point.ax, miss);
        Vectors.subtract(point.ax, miss, miss);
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

    public boolean holds(Point point, Accuracy accuracy) {
        measure(point);
        return admits(miss, accuracy) && admitsGap(gap(point), point, accuracy);
    }

    /** Returns whether the gap is within its bound on the negative side too, so that f(x) is not far below f*. */
    public boolean isTight(Point point, Accuracy accuracy) {
        return admitsGap(-gap(point), point, accuracy);
    }

    /** Returns whether a change in Ax is within the bound on the residual. */
    public boolean admits(double[] change, Accuracy accuracy) {
        return Double.isNaN(accuracy.eps())
                ? goal.scaledNorm(change) <= accuracy.tolerance()
                : Vectors.norm(change) <= accuracy.eps();
    }

    private boolean admitsGap(double gap, Point point, Accuracy accuracy) {
        double objective = objective(point);
        // The last term is what rounding leaves of the gap when the multipliers are large.
        double bound = Double.isNaN(accuracy.epsF())
                ? accuracy.tolerance()
                        * (10 * (goal.total() + Math.abs(objective)) + goal.total() * goal.dualNorm(point.lambda) / 100)
                : accuracy.epsF();
        return Double.isFinite(gap) && Double.isFinite(objective) && gap <= bound;
    }
}
