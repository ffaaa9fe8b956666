package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Optional;

/** f = (x − ξ)² / 2ξ, so x = clip(ξ(1 + z)). Where ξ is 0, both bounds must be. */
public final class ChiSquare extends BoxedObjective {
    private final double[] prior;
    private final double[] inversePrior;

    public ChiSquare(double[] prior, double[] lower, double[] upper) {
        super(lower, upper);
        this.prior = prior;
        inversePrior = Vectors.map(prior, value -> value == 0 ? 0 : 1 / value);
    }

    @Override
    public double respond(int first, int n, double[] z, double[] x, double[] slope) {
        Loops loops = Simd.get();
        System.arraycopy(prior, first, slope, 0, n);
        for (int j = 0; j < n; j++) {
            x[j] = slope[j] + slope[j] * z[j];
        }
        loops.clip(x, slope, lower, upper, first, n);
        double linear = loops.dot(x, 0, z, 0, n);
        System.arraycopy(x, 0, z, 0, n);
        loops.axpy(-1, prior, first, z, 0, n);
        for (int j = 0; j < n; j++) {
            z[j] *= z[j];
        }
        return linear - loops.dot(inversePrior, first, z, 0, n) / 2;
    }

    @Override
    public Optional<BoxedObjective> withUpper(double[] otherUpper) {
        return Optional.of(new ChiSquare(prior, lower, otherUpper));
    }

    @Override
    public void values(int first, int n, double[] x, double[] out) {
        for (int k = 0; k < n; k++) {
            double change = x[k] - prior[first + k];
            out[k] = change * change * inversePrior[first + k] / 2;
        }
    }
}
