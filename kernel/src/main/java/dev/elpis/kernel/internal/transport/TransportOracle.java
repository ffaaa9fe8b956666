package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Plan;
import dev.elpis.kernel.internal.spi.PlanOracle;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/** What both forms of the transport dual share: the costs, the sweep over the origins, and the current point. */
public abstract class TransportOracle implements PlanOracle, Tempering {
    final Loops loops = Simd.get();
    final OriginSweep sweep;
    final Costs costs;
    final boolean costRow;

    /** The destinations' multipliers at the λ last evaluated. */
    final double[] mu;

    /** Each origin's reference logit there, and the sum of its exponentials against that. */
    final double[] maxima;

    final double[] sums;

    /** What a product with the stored matrix left out of all reference logits. */
    double shift;

    /** What the costs are multiplied by there. */
    double factor;

    /** Ax there. */
    final double[] current;

    final double alpha;

    /** What a penalty on the destinations adds to the Hessian's diagonal; empty if there is none. */
    double[] stiffness = {};

    private final double[] direction;
    private final double[] steepest;
    private final OriginSweep.Visitor findSteepest = this::findSteepest;
    private double directionFactor;
    private final double spread;
    private double theta = 1;

    TransportOracle(
            int firstDestination,
            Costs costs,
            double[] supply,
            double[] demand,
            double alpha,
            boolean costRow,
            Workers team) {
        this.costs = costs;
        current = new double[firstDestination + demand.length + (costRow ? 1 : 0)];
        this.alpha = alpha;
        spread = alpha == 0 ? 0 : Math.abs(alpha) * costs.typicalRange();
        this.costRow = costRow;
        sweep = new OriginSweep(costs, supply, demand, team);
        mu = new double[demand.length];
        direction = new double[demand.length];
        maxima = new double[supply.length];
        sums = new double[supply.length];
        steepest = new double[supply.length];
    }

    /** An origin's share of the total at the λ last evaluated. */
    abstract double share(int origin);

    /** Returns how far an origin's trips stay the same when all its weights grow: 1 for a fixed margin, and 0 for a free one. */
    double firmness(int origin) {
        return 1;
    }

    @Override
    public final int rows() {
        return current.length;
    }

    @Override
    public final int firstDestination() {
        return rows() - mu.length - (costRow ? 1 : 0);
    }

    final void moveTo(double[] lambda) {
        sweep.mask(lambda, firstDestination(), mu);
        factor = (costRow ? lambda[rows() - 1] : 0) - theta * alpha;
    }

    /** Sets e to the origin's weights, the largest being 1, and records their scale. */
    final void weigh(int origin, double[] e) {
        maxima[origin] = costs.logits(origin, mu, factor, e);
        sums[origin] = loops.exp(e, 0, costs.length(origin), maxima[origin]);
    }

    /** Sets e to the origin's weights, the largest being 1, and returns their sum. It records nothing. */
    final double weights(int origin, double[] e) {
        return loops.exp(e, 0, costs.length(origin), costs.logits(origin, mu, factor, e));
    }

    @Override
    public final double[] steepest(double[] y) {
        sweep.mask(y, firstDestination(), direction);
        directionFactor = costRow ? y[rows() - 1] : 0;
        if (directionFactor == 0 && costs.complete()) {
            Arrays.fill(steepest, loops.max(direction, 0, direction.length));
        } else {
            sweep.run(findSteepest);
        }
        return steepest;
    }

    private void findSteepest(int origin, int shard, OriginSweep.Scratch scratch) {
        steepest[origin] = costs.logits(origin, direction, directionFactor, scratch.e());
    }

    @Override
    public final void originMultipliers(double[] out) {
        for (int i = 0; i < sums.length; i++) {
            out[i] = sweep.supply[i] > 0 && share(i) > 0 ? StrictMath.log(share(i) / sums[i]) - (maxima[i] + shift) : 0;
        }
    }

    @Override
    public final Plan plan(double total) {
        double[] scales = new double[sums.length];
        double[] totals = new double[sums.length + mu.length];
        double[] references = new double[sums.length];
        for (int i = 0; i < sums.length; i++) {
            scales[i] = sweep.supply[i] > 0 ? total * share(i) / sums[i] : 0;
            totals[i] = scales[i] * sums[i];
            references[i] = maxima[i] + shift;
        }
        loops.affine(current, firstDestination(), mu.length, 0, total, totals, sums.length);
        return new Plan(costs, mu.clone(), factor, references, scales, totals, sumsError());
    }

    /** See {@link Plan#sumsError}. */
    double sumsError() {
        return 0;
    }

    /** Returns how large the logits of the pairs that matter can be, at the last point. */
    final double logitMagnitude() {
        return largest(mu, sweep.demand) + largest(maxima, sweep.supply);
    }

    private static double largest(double[] values, double[] margins) {
        double largest = 0;
        for (int k = 0; k < values.length; k++) {
            largest = margins[k] > 0 && Math.abs(values[k]) > largest ? Math.abs(values[k]) : largest;
        }
        return largest;
    }

    @Override
    public double meanCost() {
        return average((e, cost, n) -> loops.dot(e, 0, cost, 0, n));
    }

    /** A sum over an origin's pairs, from their weights and their costs. */
    private interface RowSum {
        double of(double[] e, double[] cost, int n);
    }

    /** Averages a function of the cost over all trips, in one pass. */
    private double average(RowSum function) {
        sweep.run((origin, shard, scratch) -> {
            int n = costs.length(origin);
            double[] e = scratch.e();
            double sum = weights(origin, e);
            sweep.sums[shard][0] += share(origin) / sum * function.of(e, costs.finite(origin, scratch.cost()), n);
        });
        return Arrays.stream(sweep.sums).mapToDouble(part -> part[0]).sum();
    }

    @Override
    public final double priorSpread() {
        return spread;
    }

    @Override
    public final void temper(double newTheta) {
        theta = newTheta;
    }

    @Override
    public double passCost() {
        return sweep.passCost();
    }

    /** Each origin's maximum is off by a few roundings of its terms, and the shares sum to 1 only to rounding. */
    @Override
    public final double exactSupport(double[] y) {
        double support = support(y);
        double size = 0;
        for (int j = 0; j < firstDestination() + mu.length; j++) {
            size = Math.max(size, Math.abs(y[j]));
        }
        for (int i = 0; i < steepest.length; i++) {
            size = Math.max(size, sweep.supply[i] > 0 ? Math.abs(steepest[i]) : 0);
        }
        return support + (8 + steepest.length) * Math.ulp(size);
    }

    @Override
    public final double sizes(double[] centres, double[] out) {
        for (int j = 0; j < firstDestination() + mu.length; j++) {
            out[j] = Vectors.indicatorSize(centres[j], Math.min(1, current[j]), 1);
        }
        if (costRow) {
            out[rows() - 1] = average((e, cost, n) -> loops.dotDistances(cost, 0, centres[rows() - 1], e, n));
        }
        return 1;
    }
}
