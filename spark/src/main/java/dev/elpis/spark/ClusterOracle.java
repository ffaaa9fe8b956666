package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.spi.Smoothness;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.Vectors;
import java.io.Serializable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Entropy on the unit simplex over a cluster's chunks. Tasks capture only locals, as the oracle stays on the driver. */
final class ClusterOracle implements Oracle, Curvature, Tempering, Oracle.Restriction, Smoothness {
    /** What scheduling a task is worth, in visits to an entry. It is what makes Newton's few passes attractive. */
    private static final double TASK_COST = 3e7;

    private static final double SHIPPING_COST = 20;
    private static final AtomicLong RESTRICTIONS = new AtomicLong();

    private final Cluster cluster;
    private final Chunk.@Nullable Cut cut;
    private final Summary summary;
    private double theta = 1;
    private LocalOracle.Position position = new LocalOracle.Position(new double[0], 1, 0);
    private Moments whole = new Moments(0, new double[0], new double[0]);

    ClusterOracle(Cluster cluster) {
        this(cluster, null, cluster.summary);
    }

    private ClusterOracle(Cluster cluster, Chunk.@Nullable Cut cut, Summary summary) {
        this.cluster = cluster;
        this.cut = cut;
        this.summary = summary;
    }

    /** What a task does with its chunk's oracle. */
    private interface Part<T> extends Function<LocalOracle, T>, Serializable {}

    private <T> T pass(long size, Part<T> part, Cluster.Merge<T> merge) {
        Chunk.Cut columns = cut;
        return cluster.pass(size, chunk -> part.apply(chunk.oracle(columns)), merge);
    }

    @Override
    public int rows() {
        return cluster.rows;
    }

    /** ln Z at the λ last evaluated, for the prior divided by its largest entry. */
    double relativeLogZ() {
        return whole.logZ();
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
        out.add(1, pass((long) size * size / 2, local -> local.hessian(at, moments, positions, size), (sum, part) -> {
            sum.add(1, part);
            return sum;
        }));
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

    private static double[] add(double[] sum, double[] part) {
        Vectors.add(1, part, sum);
        return sum;
    }

    /** Returns the oracle of the columns with the centres subtracted from each. */
    ClusterOracle centred(double[] centres) {
        return new ClusterOracle(
                cluster, new Chunk.Cut(RESTRICTIONS.incrementAndGet(), null, centres, Double.NaN), summary);
    }

    @Override
    public RowProfile profile() {
        Chunk.Cut columns = cut;
        return cluster.<RowTally>pass(
                        5L * rows(), chunk -> chunk.oracle(columns).oracle.tally(chunk.index), RowTally::merge)
                .finish(summary.live());
    }

    @Override
    public Face restrict(double[] direction, double level) {
        Chunk.Cut narrower = new Chunk.Cut(RESTRICTIONS.incrementAndGet(), cut, direction.clone(), level);
        Summary left = cluster.pass(1, chunk -> Summary.of(chunk, chunk.oracle(narrower)), Summary::merge);
        Oracle face = new ClusterOracle(cluster, narrower, left);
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
    public double priorSpread() {
        return summary.max() - summary.min();
    }

    @Override
    public void temper(double newTheta) {
        theta = newTheta;
    }

    @Override
    public double passCost() {
        return summary.passCost() + TASK_COST * cluster.partitions();
    }

    @Override
    public double hessianCost() {
        return summary.hessianCost() + (TASK_COST + SHIPPING_COST * rows() * rows()) * cluster.partitions();
    }
}
