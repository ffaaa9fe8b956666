package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factor.CheapestFactor;
import dev.elpis.kernel.internal.factor.Equations;
import dev.elpis.kernel.internal.factor.IncompleteFactor;
import dev.elpis.kernel.internal.layout.Centred;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.layout.Triplets;
import dev.elpis.kernel.internal.oracle.BoundedEntropy;
import dev.elpis.kernel.internal.oracle.ChiSquare;
import dev.elpis.kernel.internal.oracle.EntropyOracle;
import dev.elpis.kernel.internal.oracle.SeparableOracle;
import dev.elpis.kernel.internal.oracle.SoftmaxOracle;
import dev.elpis.kernel.internal.oracle.TotalOracle;
import dev.elpis.kernel.internal.simd.Rehearsal;
import dev.elpis.kernel.internal.transport.BarycentreOracle;
import dev.elpis.kernel.internal.transport.BothMarginsOracle;
import dev.elpis.kernel.internal.transport.DestinationOracle;
import dev.elpis.kernel.internal.transport.PartialOracle;
import dev.elpis.kernel.internal.transport.PlanSums;
import dev.elpis.kernel.internal.transport.UnbalancedOracle;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the kernel's oracles, factors and matrices for the other modules, which cannot see their classes. Work that
 * takes longer than a pass asks {@code stopped} now and then, on the calling thread, and ends early if that is true.
 */
public final class Kernels {
    private Kernels() {}

    public static SimplexOracle simplex(LinearOperator matrix, LogPrior prior, Workers team) {
        return new SoftmaxOracle(Layout.of(matrix), prior, team);
    }

    /** Scales an oracle on the unit simplex to Σx = total, or to Σx ≤ total. */
    public static <U extends Oracle> MassOracle<U> withTotal(U unit, double total, boolean atMost) {
        return new TotalOracle<>(unit, total, atMost);
    }

    /** Scales entropy over a matrix to its total. */
    public static ColumnOracle entropy(
            LinearOperator matrix,
            LogPrior prior,
            double total,
            boolean atMost,
            Workers team,
            BooleanSupplier stopped) {
        return new EntropyOracle(new SoftmaxOracle(Layout.of(matrix, stopped), prior, team), total, atMost);
    }

    /** Σx becomes one more row, after the matrix's own. {@code maxTotal} is its upper target, and may be +∞. */
    public static ColumnOracle separable(
            LinearOperator matrix, BoxedObjective objective, double maxTotal, Workers team, BooleanSupplier stopped) {
        return new SeparableOracle(Layout.of(matrix, stopped), objective, maxTotal, team);
    }

    public static BoxedObjective boundedEntropy(double[] logPrior, double[] lower, double[] upper) {
        return new BoundedEntropy(logPrior, lower, upper);
    }

    public static BoxedObjective chiSquare(double[] prior, double[] lower, double[] upper) {
        return new ChiSquare(prior, lower, upper);
    }

    /** The supply must sum to 1. Unless {@code bothMargins} is set, the oracle solves for the origins in closed form. */
    public static PlanOracle transport(
            Costs costs,
            double[] supply,
            double[] demand,
            double alpha,
            boolean costRow,
            boolean bothMargins,
            Workers team) {
        return bothMargins
                ? new BothMarginsOracle(costs, supply, demand, alpha, costRow, team)
                : new DestinationOracle(costs, OriginRule.fixed(supply), sharesOf(demand), alpha, costRow, team);
    }

    private static double[] sharesOf(double[] trips) {
        double[] shares = new double[trips.length];
        Vectors.scale(1 / Vectors.sum(trips), trips, shares);
        return shares;
    }

    /** A zone whose trips are NaN is free. The oracle's unit is {@code total}, which neither side's known trips may exceed. */
    public static PlanOracle freeTransport(
            Costs costs, double[] supply, double[] demand, double total, double alpha, Workers team) {
        return new DestinationOracle(
                costs,
                OriginRule.withFree(supply, total),
                Arrays.stream(demand).map(trips -> trips / total).toArray(),
                alpha,
                false,
                team);
    }

    /** The margins are upper limits, and the oracle's unit is the total. */
    public static PlanOracle partialTransport(
            Costs costs, double[] supply, double[] demand, double total, double alpha, Workers team) {
        return new PartialOracle(
                costs,
                OriginRule.atMost(supply, total),
                Arrays.stream(demand).map(trips -> trips / total).toArray(),
                alpha,
                team);
    }

    public static UnbalancedPlans unbalancedTransport(
            Costs costs, double[] supply, double[] demand, double alpha, double weight, Workers team) {
        return new UnbalancedOracle(costs, sharesOf(supply), sharesOf(demand), alpha, weight, team);
    }

    /** The histograms and the weights sum to 1. {@code open} is NaN for a bin that may get mass, and 0 for any other. */
    public static CommonPlans barycentre(
            Costs costs, double[][] histograms, double[] weights, double[] open, double alpha, Workers team) {
        return new BarycentreOracle(costs, histograms, weights, open, alpha, team);
    }

    /** Returns a plan's trips by origin, then by destination, and last their mean cost, in one pass over the pairs. */
    public static double[] sums(Trips trips, @Nullable Costs costs, Workers team) {
        return PlanSums.of(trips, costs, team);
    }

    /** Row j of the oracle is line {@code positions[j]} of the factor, or is left out if that is −1. */
    public static Factor factor(
            Curvature curvature, int[] positions, Factor.Coupling coupling, Workers team, BooleanSupplier stopped) {
        return new CheapestFactor(new Equations(curvature, positions, coupling, team, stopped));
    }

    /** Returns a cheap factor of the Hessian's strongest terms, as a preconditioner. It needs no analysis. */
    public static Factor incompleteFactor(Curvature curvature, int[] positions, Workers team, BooleanSupplier stopped) {
        return new IncompleteFactor(new Equations(curvature, positions, Factor.Coupling.NONE, team, stopped));
    }

    /** Returns the matrix with centres[j] subtracted from every entry of row j. */
    public static LinearOperator centred(LinearOperator matrix, double[] centres) {
        return Centred.of(matrix, centres);
    }

    /** Lays out the first {@code count} entries of the arrays, which may be in any order. */
    public static Matrix matrix(int rows, int columns, int count, int[] row, int[] column, double @Nullable [] values) {
        return Triplets.layOut(rows, columns, count, row, column, values);
    }

    /** Runs a job for each of some items, on the team that is lent to the calling thread if there is one. */
    public static void share(int items, IntConsumer job) {
        Workers.lent().orElse(Workers.SINGLE).runEach((item, worker) -> job.accept(item), items);
    }

    /** Returns the matrix's blocks from left to right. Each is unpacked only when the stream reaches it. */
    public static Stream<CompressedColumns> unpack(Matrix matrix) {
        return Layout.of(matrix).unpack();
    }

    /** Returns the size of the private sums that an oracle on this matrix keeps. */
    public static long workspaceBytes(Matrix matrix) {
        Layout layout = Layout.of(matrix);
        return 16 * (layout.needsRelay() ? layout.nonZeros() : (long) layout.shards() * layout.paddedRows());
    }

    /** Gets the loops of a large transport problem, or else those of a large matrix, compiled ahead of their use. */
    public static void rehearse(boolean transport) {
        for (Rehearsal loops : transport ? List.of(Rehearsal.COSTS, Rehearsal.TRANSPORT) : List.of(Rehearsal.COLUMNS)) {
            loops.before(Double.POSITIVE_INFINITY);
        }
    }
}
