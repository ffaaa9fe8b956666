package dev.elpis.spark;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A separable objective within bounds over a cluster's chunks. Whatever it reports is a sum over the columns. The total
 * is its last row.
 */
final class BoxedOracle implements Oracle, Curvature, Oracle.Restriction {
    /** A chunk's oracle, which remembers its last point. */
    static final class Local {
        final Face face;
        private double[] lambda = {};

        private Local(Face face) {
            this.face = face;
        }

        /** {@code slack} is how much all x together can exceed their lower bounds. */
        static Local of(Chunk chunk, Chunk.@Nullable Cut cut, Format format, double slack) {
            return chunk.oracle(cut, Local.class, () -> {
                if (cut != null && !cut.centres()) {
                    Oracle parent = of(chunk, cut.parent(), format, slack).face.oracle();
                    return new Local(parent.restriction().orElseThrow().restrict(cut.direction(), cut.level()));
                }
                Chunk.Values own = chunk.values;
                BoxedObjective objective = format.chiSquare()
                        ? Kernels.chiSquare(own.prior(), own.lower(), own.upper())
                        : Kernels.boundedEntropy(own.prior(), own.lower(), own.upper(), null);
                Rounding.Sum most = new Rounding.Sum().add(slack, 1);
                Arrays.stream(own.lower()).forEach(low -> most.add(low, 1));
                double total = Double.isFinite(slack) ? most.above() : slack;
                Oracle oracle = Kernels.separable(chunk.columns(cut), objective, total, Resources.of(Workers.SINGLE));
                return new Local(new Face(oracle, Double.POSITIVE_INFINITY, false, y -> 0));
            });
        }

        /** Returns Ax, the diagonal if it is asked for, and last ψ. */
        double[] evaluate(double[] at, boolean withDiagonal) {
            double[] ax = new double[at.length];
            double[] diagonal = withDiagonal ? new double[at.length] : null;
            double value = face.oracle().evaluate(at, ax, diagonal);
            lambda = at;
            return Vectors.concat(diagonal == null ? ax : Vectors.concat(ax, diagonal), value);
        }

        Oracle at(double[] position) {
            if (!Arrays.equals(lambda, position)) {
                evaluate(position, false);
            }
            return face.oracle();
        }
    }

    private interface Part<T> extends Function<Local, T>, Serializable {}

    private final Cluster cluster;
    private final Chunk.@Nullable Cut cut;
    private final double slack;
    private final Visited visited;

    /** The work of a pass and of a Hessian. */
    private final double[] work;

    private double[] position = {};

    BoxedOracle(Cluster cluster, Chunk.@Nullable Cut cut, double slack, Visited visited) {
        this.cluster = cluster;
        this.cut = cut;
        this.slack = slack;
        this.visited = visited;
        Part<double[]> costs = local -> new double[] {
            local.face.oracle().passCost(),
            local.face.oracle().curvature().orElseThrow().hessianCost()
        };
        work = pass(2, costs, ClusterOracle::add);
    }

    private <T> T pass(long size, Part<T> part, Pass.Merge<T> merge) {
        Chunk.Cut columns = cut;
        Format format = cluster.format;
        double left = slack;
        return cluster.pass(size, chunk -> part.apply(Local.of(chunk, columns, format, left)), merge);
    }

    /** Writes a chunk's part of a vector over the rows. */
    private interface Filler extends BiConsumer<Local, double[]>, Serializable {}

    private void sum(Filler filler, double[] out) {
        int rows = rows();
        Part<double[]> part = local -> {
            double[] own = new double[rows];
            filler.accept(local, own);
            return own;
        };
        Vectors.copy(pass(rows, part, ClusterOracle::add), out);
    }

    @Override
    public int rows() {
        return cluster.format.rows() + 1;
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        double[] at = lambda.clone();
        boolean withDiagonal = diagonal != null;
        double[] sums = pass(2L * rows(), local -> local.evaluate(at, withDiagonal), ClusterOracle::add);
        position = at;
        Vectors.copy(sums, ax);
        if (diagonal != null) {
            System.arraycopy(sums, rows(), diagonal, 0, rows());
        }
        visited.at(lambda, ax, sums[sums.length - 1]);
        return sums[sums.length - 1];
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        double[] at = position;
        double[] direction = v.clone();
        sum((local, own) -> local.at(at).curvature().orElseThrow().hessianProduct(direction, own), out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        double[] at = position;
        int size = out.size();
        Part<Triangle> part = local -> {
            Triangle own = new Triangle(size);
            local.at(at).curvature().orElseThrow().hessian(positions, own);
            return own;
        };
        out.clear();
        out.add(1, pass((long) size * size / 2, part, ClusterOracle::add));
    }

    /** Each chunk may use all the slack, so the sum is an upper bound. */
    @Override
    public double support(double[] y) {
        double[] direction = y.clone();
        return this.<Double>pass(1, local -> local.face.oracle().support(direction), Double::sum);
    }

    @Override
    public double exactSupport(double[] y) {
        double[] direction = y.clone();
        return this.<Double>pass(
                1,
                local -> local.face.oracle().exactSupport(direction),
                (sum, part) -> Rounding.above(sum + part, Rounding.error(sum, part, 1)));
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        double[] at = position;
        double[] from = centres.clone();
        sum((local, own) -> local.at(at).sizes(from, own), out);
        return out[rows() - 1];
    }

    @Override
    public RowProfile profile() {
        double[][] lines =
                pass(6L * rows(), local -> asLines(local.face.oracle().profile()), BoxedOracle::widen);
        double columns = lines[6][0];
        Vectors.scale(1 / Math.max(1, columns), lines[3], lines[3]);
        RowProfile.Ranges entries = new RowProfile.Ranges(lines[0], lines[1], lines[2], lines[3], (long) columns);
        return new RowProfile(entries, lines[4], lines[5], new double[0]);
    }

    /**
     * Returns the least, the greatest, the smallest, the count of the entries, the two ends of each row, and the count
     * of the columns.
     */
    private static double[][] asLines(RowProfile profile) {
        RowProfile.Ranges entries = profile.entries();
        double[] counts = Vectors.map(entries.fill(), share -> share * entries.columns());
        return new double[][] {
            entries.min(),
            entries.max(),
            entries.least(),
            counts,
            profile.lowest(),
            profile.highest(),
            {entries.columns()}
        };
    }

    private static double[][] widen(double[][] one, double[][] other) {
        if (one[6][0] == 0 || other[6][0] == 0) {
            return one[6][0] == 0 ? other : one;
        }
        DoubleBinaryOperator smallest = (a, b) -> a == 0 || b == 0 ? a + b : Math.min(a, b);
        DoubleBinaryOperator[] rules = {Math::min, Math::max, smallest, Double::sum, Math::min, Math::max, Double::sum};
        return Vectors.rows(
                rules.length,
                kind -> Vectors.of(one[kind].length, j -> rules[kind].applyAsDouble(one[kind][j], other[kind][j])));
    }

    @Override
    public Face restrict(double[] direction, double level) {
        BoxedOracle face = new BoxedOracle(cluster, Chunk.Cut.of(cut, direction, level), slack, Visited.NOBODY);
        return new Face(face, face.<Double>pass(1, local -> local.face.gap(), Math::min), false, y -> {
            double[] along = y.clone();
            return face.<Double>pass(1, local -> local.face.lead().applyAsDouble(along), Math::max);
        });
    }

    @Override
    public double passCost() {
        return cluster.passCost(work[0]);
    }

    @Override
    public double hessianCost() {
        return cluster.hessianCost(work[1]);
    }
}
