package dev.elpis.solvers.internal.dual;

/** Lemma 1: a small gap and a small residual at x(λ) bound f(x) − f* and the miss of the targets. Reusable. */
public final class Certificate {
    private final Dual dual;
    private final double[] miss;
    private double residual;

    public Certificate(Dual dual) {
        this.dual = dual;
        miss = new double[dual.rows()];
    }

    /** Measures and returns the distance from Ax to the targets. */
    public double measure(Point point) {
        dual.targets.project(point.ax, miss);
        Vectors.subtract(point.ax, miss, miss);
        residual = Vectors.norm(miss);
        return residual;
    }

    /** Ax less its projection, as last measured. */
    public double[] miss() {
        return miss;
    }

    public double residual() {
        return residual;
    }

    public double gap(Point point) {
        return dual.targets.gap(point.lambda, point.ax);
    }

    /** f(x(λ)) = ⟨λ,Ax⟩ − ψ(λ), and the soft targets' penalties. */
    public double objective(Point point) {
        return Vectors.dot(point.lambda, point.ax) - point.psi + dual.targets.penalty(point.ax);
    }

    /** Whether the gap is within its bound on the negative side too, so that f(x) is not far below f* either. */
    public boolean isTight(Point point, Accuracy accuracy) {
        return accuracy.admitsGap(dual, -gap(point), objective(point), point.lambda);
    }

    public boolean holds(Point point, Accuracy accuracy) {
        measure(point);
        if (!accuracy.admits(dual, miss)) {
            return false;
        }
        double gap = gap(point);
        double objective = objective(point);
        return Double.isFinite(gap)
                && Double.isFinite(objective)
                && accuracy.admitsGap(dual, gap, objective, point.lambda);
    }
}
