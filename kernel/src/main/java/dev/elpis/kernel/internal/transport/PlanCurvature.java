package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.geometry.OriginSweep;
import dev.elpis.kernel.internal.layout.OuterBatch;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;

/** The Hessian of the dual over the destinations. It is computed from the costs, at the oracle's current point. */
final class PlanCurvature implements Curvature {
    /** The Hessian only steers, so it does without the pairs whose share of an origin's largest is below this. */
    private static final double LEAST_SHARE = 1e-10;

    private static final int BATCH_CELLS = 1 << 15;

    private final Loops loops = Simd.get();
    private final TransportOracle oracle;
    private final OriginSweep sweep;
    private final GibbsKernel kernel;
    private final IntToDoubleFunction stiffness;
    private final double[][] byOrigin;
    private final double[][] operand = new double[1][];
    private final Geometry costs;
    private final int destinations;
    private final double[] direction;
    private final double[] unit;

    /**
     * Under a row for the mass, a vector with that row's entry added to the others, and its product. Both are empty
     * otherwise.
     */
    private final double[] joined;

    private final double[] byDestination;
    private final double[] hessianRow;
    private final Optional<Terms> terms;
    private final OuterBatch[] batches;
    private int[] positions = {};
    private double[][] hessian = {};
    private int firstOrigin;
    private final int originsPerBatch;
    private final OriginSweep.Visitor multiplyOrigin = this::multiplyOrigin;
    private final OriginSweep.Visitor addVariances = this::addVariances;
    private final Workers.Job fillBatch = this::fillBatch;
    private final Workers.Job addBand = (band, worker) -> addBand(band);

    /**
     * {@code stiffness} gives what a penalty on a destination adds to the diagonal. With {@code massRow}, the last row
     * is the sum of all trips.
     */
    PlanCurvature(TransportOracle oracle, GibbsKernel kernel, IntToDoubleFunction stiffness, boolean massRow) {
        this.oracle = oracle;
        this.kernel = kernel;
        this.stiffness = stiffness;
        sweep = oracle.sweep();
        byOrigin = new double[][] {new double[oracle.supply.length]};
        costs = oracle.costs;
        destinations = sweep.destinations;
        direction = new double[destinations + 1];
        unit = new double[oracle.rows() + (massRow ? 1 : 0)];
        joined = new double[massRow ? destinations : 0];
        byDestination = new double[joined.length];
        unit[unit.length - 1] = 1;
        hessianRow = new double[unit.length];
        terms = Optional.of(new PlanTerms(oracle, this::variances, hasLastRow() ? this::lastRow : null));
        batches = Stream.generate(OuterBatch::new).limit(2L * sweep.workers()).toArray(OuterBatch[]::new);
        originsPerBatch = (int) Math.max(1, (double) BATCH_CELLS * costs.origins() / Math.max(1, costs.cells()));
    }

    @Override
    public Optional<Terms> terms() {
        return terms;
    }

    /** Sets the destinations' entries of {@code out} to the Hessian's diagonal. */
    private void variances(double[] out) {
        sweep.run(addVariances);
        sweep.merge(sweep.sums, out, destinations);
        for (int j = 0; j < destinations; j++) {
            out[j] += stiffness.applyAsDouble(j);
        }
    }

    private boolean hasLastRow() {
        return unit.length > destinations;
    }

    /** Returns the Hessian's entries for the row of costs or of the mass, in an array that the next call reuses. */
    private double[] lastRow() {
        hessianProduct(unit, hessianRow);
        return hessianRow;
    }

    private void addVariances(int origin, int shard, OriginSweep.Scratch scratch) {
        double[] e = scratch.e();
        double sum = oracle.weights(origin, e);
        double firmness = oracle.firmness(origin);
        for (int k = 0; k < costs.length(origin); k++) {
            e[k] *= sum - firmness * e[k];
        }
        costs.addTo(origin, oracle.at.masses[origin] / sum / sum, e, sweep.sums[shard]);
    }

    /** Returns whether two products with the kernel cost less than one visit to the rows. */
    boolean hasQuickProducts() {
        return 2 * kernel.applyCost() < sweep.passCost();
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        product(v, false, out);
    }

    @Override
    public void roughProduct(double[] v, double[] out) {
        product(v, true, out);
    }

    private void product(double[] v, boolean rough, double[] out) {
        if (joined.length == 0) {
            multiply(v, rough, out);
            return;
        }
        loops.affine(v, 0, destinations, -v[destinations], 1, joined, 0);
        multiply(joined, rough, byDestination);
        System.arraycopy(byDestination, 0, out, 0, destinations);
        out[destinations] = loops.sum(byDestination, 0, destinations);
    }

    /** For a plan P, the Hessian is diag(Pᵀ1) − Pᵀ diag(firmness / P1) P. */
    private void multiply(double[] v, boolean rough, double[] out) {
        if ((rough && kernel.applyBothRoughly(oracle.at, oracle::firmness, v, out)) || applyBothQuickly(v, out)) {
            for (int j = 0; j < destinations; j++) {
                out[j] = oracle.at.trips[j] * v[j] - out[j];
            }
        } else {
            System.arraycopy(v, 0, direction, 0, oracle.rows());
            sweep.run(multiplyOrigin);
            sweep.merge(sweep.sums, out, oracle.rows());
        }
        for (int j = 0; j < destinations; j++) {
            out[j] += stiffness.applyAsDouble(j) * v[j];
        }
    }

