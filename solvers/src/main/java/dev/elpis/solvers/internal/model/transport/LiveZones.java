package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Snapshot;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Crops a table of finite costs to the zones that have trips, where those are few, as for two short texts on the costs
 * of a whole vocabulary. The other zones get exactly 0, so the cropped problem's verdict is that of the whole. It
 * cannot be infeasible.
 */
public final class LiveZones {
    /** A smaller table is solved whole as quickly. */
    private static final int MIN_CELLS = 4096;

    /**
     * The copy may have this share of the pairs, and so many for each zone. It then takes no more memory than the
     * solve's vectors would.
     */
    private static final double MAX_SHARE = 0.25;

    private static final double PAIRS_PER_ZONE = 64;

    private final TransportProblem whole;
    private final int[] origins;
    private final int[] destinations;

    /** The row of the whole problem for each row of the cropped one. */
    private final int[] rows;

    public LiveZones(TransportProblem whole) {
        this.whole = whole;
        double[] supply = whole.margins().supply();
        double[] demand = whole.margins().demand();
        origins = Indices.where(supply.length, i -> supply[i] != 0);
        destinations = Indices.where(demand.length, j -> demand[j] != 0);
        rows = Indices.of(
                origins.length + destinations.length,
                k -> k < origins.length ? origins[k] : supply.length + destinations[k - origins.length]);
    }

    public static boolean areFew(TransportProblem problem) {
        Geometry costs = problem.deterrence().pattern();
        Margins margins = problem.margins();
        if (costs.cells() < MIN_CELLS
                || !problem.deterrence().isPlain()
                || !costs.complete()
                || costs.isComputed()
                || costs.clouds().isPresent()
                || Double.isNaN(problem.alpha())
                || margins.hasFree()
                || margins.isPartial()
                || margins.isEmpty()) {
            return false;
        }
        double pairs = (double) count(margins.supply()) * count(margins.demand());
        return pairs <= Math.min(MAX_SHARE * costs.cells(), PAIRS_PER_ZONE * (costs.origins() + costs.destinations()));
    }

    private static int count(double[] trips) {
        int live = 0;
        for (double own : trips) {
            live += own != 0 ? 1 : 0;
        }
        return live;
    }

    /**
     * Returns null if the host has written a NaN into the costs since they were checked. The whole problem then says
     * where.
     */
    public @Nullable TransportProblem cropped() {
        Geometry costs = whole.deterrence().pattern();
        double[][] cells = Vectors.rows(origins.length, k -> Vectors.over(destinations, j -> costs.at(origins[k], j)));
        if (Arrays.stream(cells).anyMatch(row -> !Double.isFinite(Vectors.sum(row)))) {
            return null;
        }
        Margins margins = whole.margins();
        Margins kept = new Margins(
                pick(origins, margins.supply()),
                pick(destinations, margins.demand()),
                pick(destinations, margins.givenDemand()),
                margins.rho(),
                margins.mass());
        return new TransportProblem(
                new Deterrence(Kernels.table(DenseArray.of(cells)), null, false, 0),
                kept,
                whole.alpha(),
                Double.NaN,
                new ZoneNames(origins.length, destinations.length, List.of(), List.of()));
    }

    private static double[] pick(int[] indices, double[] values) {
        return Vectors.over(indices, index -> values[index]);
    }

    /** Restates a warm start for the cropped problem. */
    public double[] start(double[] given) {
        Checks.length("warmStart", given.length, zones());
        return pick(rows, given);
    }

    private int zones() {
        return whole.names().origins() + whole.names().destinations();
    }

    /** Returns the whole problem's number for a row of the cropped one. */
    public int row(int cropped) {
        return rows[cropped];
    }

    /**
     * Restates an answer for the whole problem. Its plan lists the live pairs, so that reading it reads no other cost.
     */
    public TransportAnswer lift(TransportAnswer found) {
        Plan plan = (Plan) found.trips();
        int[][] listed = new int[whole.names().origins()][];
        double[][] costs = new double[listed.length][];
        Arrays.fill(listed, new int[0]);
        Arrays.fill(costs, new double[0]);
        Scalings at = new Scalings(listed.length, whole.names().destinations());
        at.factor = plan.at().factor;
        Arrays.fill(at.mu, Double.NEGATIVE_INFINITY);
        for (int k = 0; k < destinations.length; k++) {
            at.mu[destinations[k]] = plan.at().mu[k];
            at.trips[destinations[k]] = plan.at().trips[k];
        }
        for (int k = 0; k < origins.length; k++) {
            listed[origins[k]] = destinations;
            costs[origins[k]] = plan.costs().row(k, new double[destinations.length]);
            at.references[origins[k]] = plan.at().references[k];
            at.sums[origins[k]] = plan.at().sums[k];
            at.masses[origins[k]] = plan.at().masses[k];
        }
        double[] potentials = spread(found.potentials(), new double[zones()]);
        new Pairs(
                        whole.deterrence().pattern(),
                        whole.margins().supply(),
                        whole.margins().demand())
                .sinkEmptyZones(potentials, -whole.alpha());
        Plan lifted = new Plan(Kernels.lists(at.mu.length, listed, costs), at);
        return new TransportAnswer(lifted, potentials, found.total(), found.alpha(), found.meanCost());
    }

    /**
     * Restates the duals, given the whole problem's potentials. An origin's dual is its potential less the multiplier
     * of the total.
     */
    public double[] duals(double[] cropped, double[] potentials) {
        double ofTotal = potentials[rows[0]] - cropped[0];
        int firstDestination = whole.names().origins();
        return spread(cropped, Vectors.of(zones(), zone -> potentials[zone] - (zone < firstDestination ? ofTotal : 0)));
    }

    /** Restates a snapshot for the whole problem, with 0 for the zones without trips. */
    public Snapshot restate(Snapshot own) {
        return own.with(spread(own.duals(), new double[zones()]));
    }

    private double[] spread(double[] cropped, double[] out) {
        for (int k = 0; k < rows.length; k++) {
            out[rows[k]] = cropped[k];
        }
        return out;
    }
}
