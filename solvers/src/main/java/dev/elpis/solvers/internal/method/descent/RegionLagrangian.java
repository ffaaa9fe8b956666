package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.targets.Jacobian;

/**
 * Balls and cones by an augmented Lagrangian. With a centre y and p the projection of y − σλ, a region's part of the
 * function is −⟨λ,p⟩ − ‖p − y‖²/2σ, whose gradient is −p. Moving the centre to p is a proximal step on the primal
 * problem, and at the solution it stands still.
 */
final class RegionLagrangian {
    /** σ over the rows' own curvature. Each move of the centre gains about this factor, but it sharpens the kinks. */
    private static final double FIRST_STIFFNESS = 3;

    private static final double MAX_STIFFNESS = 1000;
    private static final double STIFFENING = 3;

    /** σλ stays within this multiple of the size of a region. */
    private static final double MAX_SHIFT = 1e5;

    final Jacobian jacobian;

    private final Dual dual;
    private final int[] rows;
    private final double[] centre;
    private final double[] sigma;
    private final double[] shifted;
    private final double[] projected;
    private double stiffness;

    RegionLagrangian(Dual dual) {
        this.dual = dual;
        rows = Indices.where(dual.rows(), dual.targets::inRegion);
        int length = rows.length == 0 ? 0 : dual.rows();
        centre = new double[length];
        sigma = new double[length];
        shifted = new double[length];
        projected = new double[length];
        jacobian = new Jacobian(dual.targets, sigma);
    }

    boolean isEmpty() {
        return rows.length == 0;
    }

    /** Centres on the points nearest to Ax. */
    void start(Iterate at) {
        dual.targets.projectRegions(at.point.ax, centre);
        stiffness = FIRST_STIFFNESS;
        resetSigma(at, 1);
    }

    void recentre(Iterate at) {
        double drift = drift(at);
        for (int j : rows) {
            centre[j] = projected[j];
        }
        stiffness = Math.min(MAX_STIFFNESS, stiffness * STIFFENING);
        resetSigma(at, Math.min(1, drift));
    }

    void resetSigma(Iterate at, double error) {
        for (int j : rows) {
            double unit = dual.total * dual.scales[j] * dual.scales[j];
            sigma[j] = stiffness
                    * (Math.min(at.curvature[j], unit) + unit * (0.01 * error / Math.sqrt(dual.rows()) + 1e-13));
        }
        dual.targets.levelWithinRegions(sigma);
    }

    /** The projection of y − σλ loses the digits of y if σλ is far larger. */
    void limitSigma(Iterate at) {
        for (int j : rows) {
            shifted[j] = at.point.lambda[j];
            projected[j] = Math.abs(at.point.ax[j]) + Math.abs(centre[j]) + dual.targets.magnitude(j);
        }
        dual.targets.joinWithinRegions(shifted);
        dual.targets.joinWithinRegions(projected);
        for (int j : rows) {
            sigma[j] = projected[j] > 0 ? Math.min(sigma[j], MAX_SHIFT * projected[j] / shifted[j]) : sigma[j];
        }
    }

    private void project(Iterate at) {
        for (int j : rows) {
            shifted[j] = centre[j] - sigma[j] * at.point.lambda[j];
        }
        dual.targets.projectRegions(shifted, projected);
    }

    /** Sets these rows of the gradient, and returns their part of the function. */
    double value(Iterate at) {
        project(at);
        double sum = 0;
        for (int j : rows) {
            double moved = projected[j] - centre[j];
            at.gradient[j] = at.point.ax[j] - projected[j];
            sum -= at.point.lambda[j] * projected[j] + moved * moved / (2 * sigma[j]);
        }
        return sum;
    }

    void linearise(Iterate at) {
        project(at);
        jacobian.moveTo(shifted);
    }

    /** The scaled norm of p − y. */
    double drift(Iterate at) {
        project(at);
        double sum = 0;
        for (int j : rows) {
            double moved = (projected[j] - centre[j]) / (dual.scales[j] * dual.total);
            sum += moved * moved;
        }
        return Math.sqrt(sum);
    }

    /** Sets these rows' distance from optimality, and the multipliers that belong to p: 0 within the region. */
    void judge(Iterate at, double[] error, double[] multipliers) {
        project(at);
        for (int j : rows) {
            error[j] = Math.abs(at.gradient[j]) + Math.abs(projected[j] - centre[j]);
            multipliers[j] = (projected[j] - shifted[j]) / sigma[j];
        }
    }
}