    private boolean applyBothQuickly(double[] v, double[] out) {
        if (!hasQuickProducts()) {
            return false;
        }
        Scalings at = oracle.at;
        operand[0] = v;
        kernel.apply(at, false, operand, byOrigin);
        for (int i = 0; i < at.masses.length; i++) {
            byOrigin[0][i] = at.masses[i] > 0 ? byOrigin[0][i] / at.masses[i] * oracle.firmness(i) : 0;
        }
        operand[0] = out;
        kernel.apply(at, true, byOrigin, operand);
        return true;
    }

    private void multiplyOrigin(int origin, int shard, OriginSweep.Scratch scratch) {
        int n = costs.length(origin);
        double[] e = scratch.e();
        double sum = oracle.weights(origin, e);
        double[] change = scratch.work();
        System.arraycopy(costs.pick(origin, direction, change), 0, change, 0, n);
        double[] cost = oracle.costRow ? costs.finite(origin, scratch.cost()) : change;
        if (oracle.costRow) {
            loops.axpy(direction[destinations], cost, 0, change, 0, n);
        }
        double mean = oracle.firmness(origin) * loops.dot(e, 0, change, 0, n) / sum;
        for (int k = 0; k < n; k++) {
            e[k] *= change[k] - mean;
        }
        double weight = oracle.at.masses[origin] / sum;
        costs.addTo(origin, weight, e, sweep.sums[shard]);
        if (oracle.costRow) {
            sweep.sums[shard][destinations] += weight * loops.dot(e, 0, cost, 0, n);
        }
    }

    /** The diagonal is exact, so dropping pairs keeps the matrix diagonally dominant. */
    @Override
    public void hessian(int[] positions, Triangle out) {
        out.clear();

        this.positions = positions;
        hessian = out.rows();
        Workers team = sweep.workers() == 1 ? Workers.SINGLE : sweep.team;
        // A stopped solve takes no further step, so its Hessian is left unfinished.
        for (long first = 0;
                first < sweep.supply.length && !sweep.resources.stopped().getAsBoolean();
                first += (long) batches.length * originsPerBatch) {
            firstOrigin = (int) first;
            team.run(batches.length, fillBatch);
            team.run(sweep.workers(), addBand);
        }
        variances(hessianRow);
        for (int j = 0; j < destinations; j++) {
            if (positions[j] >= 0) {
                out.rows()[positions[j]][positions[j]] = hessianRow[j];
            }
        }
        if (hasLastRow() && positions[destinations] >= 0) {
            out.setRow(destinations, lastRow(), 0, positions);
        }
    }

    private void fillBatch(int index, int worker) {
        batches[index].clear();
        long first = firstOrigin + (long) index * originsPerBatch;
        for (long origin = first; origin < Math.min(sweep.supply.length, first + originsPerBatch); origin++) {
            if (sweep.supply[(int) origin] > 0) {
                addOrigin((int) origin, batches[index], sweep.scratch(worker));
            }
        }
        batches[index].sort(sweep.workers());
    }

    private void addBand(int band) {
        for (OuterBatch batch : batches) {
            batch.addTo(hessian, band);
        }
    }

    private void addOrigin(int origin, OuterBatch batch, OriginSweep.Scratch scratch) {
        int[] at = scratch.index();
        double[] kept = scratch.work();
        double[] e = scratch.e();
        double sum = oracle.weights(origin, e);
        int count = 0;
        for (int k = 0; k < costs.length(origin); k++) {
            if (e[k] >= LEAST_SHARE) {
                at[count] = positions[costs.destination(origin, k)];
                kept[count] = e[k];
                count += at[count] < 0 ? 0 : 1;
            }
        }
        double weight = -oracle.at.masses[origin] * oracle.firmness(origin) / sum / sum;
        if (4 * count < destinations) {
            batch.addOuter(weight, at, kept, count);
            return;
        }
        // With its zeros filled in, the vector is one run, which vector instructions can add.
        int length = at[count - 1] + 1;
        Arrays.fill(e, 0);
        for (int p = 0; p < count; p++) {
            e[at[p]] = kept[p];
        }
        Arrays.setAll(at, k -> k);
        batch.addOuter(weight, at, e, length);
    }

    /** Where costs grow like squared distances, an origin keeps about 20 times the sum of its weights in pairs. */
    @Override
    public double hessianCost() {
        double cost = (hasLastRow() ? 7 : 3) * sweep.passCost();
        for (int i = 0; i < sweep.supply.length; i++) {
            double kept = Math.min(costs.length(i), 20 * oracle.at.sums[i]);
            cost += kept * Math.min(0.5 * kept, 0.12 * destinations);
        }
        return cost;
    }
}
