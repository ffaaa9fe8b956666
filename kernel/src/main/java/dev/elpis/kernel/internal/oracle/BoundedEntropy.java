package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** f = x ln(x/ξ), so x = clip(ξ exp(z − 1)). Where ξ is 0, both bounds must be. */
public final class BoundedEntropy extends BoxedObjective implements Tempering {

    private final double[] given;
    private final Tempering.@Nullable Level level;
    private double[] logPrior;
    private final double[] logLower;
    private final double[] logUpper;

    public BoundedEntropy(double[] logPrior, double[] lower, double[] upper, Tempering.@Nullable Level level) {
        super(lower, upper);
        this.level = level;
        given = Vectors.map(logPrior, value -> value == Double.NEGATIVE_INFINITY ? 0 : value);
        this.logPrior = given;
        logLower = logs(lower, -1);
        logUpper = logs(upper, 1);
    }

    /** A little outside the bounds, so that an x that reaches one is clipped to its very bits. */
    private static double[] logs(double[] bounds, int outwards) {
        double[] logs = new double[bounds.length];
        for (int i = 0; i < logs.length; i++) {
            double log = bounds[i] == 0 ? -1e301 : Math.min(Rounding.MAX_LOG, StrictMath.log(bounds[i]));
            logs[i] = log + outwards * 1e-15 * (1 + Math.abs(log));
        }
        return logs;
    }

    @Override
    public double respond(int first, int n, double[] z, double[] x, double[] slope) {
        Loops loops = Simd.get();
        loops.axpy(1, logPrior, first, z, 0, n);
        loops.affine(z, 0, n, 1, 1, x, 0);
        loops.clip(x, slope, logLower, logUpper, first, n);
        // Now z − ln(x/ξ), the factor of x in the maximum.
        loops.axpy(-1, x, 0, z, 0, n);
        loops.exp(x, 0, n, 0);
        System.arraycopy(x, 0, slope, 0, n);
        loops.clip(x, slope, lower, upper, first, n);
        return loops.dot(x, 0, z, 0, n);
    }

    @Override
    public Optional<BoxedObjective> withUpper(double[] otherUpper) {
        return Optional.of(new BoundedEntropy(given, lower, otherUpper, level));
    }

    @Override
    public Optional<Tempering> tempering() {
        return level == null ? Optional.empty() : Optional.of(this);
    }

    @Override
    public double priorRange() {
        return Objects.requireNonNull(level).range();
    }

    @Override
    public void temper(double theta) {
        double flat = Objects.requireNonNull(level).logPrior();
        logPrior = theta == 1 ? given : Vectors.map(given, log -> flat + theta * (log - flat));
    }

    @Override
    public void values(int first, int n, double[] x, double[] out) {
        PrimalPass.entropy(logPrior, first, n, x, out);
    }
}
