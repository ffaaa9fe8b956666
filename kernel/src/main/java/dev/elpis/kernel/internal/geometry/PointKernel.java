package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.PairLoops;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Applies the kernel of two clouds of points without storing it, and skips the tiles of destinations that get next to
 * nothing from an origin.
 *
 * <p>A pair is skipped only if its share of the origin's trips is below ε times the destination's share of all trips.
 * So every sum, by origin or by destination, loses less than ε of its margin, however many points there are.
 */
final class PointKernel extends RowKernel {
    /** An ε that is lost in rounding, and the largest that is of use. */
    private static final double EXACT = 1e-17;

    private static final double ROUGHEST = 1e-4;

    private final PairLoops pairs = loops.pairs();
    private final PointCosts points;
    private final PointTiles tiles;

    /** The cloud in three coordinates, if its costs can be formed in registers. */
    private final double @Nullable [][] inThree;

    private final double[][] ownInThree;

    /** In the tiles' order: μ, and the logarithm of each destination's share, or 0 where those are not known. */
    private final double[] mu;

    private final double[] logShares;
    private final double[] sorted;
    private final boolean sharesKnown;

    /** Each tile's largest μ − ln share. */
    private final double[] tops;

    private final OriginSweep.Visitor visitOrigin = this::visitTiles;
    private double cutoff;
    private boolean summingCost;

    /**
     * {@code sharesKnown} says that the destinations will get their margins, so that an error can be measured against
     * those.
     */
    PointKernel(OriginSweep sweep, SideRule rule, PointCosts points, boolean sharesKnown) {
        super(sweep, rule, false);
        this.points = points;
        tiles = new PointTiles(points.to(), sweep.resources.stopped());
        mu = new double[tiles.order.length];
        sorted = new double[mu.length + 1];
        tops = new double[tiles.count];
        this.sharesKnown = sharesKnown;
        logShares = Vectors.over(tiles.order, j -> !sharesKnown || sweep.demand[j] == 0 ? 0 : Log.of(sweep.demand[j]));
        inThree = points.form() != Distance.SQUARES || tiles.cloud.length > 3
                ? null
                : Vectors.rows(3, d -> d < tiles.cloud.length ? tiles.cloud[d] : new double[mu.length]);
        ownInThree = inThree == null
                ? points.from()
                : Vectors.rows(costs.origins(), i -> Arrays.copyOf(points.from()[i], 3));
    }

    @Override
    boolean sweepQuickly(Scalings at, double allowed) {
        if (at.factor > 0) {
            return false;
        }
        double error = sharesKnown && allowed > 100 * EXACT ? Math.min(allowed, ROUGHEST) : 0;
        cutoff = Log.of(error > 0 ? error : sharesKnown ? EXACT : Rounding.UNDERFLOW);
        summingCost = error == 0 && allowed == 0;
        Arrays.fill(tops, Double.NEGATIVE_INFINITY);
        for (int place = 0; place < mu.length; place++) {
            mu[place] = at.mu[tiles.order[place]];
            tops[place / PointTiles.SIZE] = Math.max(tops[place / PointTiles.SIZE], mu[place] - logShares[place]);
        }
        sweep.run(visitOrigin);
        sweep.merge(sweep.sums, sorted, sorted.length);
        for (int place = 0; place < mu.length; place++) {
            at.trips[tiles.order[place]] = sorted[place];
        }
        return bounded(at, error);
    }

    private void visitTiles(int origin, int shard, OriginSweep.Scratch scratch) {
        double[] z = scratch.e();
        int[] runs = scratch.index();
        int count = findRuns(origin, scratch);
        double top = Double.NEGATIVE_INFINITY;
        for (int run = 0; run < count; run += 2) {
            top = Math.max(top, logits(origin, runs[run], runs[run + 1], z));
        }
        double sum = 0;
        for (int run = 0; run < count; run += 2) {
            sum += loops.exp(z, runs[run], runs[run + 1] - runs[run], top);
        }
        running().references[origin] = top;
        running().sums[origin] = sum;
        double[] masses = running().masses;
        masses[origin] = rule.mass(origin, top, sum);
        double[] trips = sweep.sums[shard];
        for (int run = 0; run < count; run += 2) {
            int from = runs[run];
            loops.axpy(masses[origin] / sum, z, from, trips, from, runs[run + 1] - from);
            if (summingCost) {
                points.fill(points.from()[origin], tiles.cloud, from, runs[run + 1], scratch.cost());
                trips[mu.length] +=
                        masses[origin] / sum * loops.dot(z, from, scratch.cost(), from, runs[run + 1] - from);
            }
        }
    }

    /** Lists the starts and the ends of the runs of tiles that matter, and returns the length of that list. */
    private int findRuns(int origin, OriginSweep.Scratch scratch) {
        double[] bounds = scratch.work();
        tiles.gaps(points.from()[origin], points.form() != Distance.MAGNITUDES, bounds);
        points.finish(bounds, 0, tiles.count);
        double highest = loops.addScaledMax(tops, running().factor, bounds, tiles.count, bounds);
        int best = 0;
        while (bounds[best] < highest) {
            best++;
        }
        // The most promising tile gives a lower bound on the origin's sum of weights.
        int from = best * PointTiles.SIZE;
        double top = logits(origin, from, tiles.end(best), scratch.e());
        double least = top + Log.of(loops.exp(scratch.e(), from, tiles.end(best) - from, top)) + cutoff;
        int[] runs = scratch.index();
        int count = 0;
        for (int tile = 0; tile < tiles.count; tile++) {
            if (bounds[tile] >= least || tile == best) {
                if (count == 0 || runs[count - 1] < tile * PointTiles.SIZE) {
                    runs[count] = tile * PointTiles.SIZE;
                    count += 2;
                }
                runs[count - 1] = tiles.end(tile);
            }
        }
        return count;
    }

    private double logits(int origin, int from, int to, double[] z) {
        double factor = running().factor;
        if (inThree != null) {
            pairs.squaredLogits(mu, factor, inThree, ownInThree[origin], from, to, z);
        } else {
            points.fill(points.from()[origin], tiles.cloud, from, to, z);
            for (int j = from; j < to; j++) {
                z[j] = mu[j] + factor * z[j];
            }
        }
        return loops.max(z, from, to - from);
    }

    @Override
    public double totalCost(Scalings at) {
        return summingCost && at.factor <= 0 ? sorted[mu.length] : super.totalCost(at);
    }

    @Override
    public double sweepCost() {
        return 0.5 * sweep.passCost();
    }
}
