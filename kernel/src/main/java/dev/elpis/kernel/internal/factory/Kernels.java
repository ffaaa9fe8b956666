package dev.elpis.kernel.internal.factory;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factor.CheapestFactor;
import dev.elpis.kernel.internal.factor.Equations;
import dev.elpis.kernel.internal.factor.IncompleteFactor;
import dev.elpis.kernel.internal.factor.SubspaceFactor;
import dev.elpis.kernel.internal.geometry.Grid;
import dev.elpis.kernel.internal.geometry.Lists;
import dev.elpis.kernel.internal.geometry.PlanProducts;
import dev.elpis.kernel.internal.geometry.PlanSums;
import dev.elpis.kernel.internal.geometry.Points;
import dev.elpis.kernel.internal.geometry.Seed;
import dev.elpis.kernel.internal.geometry.SideBySide;
import dev.elpis.kernel.internal.geometry.Table;
import dev.elpis.kernel.internal.layout.ByteOrders;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.layout.RestatedRows;
import dev.elpis.kernel.internal.layout.Triplets;
import dev.elpis.kernel.internal.oracle.BoundedEntropy;
import dev.elpis.kernel.internal.oracle.ChiSquare;
import dev.elpis.kernel.internal.oracle.EntropyOracle;
import dev.elpis.kernel.internal.oracle.SeparableOracle;
import dev.elpis.kernel.internal.oracle.SharedEvaluations;
import dev.elpis.kernel.internal.oracle.SoftmaxOracle;
import dev.elpis.kernel.internal.oracle.TotalOracle;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.MassOracle;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.spi.TableOracle;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.plan.CommonPlans;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.PlanOracle;
import dev.elpis.kernel.internal.spi.plan.PlanResponse;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.spi.plan.SmallPlan;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.table.DenseTableOracle;
import dev.elpis.kernel.internal.transport.BarycentreOracle;
import dev.elpis.kernel.internal.transport.BothMarginsOracle;
import dev.elpis.kernel.internal.transport.DestinationOracle;
import dev.elpis.kernel.internal.transport.PartialOracle;
import dev.elpis.kernel.internal.transport.SettledPlan;
import dev.elpis.kernel.internal.transport.SymmetricOracle;
import dev.elpis.kernel.internal.transport.UnbalancedOracle;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the kernel's oracles, factors and matrices for the other modules, which cannot see their classes. */
public final class Kernels {
    private Kernels() {}

    public static SimplexOracle simplex(LinearOperator matrix, LogPrior prior, Workers team) {
        return new SoftmaxOracle(Layout.of(matrix), prior, Resources.of(team));
    }

    /** Scales an oracle on the unit simplex to Σx = total, or to Σx ≤ total. */
    public static <U extends Oracle> MassOracle<U> withTotal(U unit, double total, boolean atMost) {
        return new TotalOracle<>(unit, total, atMost);
    }

    /** Scales entropy over a matrix to its total. */
    public static ColumnOracle entropy(
            LinearOperator matrix, LogPrior prior, double total, boolean atMost, Resources resources) {
        return new EntropyOracle(
                new SoftmaxOracle(Layout.of(matrix, resources.stopped()), prior, resources), total, atMost);
    }

    /** Σx becomes one more row, after the matrix's own. {@code maxTotal} is its upper target, and may be +∞. */
    public static ColumnOracle separable(
            LinearOperator matrix, BoxedObjective objective, double maxTotal, Resources resources) {
        return new SeparableOracle(Layout.of(matrix, resources.stopped()), objective, maxTotal, resources);
    }

    /** With a level, the prior can be tempered. The objective then serves one solve only. */
    public static BoxedObjective boundedEntropy(
            double[] logPrior, double[] lower, double[] upper, Tempering.@Nullable Level level) {
        return new BoundedEntropy(logPrior, lower, upper, level);
    }

    public static BoxedObjective chiSquare(double[] prior, double[] lower, double[] upper) {
        return new ChiSquare(prior, lower, upper);
    }

    public static Geometry table(DenseArray costs) {
        return new Table(ByteOrders.check("cost", costs));
    }

