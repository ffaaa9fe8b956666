package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.layout.HessianBand;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The origins' multipliers solved for in closed form, which leaves a row for each destination:
 *
 * <pre>ψ(μ) = Σᵢ Lᵢ ln(Σⱼ exp(μⱼ − αcᵢⱼ) / Lᵢ)</pre>
 *
 * Every origin then meets its margin Lᵢ at every μ, and the dual is about four times better conditioned.
 */
public final class DestinationOracle extends TransportOracle implements Curvature {
    /** The Hessian only steers, so it does without the pairs whose share of an origin's largest is below this. */
    private static final double NEGLIGIBLE = 1e-10;

    private static final double MIN_VARIANCE_SHARE = 0.01;

    private @Nullable KernelMatrix kernel;
    private final double[] varianceShares;
    private final double[] demand;
    private final double[] logSupply;
    private final double[] variances;
    private final double[] direction;
    private final double[] unit;
    private final double[] costCurvature;
    private final HessianBand[] bands;
    private final OriginSweep.Visitor evaluateOrigin = this::evaluateOrigin;
    private final OriginSweep.Visitor multiplyOrigin = this::multiplyOrigin;
    private final Workers.Job assembleBand = this::assembleBand;

    public DestinationOracle(
            Costs costs, double[] supply, double[] demand, double alpha, boolean costRow, Workers team) {
        super(0, costs, supply, demand, alpha, costRow, team);
        this.demand = demand;
        logSupply = Arrays.stream(supply).map(StrictMath::log).toArray();
        kernel = !costRow && KernelMatrix.pays(costs) ? new KernelMatrix(sweep, sums) : null;
        varianceShares = new double[demand.length];
        variances = new double[rows()];
        direction = new double[demand.length + 1];
        unit = new double[rows()];
        unit[rows() - 1] = 1;
        costCurvature = new double[rows()];
        bands = Stream.generate(HessianBand::new).limit(sweep.workers()).toArray(HessianBand[]::new);
    }

    @Override
    double share(int origin) {
        return sweep.supply[origin];
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        moveTo(lambda);
        if (kernel != null && kernel.multiply(mu, factor, ax)) {
            // The diagonal only preconditions, so it keeps its proportion to the trips from the anchor.
            for (int j = 0; j < demand.length; j++) {
                variances[j] = ax[j] * varianceShares[j];
            }
        } else {
            evaluateAfresh(ax);
        }
        if (diagonal != null) {
            System.arraycopy(variances, 0, diagonal, 0, rows());
        }
        Vectors.copy(ax, current);
        double value = 0;
        for (int i = 0; i < sums.length; i++) {
            if (share(i) > 0) {
                value += share(i) * (maxima[i] + StrictMath.log(sums[i]) - logSupply[i]);
            }
        }
        return value;
    }

    /** Exponentiates each origin against its own largest logit, which is stable at any α. */
    private void evaluateAfresh(double[] ax) {
        if (kernel != null) {
            kernel.anchorAt(mu, factor);
        }
        sweep.run(evaluateOrigin);
        sweep.merge(sweep.sums, ax, rows());
        sweep.merge(sweep.squares, variances, rows());
        for (int j = 0; j < demand.length; j++) {
            variances[j] = Math.max(0, ax[j] - variances[j]);
            varianceShares[j] = ax[j] > 0 ? Math.max(MIN_VARIANCE_SHARE, variances[j] / ax[j]) : 1;
        }
    }

    @Override
    public boolean makeRoom() {
        boolean stored = kernel != null;
        kernel = null;
        return stored;
    }

    private void evaluateOrigin(int origin, int shard, OriginSweep.Scratch scratch) {
        double[] e = scratch.e();
        weigh(origin, e);
        if (kernel != null) {
            kernel.store(origin, shard, e);
        }
        double weight = share(origin) / sums[origin];
        costs.spreadWithSquares(origin, weight, weight / sums[origin], e, sweep.sums[shard], sweep.squares[shard]);
        if (costRow) {
            int n = costs.row(origin).length;
            double[] cost = costs.finite(origin, scratch.cost());
            double mean = loops.dot(e, 0, cost, 0, n) / sums[origin];
            loops.affine(cost, 0, n, mean, 1, scratch.work(), 0);
            sweep.sums[shard][demand.length] += share(origin) * mean;
            sweep.squares[shard][demand.length] += weight * loops.dotSquares(scratch.work(), 0, e, n);
        }
    }

