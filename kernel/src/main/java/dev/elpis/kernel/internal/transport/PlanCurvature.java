package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.layout.HessianBand;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;

/** The Hessian of the dual over the destinations. It is computed from the costs, at the oracle's current point. */
final class PlanCurvature implements Curvature {
    /** The Hessian only steers, so it does without the pairs whose share of an origin's largest is below this. */
    private static final double NEGLIGIBLE = 1e-10;

    private final Loops loops = Simd.get();
    private final TransportOracle oracle;
    private final OriginSweep sweep;
    private final Costs costs;
    private final int destinations;
    private final double[] direction;
    private final double[] unit;
    private final double[] line;
    private final Optional<Terms> terms;
    private final HessianBand[] bands;
    private final OriginSweep.Visitor multiplyOrigin = this::multiplyOrigin;
    private final OriginSweep.Visitor addVariances = this::addVariances;
    private final Workers.Job assembleBand = this::assembleBand;

    PlanCurvature(TransportOracle oracle) {
        this.oracle = oracle;
        sweep = oracle.sweep;
        costs = oracle.costs;
        destinations = sweep.destinations;
        direction = new double[destinations + 1];
        unit = new double[oracle.rows()];
        unit[unit.length - 1] = 1;
        line = new double[unit.length];
        terms = Optional.of(new PlanTerms(oracle, this::variances, this::costLine));
        bands = Stream.generate(HessianBand::new).limit(sweep.workers()).toArray(HessianBand[]::new);
    }

    @Override
    public Optional<Terms> terms() {
        return terms;
    }

    /** Sets the destinations' entries of {@code out} to the Hessian's diagonal. */
    private void variances(double[] out) {
        sweep.run(addVariances);
        sweep.merge(sweep.sums, out, destinations);
    }

    /** Returns the Hessian's line for the row of costs, in an array that the next call reuses. */
    private double[] costLine() {
        hessianProduct(unit, line);
        return line;
    }

    private void addVariances(int origin, int shard, OriginSweep.Scratch scratch) {
        double[] e = scratch.e();
        double sum = oracle.weights(origin, e);
        for (int k = 0; k < costs.row(origin).length; k++) {
            e[k] *= sum - e[k];
        }
        costs.spread(origin, sweep.supply[origin] / sum / sum, e, sweep.sums[shard]);
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        System.arraycopy(v, 0, direction, 0, unit.length);
        sweep.run(multiplyOrigin);
        sweep.merge(sweep.sums, out, unit.length);
    }

    private void multiplyOrigin(int origin, int shard, OriginSweep.Scratch scratch) {
        int n = costs.row(origin).length;
        double[] e = scratch.e();
        double sum = oracle.weights(origin, e);
        double[] change = scratch.work();
        System.arraycopy(costs.pick(origin, direction, change), 0, change, 0, n);
        double[] cost = oracle.costRow ? costs.finite(origin, scratch.cost()) : change;
        if (oracle.costRow) {
            loops.axpy(direction[destinations], cost, 0, change, 0, n);
        }
        double mean = loops.dot(e, 0, change, 0, n) / sum;
        for (int k = 0; k < n; k++) {
            e[k] *= change[k] - mean;
        }
        double weight = sweep.supply[origin] / sum;
        costs.spread(origin, weight, e, sweep.sums[shard]);
        if (oracle.costRow) {
            sweep.sums[shard][destinations] += weight * loops.dot(e, 0, cost, 0, n);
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
        variances(line);
        for (int j = 0; j < destinations; j++) {
            if (positions[j] >= 0) {
                out.lines()[positions[j]][positions[j]] = line[j];
            }
        }
        if (oracle.costRow && positions[destinations] >= 0) {
            costLine();
            for (int j = 0; j < unit.length; j++) {
                if (positions[j] >= 0) {
                    out.lines()[positions[destinations]][positions[j]] = line[j];
                }
            }
        }
    }

    private void assembleBand(int part, int worker) {
        HessianBand band = bands[part];
        OriginSweep.Scratch scratch = sweep.scratch(worker);
        int[] at = scratch.index();
        double[] kept = scratch.work();
        for (int origin = 0; origin < sweep.supply.length; origin++) {
            if (sweep.supply[origin] == 0) {
                continue;
            }
            double[] e = scratch.e();
            double sum = oracle.weights(origin, e);
            int count = 0;
            for (int k = 0; k < costs.row(origin).length; k++) {
                if (e[k] < NEGLIGIBLE) {
                    continue;
                }
                at[count] = band.position(costs.destination(origin, k));
                kept[count] = e[k];
                count += at[count] < 0 ? 0 : 1;
            }
            double weight = -sweep.supply[origin] / sum / sum;
            if (4 * count < destinations) {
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
        double cost = (oracle.costRow ? 7 : 3) * sweep.passCost();
        for (int i = 0; i < sweep.supply.length; i++) {
            double kept = Math.min(costs.row(i).length, 20 * oracle.sums[i]);
            cost += kept * Math.min(0.5 * kept, 0.12 * destinations);
        }
        return cost;
    }
}