    /**
     * Returns how many small plans {@link #balanceSideBySide} takes at once; 1 where vectors are too short for that to
     * pay.
     */
    public static int plansSideBySide() {
        return Simd.get().lanes() >= 4 ? Loops.MEMBERS : 1;
    }

    /** Returns rough multipliers of the destinations for some plans of one shape, which may be NaN. */
    public static double[][] balanceSideBySide(List<SmallPlan> plans, double tolerance) {
        return SideBySide.balance(plans, tolerance);
    }

    /** Each origin's destinations must ascend. */
    public static Geometry lists(int destinations, int[][] destinationsOf, double[][] costs) {
        return new Lists(destinations, destinationsOf, costs);
    }

    /** Returns the costs −ln s for a complete table s that is not negative. */
    public static Geometry seed(Geometry cells) {
        return new Seed(cells);
    }

    /** Returns the seed exp(−αc) of complete costs, at which an α of 1 gives the plans that they give at this α. */
    public static Geometry gibbs(Geometry costs, double alpha, Workers team) {
        double[][] cells = new double[costs.origins()][];
        team.runEach(cells.length, (origin, worker) -> {
            double[] row = new double[costs.destinations()];
            Simd.get().affine(costs.row(origin, row), 0, row.length, 0, -alpha, row, 0);
            Simd.get().exp(row, 0, row.length, 0);
            cells[origin] = row;
        });
        return seed(table(DenseArray.of(cells)));
    }

    /** Returns the means for several solves to evaluate entropy on one matrix together, if that pays. */
    public static Optional<SharedPass> sharedEvaluations(Matrix matrix, Resources resources) {
        return SharedEvaluations.ifTheyPay(Layout.of(matrix), resources);
    }

    /** The same for their sweeps over one geometry, or null. */
    public static @Nullable SharedPass sharedSweeps(Geometry costs, Resources resources) {
        return costs instanceof Seed seed ? seed.sharedSweeps(resources).orElse(null) : null;
    }

    /** {@code from} has an array for each point, and {@code to} one for each coordinate. */
    public static Geometry points(Distance form, double[][] from, double[][] to) {
        return Points.of(form, from, to);
    }

    public static Geometry grid(int rows, int columns, double aspect) {
        return new Grid(rows, columns, aspect);
    }

    public static void expectLargePlan() {
        Simd.expectLargePlan();
    }

    /** Widens a range to some values, and returns whether they are all finite. */
    public static boolean minMax(double[] values, double[] range) {
        return Simd.get().minMax(values, 0, values.length, range);
    }

    /** A table whose seed is not negative. {@code shares} are the margins over the total. */
    public static TableOracle denseTable(TableMargins margins, double[] seed, double[] shares, Workers team) {
        return new DenseTableOracle(margins, seed, shares, team);
    }

    /** Transport with the origins solved for, on symmetric costs between equal margins. */
    public static PlanOracle symmetric(Geometry costs, SideRule margins, double alpha, Resources resources) {
        return new SymmetricOracle(costs, margins, alpha, resources);
    }

    /** Returns the products of a plan, or of its transpose, with some vectors. */
    public static double[][] products(Trips trips, boolean transposed, double[][] vectors, Workers team) {
        try (Budget memory = new Budget(Double.NaN)) {
            return PlanProducts.of(trips, transposed, vectors, Resources.of(team, memory));
        }
    }

    /** The paper's form of transport, with a row for every zone. The supply must sum to 1. */
    public static PlanOracle bothMargins(
            Geometry costs, double[] supply, double[] demand, double alpha, boolean costRow, Resources resources) {
        return new BothMarginsOracle(costs, supply, demand, alpha, costRow, resources);
    }

    /**
     * Transport with the origins solved for. Only fixed margins can have a row of costs. Limited or penalised ones must
     * be so on both sides.
     */
    public static PlanOracle transport(
            Geometry costs,
            SideRule origins,
            SideRule destinations,
            double alpha,
            boolean costRow,
            Resources resources) {
        return origins.capped()
                ? new PartialOracle(costs, origins, destinations, alpha, resources)
                : !origins.isFixed() && origins.weight() > 0
                        ? new UnbalancedOracle(costs, origins, destinations, alpha, resources)
                        : new DestinationOracle(costs, origins, destinations, alpha, costRow, resources);
    }