    private double[] weights(int origin, OriginSweep.Scratch scratch) {
        loops.exp(scratch.e(), 0, costs.row(origin).length, costs.logits(origin, mu, factor, scratch.e()));
        return scratch.e();
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        System.arraycopy(v, 0, direction, 0, rows());
        sweep.run(multiplyOrigin);
        sweep.merge(sweep.sums, out, rows());
    }

    private void multiplyOrigin(int origin, int shard, OriginSweep.Scratch scratch) {
        int n = costs.row(origin).length;
        double[] e = weights(origin, scratch);
        double[] change = scratch.work();
        System.arraycopy(costs.pick(origin, direction, change), 0, change, 0, n);
        double[] cost = costRow ? costs.finite(origin, scratch.cost()) : change;
        if (costRow) {
            loops.axpy(direction[demand.length], cost, 0, change, 0, n);
        }
        double mean = loops.dot(e, 0, change, 0, n) / sums[origin];
        for (int k = 0; k < n; k++) {
            e[k] *= change[k] - mean;
        }
        double weight = share(origin) / sums[origin];
        costs.spread(origin, weight, e, sweep.sums[shard]);
        if (costRow) {
            sweep.sums[shard][demand.length] += weight * loops.dot(e, 0, cost, 0, n);
        }
    }

    /** The diagonal is exact, so dropping pairs keeps the matrix diagonally dominant. */
    @Override
    public void hessian(int[] positions, Triangle out) {
        out.clear();

        for (int band = 0; band < bands.length; band++) {
            bands[band].aim(positions, out.lines(), band, bands.length);
        }
        sweep.team.run(assembleBand, bands.length);
        for (int j = 0; j < demand.length; j++) {
            if (positions[j] >= 0) {
                out.lines()[positions[j]][positions[j]] = variances[j];
            }
        }
        if (costRow && positions[demand.length] >= 0) {
            hessianProduct(unit, costCurvature);
            for (int j = 0; j < rows(); j++) {
                if (positions[j] >= 0) {
                    out.lines()[positions[demand.length]][positions[j]] = costCurvature[j];
                }
            }
        }
    }

    private void assembleBand(int part, int worker) {
        HessianBand band = bands[part];
        OriginSweep.Scratch scratch = sweep.scratch(worker);
        int[] at = scratch.index();
        double[] kept = scratch.work();
        for (int origin = 0; origin < sums.length; origin++) {
            if (share(origin) == 0) {
                continue;
            }
            double[] e = weights(origin, scratch);
            int count = 0;
            for (int k = 0; k < costs.row(origin).length; k++) {
                if (e[k] < NEGLIGIBLE) {
                    continue;
                }
                at[count] = band.position(costs.destination(origin, k));
                kept[count] = e[k];
                count += at[count] < 0 ? 0 : 1;
            }
            double weight = -share(origin) / sums[origin] / sums[origin];
            if (4 * count < demand.length) {
                band.addOuter(weight, at, kept, count);
            } else {
                addDenseOuter(band, weight, count, scratch);
            }
        }
    }

    private void addDenseOuter(HessianBand band, double weight, int count, OriginSweep.Scratch scratch) {
        int[] at = scratch.index();
        double[] byLine = scratch.e();
        Arrays.fill(byLine, 0);
        for (int p = 0; p < count; p++) {
            byLine[at[p]] = scratch.work()[p];
        }
        for (int p = 0; p < count; p++) {
            if (band.owns(at[p])) {
                loops.axpy(weight * byLine[at[p]], byLine, 0, band.line(at[p]), 0, at[p]);
            }
        }
    }

    /** Where costs grow like squared distances, an origin keeps about 20 times the sum of its weights in pairs. */
    @Override
    public double hessianCost() {
        double cost = 3 * sweep.passCost();
        for (int i = 0; i < sums.length; i++) {
            double kept = Math.min(costs.row(i).length, 20 * sums[i]);
            cost += kept * Math.min(0.5 * kept, 0.12 * demand.length);
        }
        return cost;
    }

    @Override
    public double passCost() {
        return kernel == null ? sweep.passCost() : sweep.passCost() / 4;
    }

    @Override
    public double support(double[] y) {
        return loops.dot(steepest(y), 0, sweep.supply, 0, sums.length);
    }

    @Override
    public RowProfile profile() {
        return RowProfile.onSimplex(costs.spread(demand, costRow), new double[0]);
    }
}
