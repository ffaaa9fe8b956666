package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.plan.CommonPlans;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * ψ(ν) = Σₖ wₖψₖ(νₖ − Σₗ wₗνₗ), where ψₖ belongs to the plan from histogram k. Taking off the mean is what leaves the
 * common margin free.
 */
public final class BarycentreOracle implements CommonPlans, Scaling, Tempering, Approximation {
    private final DestinationOracle[] plans;
    private final double[] weights;
    private final int bins;
    private final Workers team;
    private final double[][] own;
    private final double[][] results;
    private final double[] values;
    private final double[] mean;
    private final double[] common;
    private final double[] margins;
    private final Optional<Curvature> curvature;
    private final @Nullable SharedPass shared;
    private final @Nullable Object[] requests = new Object[SharedPass.MAX_SOLVES];
    private double miss = 1;
    private final Workers.Job evaluatePlan = (k, worker) -> evaluatePlan(k);

    /**
     * The histograms and the weights sum to 1. {@code open} is NaN for a bin that may get mass, and 0 for any other.
     */
    public BarycentreOracle(
            Geometry costs,
            double[][] histograms,
            double[] weights,
            double[] open,
            double alpha,
            @Nullable SharedPass shared,
            Resources resources) {
        this.weights = weights;
        bins = open.length;
        this.shared = shared;
        // With a few plans for each thread, whole plans are the better tasks: not all their work is shared out.

        boolean byPlan = weights.length >= 2 * resources.team().active();
        team = byPlan ? resources.team() : Workers.SINGLE;
        plans = new DestinationOracle[histograms.length];
        for (int k = 0; k < plans.length; k++) {
            Resources part = resources.part(byPlan ? Workers.SINGLE : resources.team());
            plans[k] = new DestinationOracle(
                    costs, SideRule.fixed(histograms[k]), SideRule.withFree(open, 1), alpha, false, part);
        }
        own = new double[plans.length][bins];
        results = new double[plans.length][bins];
        values = new double[plans.length];
        mean = new double[bins];
        common = new double[bins];
        margins = new double[rows()];

        curvature = Optional.of(new BarycentreCurvature(
                Arrays.stream(plans).map(plan -> plan.curvature().orElseThrow()).toList(),
                weights,
                mean,
                this::hessianProduct));
    }

    @Override
    public int rows() {
        return plans.length * bins;
    }

    /** Deals a vector over the rows out to the plans, less its weighted mean. */
    private void split(double[] v) {
        for (int k = 0; k < plans.length; k++) {
            System.arraycopy(v, k * bins, own[k], 0, bins);
        }
        centre(own, common);
    }

    private void centre(double[][] parts, double[] average) {
        Arrays.fill(average, 0);
        for (int k = 0; k < plans.length; k++) {
            Vectors.add(weights[k], parts[k], average);
        }
        for (double[] part : parts) {
            Vectors.add(-1, average, part);
        }
    }

    private void join(double[] average, double[] out) {
        centre(results, average);
        for (int k = 0; k < plans.length; k++) {
            Simd.get().affine(results[k], 0, bins, 0, weights[k], out, k * bins);
        }
    }

    private void evaluatePlan(int k) {
        values[k] = plans[k].evaluate(own[k], miss);
        Vectors.copy(plans[k].at.trips, results[k]);
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        split(lambda);
        for (int first = 0; shared != null && first < plans.length; first += requests.length) {
            for (int k = first; k < first + requests.length; k++) {
                requests[k - first] = k < plans.length ? plans[k].request(own[k]) : null;
            }
            shared.serve(requests);
        }
        team.run(plans.length, evaluatePlan);
        join(mean, ax);
        for (int k = 0; k < plans.length; k++) {
            Simd.get().affine(mean, 0, bins, 0, weights[k], margins, k * bins);
        }
        if (diagonal != null) {
            sizes(ax, diagonal);
            Vectors.add(1, margins, diagonal);
        }
        miss = 0;
        for (double off : ax) {
            miss += Math.abs(off);
        }

        return Vectors.dot(weights, values);
    }