    /**
     * Returns the means to differentiate a plan. It takes a pass. {@code firmness} is that of each origin, as in
     * {@link SideRule#firmness}.
     */
    public static PlanResponse response(Plan plan, double[] firmness, boolean massRow, Resources resources) {
        return new SettledPlan(plan, firmness, massRow, resources);
    }

    /**
     * The histograms and the weights sum to 1. {@code open} is NaN for a bin that may get mass, and 0 for any other.
     */
    public static CommonPlans barycentre(
            Geometry costs, double[][] histograms, double[] weights, double[] open, double alpha, Resources resources) {
        return new BarycentreOracle(costs, histograms, weights, open, alpha, sharedSweeps(costs, resources), resources);
    }

    /**
     * Returns a plan's trips by origin, then by destination, and last their mean cost, in one pass that also writes the
     * plan to {@code out}.
     */
    public static double[] sums(Trips trips, @Nullable Geometry costs, @Nullable DenseArray out, Resources resources) {
        return PlanSums.of(trips, costs, out, resources);
    }

    public static void write(Trips trips, DenseArray out, Workers team) {
        PlanSums.write(trips, out, team);
    }

    /** Writes the plan exp(uᵢ + vⱼ − αcᵢⱼ) of some potentials, which are u and then v. */
    public static void write(DenseArray costs, double alpha, double[] potentials, DenseArray out) {
        double[] v = Arrays.copyOfRange(potentials, costs.rows(), potentials.length);
        double[] row = new double[v.length];
        for (int origin = 0; origin < costs.rows(); origin++) {
            Simd.get().addScaledMax(v, -alpha, costs.row(origin, row), row.length, row);
            Simd.get().exp(row, 0, row.length, -potentials[origin]);
            out.write(origin, row);
        }
    }

    /** Row j of the oracle is row {@code positions[j]} of the factor, or is left out if that is −1. */
    public static Factor factor(Curvature curvature, int[] positions, Factor.Coupling coupling, Resources resources) {
        return new CheapestFactor(new Equations(curvature, positions, coupling, resources, "a factor of the Hessian"));
    }

    /**
     * Returns the inverse of a diagonal within the span of some vectors, which are given as
     * {@link dev.elpis.kernel.internal.spi.Scaling#dependencies} gives them.
     */
    public static Factor subspaceFactor(CompressedColumns byRow, Resources resources) {
        return new SubspaceFactor(byRow, resources);
    }

    /** Returns a cheap factor of the Hessian's strongest terms, as a preconditioner. It needs no analysis. */
    public static Factor incompleteFactor(Curvature curvature, int[] positions, Resources resources) {
        return new IncompleteFactor(
                new Equations(curvature, positions, Factor.Coupling.NONE, resources, "a preconditioner"));
    }

    /** Returns the matrix with centres[j] subtracted from every entry of row j, which is then divided by 2^units[j]. */
    public static LinearOperator restated(LinearOperator matrix, double[] centres, int[] units) {
        return RestatedRows.of(matrix, centres, units);
    }

    /** Lays out the first {@code count} entries of the arrays, which may be in any order. */
    public static Matrix matrix(int rows, int columns, int count, int[] row, int[] column, double @Nullable [] values) {
        return Triplets.layOut(rows, columns, count, row, column, values);
    }

    /** Runs a job for each of some items, on the team that is lent to the calling thread if there is one. */
    public static void share(int items, IntConsumer job) {
        Workers.lent().orElse(Workers.SINGLE).runEach(items, (item, worker) -> job.accept(item));
    }

    /** Returns the matrix's blocks from left to right. Each is unpacked only when the stream reaches it. */
    public static Stream<CompressedColumns> unpack(Matrix matrix) {
        return Layout.of(matrix).unpack();
    }

    /** Returns the size of the private sums that an oracle on this matrix keeps. */
    public static long workspaceBytes(Matrix matrix) {
        Layout layout = Layout.of(matrix);
        return 16 * (layout.needsPropagation() ? layout.nonZeros() : (long) layout.shards() * layout.paddedRows());
    }
}
