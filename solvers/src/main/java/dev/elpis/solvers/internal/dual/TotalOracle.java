package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.cholesky.Triangle;
import dev.elpis.kernel.internal.layout.RowProfile;
import dev.elpis.kernel.internal.oracle.Oracle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns entropy on the unit simplex into entropy with Σx = T or Σx ≤ T. Where the total binds, ψ = T ln(Z/T); where it
 * is slack, x = ξ exp(Aᵀλ − 1) and ψ = Z/e.
 */
public final class TotalOracle implements Oracle {
    private final Oracle unit;
    private final double total;
    private final boolean atMost;
    private final double[] mean;
    private double mass;

    public TotalOracle(Oracle unit, double total, boolean atMost) {
        this.unit = unit;
        this.total = total;
        this.atMost = atMost;
        mean = new double[atMost ? unit.rows() : 0];
    }

    /** Σx at the λ last evaluated. */
    public double mass() {
        return mass;
    }

    @Override
    public int rows() {
        return unit.rows();
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        double logZ = unit.evaluate(lambda, ax, diagonal);
        mass = atMost ? Math.min(total, StrictMath.exp(logZ - 1)) : total;
        Vectors.copy(ax, mean);
        if (diagonal != null) {
            for (int j = 0; j < ax.length && mass < total; j++) {
                diagonal[j] += ax[j] * ax[j];
            }
            Vectors.scale(mass, diagonal, diagonal);
        }
        Vectors.scale(mass, ax, ax);
        return mass < total ? mass : total * (logZ - StrictMath.log(total));
    }

    @Override
    public void prepareForHessians() {
        unit.prepareForHessians();
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        unit.hessianProduct(v, out);
        if (mass < total) {
            Vectors.add(Vectors.dot(mean, v), mean, out);
        }
        Vectors.scale(mass, out, out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        unit.hessian(positions, out);
        if (mass < total) {
            out.addOuter(1, mean, positions);
        }
        if (mass != 1) {
            out.scale(mass);
        }
    }

    @Override
    public double support(double[] y) {
        double support = total * unit.support(y);
        return atMost ? Math.max(0, support) : support;
    }

    @Override
    public RowProfile profile() {
        RowProfile profile = unit.profile();
        if (!atMost) {
            return profile;
        }
        return new RowProfile(
                profile.magnitudes(),
                Arrays.stream(profile.lowest()).map(low -> Math.min(0, low)).toArray(),
                Arrays.stream(profile.highest()).map(high -> Math.max(0, high)).toArray(),
                profile.fingerprints());
    }

    @Override
    public double passCost() {
        return unit.passCost();
    }

    @Override
    public double hessianCost() {
        return unit.hessianCost();
    }

    @Override
    public double lipschitz() {
        return total * unit.lipschitz();
    }

    @Override
    public double maxObjective() {
        double max = total * (unit.maxObjective() + StrictMath.log(total));
        return atMost ? Math.max(0, max) : max;
    }

    @Override
    public double priorSpread() {
        return unit.priorSpread();
    }

    @Override
    public void temper(double theta) {
        unit.temper(theta);
    }

    @Override
    public @Nullable Face restrict(double[] direction, double level) {
        Face face = unit.restrict(direction, level);
        return face == null ? null : new Face(new TotalOracle(face.oracle(), total, atMost), face.gap(), face.empty());
    }
}
