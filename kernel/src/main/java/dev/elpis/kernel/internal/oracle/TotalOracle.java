package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.MassOracle;
import dev.elpis.kernel.internal.spi.NewtonStep;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.Smoothness;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Turns entropy on the unit simplex into entropy with Σx = T or Σx ≤ T. Where the total binds, ψ = T ln(Z/T); where it
 * is slack, x = ξ exp(Aᵀλ − 1) and ψ = Z/e.
 */
public class TotalOracle<U extends Oracle> implements MassOracle<U> {
    private final U unit;
    private final double total;
    private final boolean atMost;
    private final double[] mean;

    private double mass;

    public TotalOracle(U unit, double total, boolean atMost) {
        this.unit = unit;
        this.total = total;
        this.atMost = atMost;
        mean = new double[atMost ? unit.rows() : 0];
    }

    @Override
    public U unit() {
        return unit;
    }

    @Override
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
        return mass < total ? mass : total * (logZ - Log.of(total));
    }

    @Override
    public double valueAtZero() {
        return atMost ? Double.NaN : total * (unit.valueAtZero() - Log.of(total));
    }

    @Override
    public double support(double[] y) {
        double support = total * unit.support(y);
        return atMost ? Math.max(0, support) : support;
    }

    @Override
    public double exactSupport(double[] y) {
        double support = new Rounding.Sum().add(total, unit.exactSupport(y)).above();
        return atMost ? Math.max(0, support) : support;
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        unit.sizes(centres, out);
        Vectors.scale(mass, out, out);
        return mass;
    }

    @Override
    public RowProfile profile() {
        RowProfile profile = unit.profile();
        if (!atMost) {
            return profile;
        }
        double[] lowest = Vectors.map(profile.lowest(), low -> Math.min(0, low));
        double[] highest = Vectors.map(profile.highest(), high -> Math.max(0, high));
        return new RowProfile(profile.entries(), lowest, highest, profile.fingerprints());
    }

    @Override
    public double passCost() {
        return unit.passCost();
    }

    @Override
    public boolean mayClash() {
        return unit.mayClash();
    }

    @Override
    public Optional<Curvature> curvature() {
        return unit.curvature().map(ScaledCurvature::new);
    }

    @Override
    public Optional<NewtonStep> newtonStep() {
        return unit.newtonStep().filter(own -> !atMost).map(own -> v -> {
            Vectors.scale(1 / total, v, v);
            return own.divide(v);
        });
    }

    @Override
    public Optional<Scaling> scaling() {
        return atMost ? Optional.empty() : unit.scaling();
    }

    @Override
    public Optional<Approximation> approximation() {
        return unit.approximation();
    }

    @Override
    public Optional<Tempering> tempering() {
        return unit.tempering();
    }

    @Override
    public Optional<Restriction> restriction() {
        return unit.restriction().map(own -> (direction, level) -> {
            Restriction.Face face = own.restrict(direction, level);
            ToDoubleFunction<double[]> lead = atMost ? y -> Math.max(0, unit.support(y)) : face.lead();
            return new Restriction.Face(
                    new TotalOracle<>(face.oracle(), total, atMost), face.gap(), face.empty(), lead);
        });
    }

    @Override
    public Optional<Smoothness> smoothness() {
        return unit.smoothness().map(own -> new Smoothness() {
            @Override
            public double lipschitz() {
                return total * own.lipschitz();
            }

            @Override
            public double maxObjective() {
                double max = total * (own.maxObjective() + StrictMath.log(total));
                return atMost ? Math.max(0, max) : max;
            }
        });
    }

    /** Where the total is slack, the Hessian is the second moment and not the covariance. */
    private final class ScaledCurvature implements Curvature {
        private final Curvature own;

        ScaledCurvature(Curvature own) {
            this.own = own;
        }

        @Override
        public double hessianCost() {
            return own.hessianCost();
        }

        @Override
        public void hessianProduct(double[] v, double[] out) {
            own.hessianProduct(v, out);
            if (mass < total) {
                Vectors.add(Vectors.dot(mean, v), mean, out);
            }
            Vectors.scale(mass, out, out);
        }

        @Override
        public void hessian(int[] positions, Triangle out) {
            own.hessian(positions, out);
            if (mass < total) {
                out.addOuter(1, mean, positions);
            }
            if (mass != 1) {
                out.scale(mass);
            }
        }

        @Override
        public Optional<Terms> terms() {
            return own.terms().map(ScaledTerms::new);
        }
    }

    private final class ScaledTerms implements Terms {
        private final Terms own;

        ScaledTerms(Terms own) {
            this.own = own;
        }

        @Override
        public boolean bordered() {
            return own.bordered();
        }

        @Override
        public boolean moving() {
            return own.moving();
        }

        @Override
        public double entries() {
            return own.entries();
        }

        @Override
        public List<CompressedColumns> vectors(int[] positions, int size) {
            return own.vectors(positions, size);
        }

        @Override
        public void weigh(double[] weights, double[] diagonal) {
            own.weigh(weights, diagonal);
            Vectors.scale(mass, weights, weights);
            Vectors.scale(mass, diagonal, diagonal);
            // Eliminating an infinite pivot changes nothing, which is right for a total that is slack.
            diagonal[rows()] = mass < total ? Double.POSITIVE_INFINITY : diagonal[rows()];
        }
    }
}
