package dev.elpis.spark;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A chunk's oracle. It remembers its last point, which saves second-order passes an evaluation. */
final class LocalOracle {
    /** Where the whole problem stands: λ, the prior's power, and the largest log prior of all chunks. */
    record Position(double[] lambda, double theta, double maxLogPrior) implements Serializable {}

    final SimplexOracle oracle;

    /** How far the columns that were dropped to make this oracle fell short. */
    final double gap;

    private final double[] mean;
    private @Nullable Position position;

    LocalOracle(SimplexOracle oracle, double gap) {
        this.oracle = oracle;
        this.gap = gap;
        mean = new double[oracle.rows()];
    }

    static LocalOracle of(Chunk chunk, Chunk.@Nullable Cut cut) {
        return chunk.oracle(cut, LocalOracle.class, () -> {
            if (cut != null && !cut.centres()) {
                Oracle.Restriction.Face face = of(chunk, cut.parent()).oracle.restrict(cut.direction(), cut.level());
                return new LocalOracle((SimplexOracle) face.oracle(), face.gap());
            }
            LogPrior prior = LogPrior.of(chunk.values.prior());
            return new LocalOracle(
                    Kernels.simplex(chunk.columns(cut), prior, Workers.SINGLE), Double.POSITIVE_INFINITY);
        });
    }

    Moments evaluate(Position at, boolean withVariances) {
        double[] variances = new double[withVariances ? mean.length : 0];
        oracle.temper(at.theta);
        oracle.evaluate(at.lambda, mean, withVariances ? variances : null);
        position = at;
        return new Moments(logZ(at), mean.clone(), variances);
    }

    private double logZ(Position at) {
        return oracle.relativeLogZ() + at.theta * (oracle.prior().max() - at.maxLogPrior);
    }

    /**
     * Moves to the position, and returns this chunk's share of the mass; {@code offset} gets its mean less the whole's.
     */
    private double share(Position at, Moments whole, double[] offset) {
        if (position == null || position.theta != at.theta || !Arrays.equals(position.lambda, at.lambda)) {
            evaluate(at, false);
        }
        Vectors.subtract(mean, whole.mean(), offset);
        return Vectors.rebase(logZ(at), whole.logZ());
    }

    /** By the law of total covariance, a chunk adds its share of its own covariance and of its offset squared. */
    double[] hessianProduct(Position at, Moments whole, double[] v) {
        double[] offset = new double[v.length];
        double[] product = new double[v.length];
        double share = share(at, whole, offset);
        oracle.hessianProduct(v, product);
        Vectors.add(Vectors.dot(offset, v), offset, product);
        Vectors.scale(share, product, product);
        return product;
    }

    Triangle hessian(Position at, Moments whole, int[] positions, int size) {
        double[] offset = new double[positions.length];
        double share = share(at, whole, offset);
        Triangle hessian = new Triangle(size);
        oracle.hessian(positions, hessian);
        hessian.addOuter(1, offset, positions);
        hessian.scale(share);
        return hessian;
    }

    double[] sizes(Position at, Moments whole, double[] centres) {
        double[] sizes = new double[centres.length];
        double share = share(at, whole, sizes);
        oracle.sizes(centres, sizes);
        Vectors.scale(share, sizes, sizes);
        return sizes;
    }
}