    private void hessianProduct(double[] v, double[] out) {
        split(v);
        for (int k = 0; k < plans.length; k++) {
            plans[k].curvature().orElseThrow().hessianProduct(own[k], results[k]);
        }
        join(common, out);
        addGauge(v, out);
    }

    /**
     * ψ ignores a vector that is added to every plan, and a constant that is added to one. Curvature along those
     * changes no Newton step, but keeps the gradient's rounding from sending the multipliers off along them.
     */
    private void addGauge(double[] v, double[] out) {
        Loops loops = Simd.get();
        Arrays.fill(common, 0);
        for (int k = 0; k < plans.length; k++) {
            loops.axpy(weights[k], v, k * bins, common, 0, bins);
        }
        for (int k = 0; k < plans.length; k++) {
            double constant = loops.dot(mean, 0, v, k * bins, bins);
            for (int j = 0; j < bins; j++) {
                out[k * bins + j] += weights[k] * mean[j] * (common[j] + constant);
            }
        }
    }

    /** Every plan is scaled to the weighted geometric mean of their margins. */
    @Override
    public void balance(double[] wanted, double[] out) {
        for (int k = 0; k < plans.length; k++) {
            Simd.get().affine(plans[k].at.trips, 0, bins, -Rounding.UNDERFLOW, 1, results[k], 0);
            Simd.get().log(results[k], bins, results[k]);
        }
        centre(results, common);
        for (int k = 0; k < plans.length; k++) {
            Simd.get().affine(results[k], 0, bins, 0, -1, out, k * bins);
        }
    }

    @Override
    public int margins() {
        return rows();
    }

    @Override
    public double balanceCost() {
        return 5.0 * rows();
    }

    @Override
    public double[] floatingMargins() {
        return margins;
    }

    @Override
    public double[] mean() {
        return mean;
    }

    @Override
    public Plan plan(int index) {
        return plans[index].plan(1);
    }

    @Override
    public boolean isAudited() {
        return Arrays.stream(plans).allMatch(DestinationOracle::isAudited);
    }

    @Override
    public double support(double[] y) {
        split(y);
        return IntStream.range(0, plans.length)
                .mapToDouble(k -> weights[k] * plans[k].support(own[k]))
                .sum();
    }

    @Override
    public double exactSupport(double[] y) {
        return support(y) + (16.0 + plans[0].supply.length + 4 * plans.length) * Math.ulp(Vectors.norm(y));
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        for (int k = 0; k < plans.length; k++) {
            Simd.get().affine(plans[k].at.trips, 0, bins, 0, weights[k], out, k * bins);
        }
        return 1;
    }

    @Override
    public RowProfile profile() {
        RowProfile.Ranges entries = RowProfile.Ranges.blank(rows(), plans[0].costs.cells());
        for (int row = 0; row < rows(); row++) {
            double size = plans[0].demand[row % bins] > 0 ? weights[row / bins] : 0;
            entries.set(row, -size, size, size, 0);
        }
        return RowProfile.onSimplex(entries);
    }

    @Override
    public double passCost() {
        return Arrays.stream(plans).mapToDouble(DestinationOracle::passCost).sum();
    }

    @Override
    public Optional<Curvature> curvature() {
        return curvature;
    }

    @Override
    public double priorRange() {
        return plans[0].priorRange();
    }

    @Override
    public void temper(double theta) {
        for (DestinationOracle plan : plans) {
            plan.temper(theta);
        }
    }

    @Override
    public double error() {
        double error = 0;
        for (DestinationOracle plan : plans) {
            error = Math.max(error, plan.error());
        }
        return error;
    }

    @Override
    public void insist() {
        for (DestinationOracle plan : plans) {
            plan.insist();
        }
    }
}
