package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.spi.Smoothness;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.Serializable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Entropy on the unit simplex over a cluster's chunks. Tasks capture only locals, as the oracle stays on the driver.
 */
final class ClusterOracle implements Oracle, Curvature, Tempering, Oracle.Restriction, Smoothness {

    private final Cluster cluster;
    private final Chunk.@Nullable Cut cut;
    private final Summary summary;
    private final Visited visited;
    private double theta = 1;
    private LocalOracle.Position position = new LocalOracle.Position(new double[0], 1, 0);
    private Moments whole = new Moments(0, new double[0], new double[0]);

    /** {@code visited} is told of each point at which x(λ) is that of the user's problem. */
    ClusterOracle(Cluster cluster, Chunk.@Nullable Cut cut, Visited visited) {
        this.cluster = cluster;
        this.cut = cut;
        this.visited = visited;
        summary = cluster.pass(1, chunk -> Summary.of(LocalOracle.of(chunk, cut)), Summary::merge);
    }

    /** What a task does with its chunk's oracle. */
    private interface Part<T> extends Function<LocalOracle, T>, Serializable {}

    private <T> T pass(long size, Part<T> part, Pass.Merge<T> merge) {
        Chunk.Cut columns = cut;
        return cluster.pass(size, chunk -> part.apply(LocalOracle.of(chunk, columns)), merge);
    }

    @Override
    public int rows() {
        return cluster.format.rows();
    }

    Summary summary() {
        return summary;
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        LocalOracle.Position at = new LocalOracle.Position(lambda.clone(), theta, summary.max());
        boolean withVariances = diagonal != null;
        Moments moments = pass(2L * rows(), local -> local.evaluate(at, withVariances), Moments::merge);
        position = at;
        whole = new Moments(moments.logZ(), moments.mean(), new double[0]);
        Vectors.copy(moments.mean(), ax);
        if (diagonal != null) {
            Vectors.copy(moments.variances(), diagonal);
        }
        if (theta == 1) {
            visited.at(lambda, ax, moments.logZ());
        }
        return moments.logZ() + theta * summary.max();
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        LocalOracle.Position at = position;
        Moments moments = whole;
        double[] direction = v.clone();
        Vectors.copy(pass(rows(), local -> local.hessianProduct(at, moments, direction), ClusterOracle::add), out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        LocalOracle.Position at = position;
        Moments moments = whole;
        int size = out.size();
        out.clear();
        out.add(
                1,
                pass((long) size * size / 2, local -> local.hessian(at, moments, positions, size), ClusterOracle::add));
    }

    @Override
    public double support(double[] y) {
        double[] direction = y.clone();
        return this.<Double>pass(1, local -> local.oracle.support(direction), Math::max);
    }

    @Override
    public double exactSupport(double[] y) {
        double[] direction = y.clone();
        return this.<Double>pass(1, local -> local.oracle.exactSupport(direction), Math::max);
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        LocalOracle.Position at = position;
        Moments moments = whole;
        double[] from = centres.clone();
        Vectors.copy(pass(rows(), local -> local.sizes(at, moments, from), ClusterOracle::add), out);
        return 1;
    }

    static double[] add(double[] sum, double[] part) {
        Vectors.add(1, part, sum);
        return sum;
    }

    @Override
    public RowProfile profile() {
        Chunk.Cut columns = cut;
        Pass.Task<RowTally> tally =
                chunk -> LocalOracle.of(chunk, columns).oracle.tally(chunk.salt());
        return cluster.pass(5L * rows(), tally, RowTally::merge).finish(summary.live());
    }

    @Override
    public Face restrict(double[] direction, double level) {
        ClusterOracle face = new ClusterOracle(cluster, Chunk.Cut.of(cut, direction, level), Visited.NOBODY);
        Summary left = face.summary;
        return new Face(face, left.gap(), left.live() == 0, y -> support(y) - (left.live() == 0 ? 0 : face.support(y)));
    }

    @Override
    public double lipschitz() {
        return this.<Double>pass(1, local -> local.oracle.lipschitz(), Math::max);
    }

    @Override
    public double maxObjective() {
        return -summary.min();
    }

    @Override
    public double priorRange() {
        return summary.max() - summary.min();
    }

    @Override
    public void temper(double newTheta) {
        theta = newTheta;
    }

    @Override
    public double passCost() {
        return cluster.passCost(summary.passCost());
    }

    @Override
    public double hessianCost() {
        return cluster.hessianCost(summary.hessianCost());
    }

    static Triangle add(Triangle sum, Triangle part) {
        sum.add(1, part);
        return sum;
    }
}
