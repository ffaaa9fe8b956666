package dev.elpis.solvers;

import static dev.elpis.solvers.Differences.RETAIN;
import static dev.elpis.solvers.Differences.TIGHT;
import static dev.elpis.solvers.Differences.assertClose;
import static dev.elpis.solvers.Differences.central;
import static dev.elpis.solvers.Differences.dot;
import static dev.elpis.solvers.Differences.gaussian;
import static dev.elpis.solvers.Differences.norm;
import static dev.elpis.solvers.Differences.plus;
import static dev.elpis.solvers.Differences.sum;
import static dev.elpis.solvers.Differences.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** The derivatives of a plan agree with differences of whole solves, and with each other. */
class PlanDerivativesTest {
    enum Margins {
        EXACT,
        UNBALANCED,
        ONE_SIDE_FIXED,
        PARTIAL,
        FREE_ZONES
    }

    enum Weights {
        COST,
        SHARP_COST,
        SEED,
        BOTH,
        POWER,
        GAMMA,
        PAIRS
    }

    enum Oddity {
        NONE,
        EMPTY_ZONES,
        FORBIDDEN_PAIRS,
        TWO_BLOCKS,
        TINY_ZONES,
        HUGE_TOTAL,
        SYMMETRIC,
        NO_FACTOR
    }

    /** Margins that some plan meets, and a direction along which that stays so. Tables are flat. */
    static final class Family {
        final int n;
        final int m;
        final double[] cells;
        final double[] dCost;
        final double[] dLogSeed;
        final double total;
        double[] dCells;
        private final double[] cost;
        private final double[] logSeed;
        private final Margins margins;
        private final Weights weights;

        Family(int seed, Margins margins, Weights weights, Oddity oddity) {
            Random random = new Random(seed * 7919L);
            this.margins = margins;
            this.weights = weights;
            n = 4 + random.nextInt(20);
            m = oddity == Oddity.SYMMETRIC ? n : 4 + random.nextInt(20);
            cost = random.doubles(n * m, 0.1, 1).toArray();
            logSeed = gaussian(random, n * m);
            cells = random.doubles(n * m, 0.1, 1)
                    .map(cell -> oddity == Oddity.HUGE_TOTAL ? 1e100 * cell : cell)
                    .toArray();
            for (int k = 0; k < cells.length; k++) {
                int i = k / m;
                int j = k % m;
                cells[k] *= i > 0 && j != 1
                        ? 1
                        : oddity == Oddity.EMPTY_ZONES ? 0 : oddity == Oddity.TINY_ZONES ? 1e-20 : 1;
                if ((oddity == Oddity.TWO_BLOCKS && i < n / 2 != j < m / 2)
                        || ((oddity == Oddity.FORBIDDEN_PAIRS || weights == Weights.PAIRS) && (i + 2 * j) % 5 == 0)) {
                    cells[k] = 0;
                    cost[k] = Double.POSITIVE_INFINITY;
                    logSeed[k] = Double.NEGATIVE_INFINITY;
                } else if (oddity == Oddity.SYMMETRIC && j < i && cells[j * m + i] > 0) {
                    cells[k] = cells[j * m + i];
                    cost[k] = cost[j * m + i];
                }
            }
            total = sum(cells);
            dCells = times(cells, gaussian(random, n * m));
            dCost = weights == Weights.SEED ? new double[n * m] : gaussian(random, n * m);
            dLogSeed = weights == Weights.SEED || weights == Weights.BOTH ? gaussian(random, n * m) : new double[n * m];
        }

        double[] sums(double[] table, boolean origins) {
            double[] sums = new double[origins ? n : m];
            IntStream.range(0, table.length).forEach(k -> sums[origins ? k / m : k % m] += table[k]);
            return sums;
        }

        DenseArray table(double[] values) {
            return DenseArray.of(n, m, values);
        }

        PlanTangent direction() {
            return new PlanTangent(
                    weights == Weights.SEED ? null : table(dCost),
                    table(dLogSeed),
                    sums(dCells, true),
                    sums(dCells, false));
        }

        Transport at(double t) {
            double[] costs = plus(cost, t, dCost);
            double[] logs = plus(logSeed, t, dLogSeed);
            double[][] seed = new double[n][];
            Arrays.setAll(
                    seed,
                    i -> Arrays.stream(logs, i * m, (i + 1) * m).map(Math::exp).toArray());
            int[] open = IntStream.range(0, n * m)
                    .filter(k -> Double.isFinite(cost[k]))
                    .toArray();
            Transport.Builder builder = switch (weights) {
                case SEED -> Transport.fromSeed(seed);
                case BOTH -> Transport.fromCosts(table(costs)).seed(seed).alpha(3);
                case POWER ->
                    Transport.fromCosts(table(costs)).powerDeterrence().alpha(1.5);
                case GAMMA ->
                    Transport.fromCosts(table(costs)).gammaDeterrence(0.5).alpha(3);
                case PAIRS ->
                    Transport.builder(
                                    n,
                                    m,
                                    Arrays.stream(open).map(k -> k / m).toArray(),
                                    Arrays.stream(open).map(k -> k % m).toArray(),
                                    Arrays.stream(open)
                                            .mapToDouble(k -> costs[k])
                                            .toArray())
                            .alpha(5);
                default -> Transport.fromCosts(table(costs)).alpha(weights == Weights.COST ? 5 : 40);
            };
            double[] origins = sums(plus(cells, t, dCells), true);
            double[] destinations = sums(plus(cells, t, dCells), false);
            switch (margins) {
                case UNBALANCED -> builder.unbalanced(0.5, 2);
                case ONE_SIDE_FIXED ->
                    builder.unbalanced(
                            n % 2 == 0 ? 1 : Double.POSITIVE_INFINITY, n % 2 == 0 ? Double.POSITIVE_INFINITY : 1);
                case PARTIAL -> builder.partial(0.8 * total);
                case FREE_ZONES -> {
                    builder.freeBlanks();
                    destinations[2] = Double.NaN;
                    origins[n - 1] = n % 2 == 0 ? Double.NaN : origins[n - 1];
                }
                default -> {}
            }
            return builder.origins(origins).destinations(destinations).build();
        }

        double[] plan(double t) {
            TransportPlan found = Elpis.solve(at(t), TIGHT);
            Assume.that(found.status() == Status.OPTIMAL);
            double[] plan = new double[n * m];
            found.writeTo(table(plan));
            return plan;
        }

        void check(Options options, double[] expected, double allowed) {
            TransportPlan found = Elpis.solve(at(0), options).requireOptimal();
            double[] g = gaussian(new Random(n), n * m);
            double[] forward = new double[n * m];
            double[] ofCost = new double[n * m];
            double[] ofSeed = new double[n * m];
            PlanTangent d = direction();
            PlanTangent gradient = new PlanTangent(
                    d.cost() == null ? null : table(ofCost), table(ofSeed), new double[n], new double[m]);

            found.jvp(d, table(forward));
            found.vjp(table(g), gradient);

            double reverse = dot(ofCost, dCost)
                    + dot(ofSeed, dLogSeed)
                    + dot(gradient.origins(), d.origins())
                    + dot(gradient.destinations(), d.destinations());
            double size = norm(expected) + found.total();
            assertClose(forward, expected, allowed * size);
            assertThat(reverse).isCloseTo(dot(g, expected), within(allowed * size));
            assertThat(reverse).isCloseTo(dot(g, forward), within(1e-7 * size));
        }
    }

    @Property(tries = 1500, seed = "1", shrinking = ShrinkingMode.OFF)
    void bothDerivativesAgreeWithCentralDifferences(
            @ForAll @IntRange(max = 1_000_000) int seed,
            @ForAll Margins margins,
            @ForAll Weights weights,
            @ForAll Oddity oddity) {
        // Penalties are weighed by α, which a seed alone lacks.
        Assume.that(weights != Weights.SEED || (margins != Margins.UNBALANCED && margins != Margins.ONE_SIDE_FIXED));
        Family family = new Family(seed, margins, weights, oddity);
        Options options = oddity == Oddity.NO_FACTOR
                ? RETAIN.toBuilder().memory(8L * family.cells.length).build()
                : RETAIN;

        family.check(options, central(family::plan), 1e-5);
    }

    @Property(tries = 60, seed = "1", shrinking = ShrinkingMode.OFF)
    void zonesWithoutTripsHaveOneSidedDerivatives(
            @ForAll @IntRange(max = 1_000_000) int seed, @ForAll boolean partial, @ForAll boolean onSeed) {
        Family family = new Family(
                seed,
                partial ? Margins.PARTIAL : Margins.EXACT,
                onSeed ? Weights.BOTH : Weights.COST,
                Oddity.EMPTY_ZONES);
        family.dCells[2] = 3;
        family.dCells[2 * family.m + 1] = 5;
        double step = 1e-6;

        double[] ahead = plus(family.plan(step), -1, family.plan(0));

        family.check(RETAIN, plus(new double[ahead.length], 1 / step, ahead), 1e-4);
    }

    @Test
    void aLargePlanIsDifferentiatedOnItsStoredKernelAndAtAnyThreadCount() {
        int n = 400;
        Random random = new Random(1);
        double[] from = random.doubles(n).toArray();
        double[] to = random.doubles(n).toArray();
        double[] cost = IntStream.range(0, n * n)
                .mapToDouble(k -> Math.pow(from[k / n] - to[k % n], 2))
                .toArray();
        double[] move = gaussian(random, n * n);
        double[] ones = IntStream.range(0, n).mapToDouble(k -> 1).toArray();
        Transport.Builder builder = Transport.fromCosts(DenseArray.of(n, n, cost))
                .origins(ones)
                .destinations(ones)
                .alpha(30);
        double[][] changes = new double[2][n * n];
        for (int k = 0; k < 2; k++) {
            Elpis.solve(builder.build(), RETAIN.toBuilder().threads(1 + 2 * k).build())
                    .jvp(new PlanTangent(DenseArray.of(n, n, move), null, null, null), DenseArray.of(n, n, changes[k]));
        }

        double[] expected = central(t -> {
            double[] plan = new double[n * n];
            Transport moved = Transport.fromCosts(DenseArray.of(n, n, plus(cost, t / 10, move)))
                    .origins(ones)
                    .destinations(ones)
                    .alpha(30)
                    .build();
            Elpis.solve(moved, TIGHT).writeTo(DenseArray.of(n, n, plan));
            return plan;
        });
        assertClose(plus(changes[0], -10, expected), new double[n * n], 1e-6 * norm(changes[0]));
        assertThat(changes[1]).isEqualTo(changes[0]);
    }

    @Test
    void aStoredKernelGivesRoughProductsInFloats() {
        Family family = new Family(3, Margins.EXACT, Weights.COST, Oddity.SYMMETRIC);
        assertThat(family.cells).hasSizeGreaterThan(128);
        TransportPlan found = Elpis.solve(family.at(0));
        double[] v = gaussian(new Random(1), family.m);
        double[] means = found.apply(v)[0];
        double[] origins = family.sums(family.cells, true);
        Arrays.setAll(means, i -> means[i] / origins[i]);
        double[] expected = plus(times(family.sums(family.cells, false), v), -1, found.applyTransposed(means)[0]);
        Plan plan = (Plan) found.content.get().found().trips();
        Resources resources = Resources.of(Workers.SINGLE, new Budget(1e6));
        Curvature hessian = Kernels.response(plan, Vectors.filled(family.n, 1), false, resources)
                .hessian();
        double[] exact = new double[family.m];
        double[] rough = new double[family.m];

        hessian.hessianProduct(v, exact);
        hessian.roughProduct(v, rough);

        assertClose(plus(expected, -family.total, exact), new double[family.m], 1e-8 * norm(expected));
        assertThat(norm(plus(rough, -1, exact)) / norm(exact)).isBetween(1e-10, 1e-6);
    }

    @Test
    void whatHasNoDerivativeIsRefused() {
        double[][] cost = {{0, 1}, {1, 0.5}};
        Transport.Builder builder = Transport.builder(cost).origins(1, 1).destinations(1, 1);
        TransportPlan plan = Elpis.solve(builder.copy().alpha(1).build(), RETAIN);
        TransportPlan onGrid = Elpis.solve(
                Transport.onGrid(1, 2).origins(1, 1).destinations(1, 1).alpha(1).build(), RETAIN);
        DenseArray table = DenseArray.of(new double[2][2]);
        PlanTangent none = new PlanTangent(null, null, null, null);

        assertThatThrownBy(() -> plan.jvp(new PlanTangent(null, null, new double[] {1, 0}, null), table))
                .hasMessageContaining("the totals must stay equal");
        assertThatThrownBy(() -> plan.vjp(table, new PlanTangent(table, null, null, null)))
                .hasMessageContaining("in place");
        assertThatThrownBy(() -> plan.vjp(DenseArray.of(new double[2][3]), none))
                .hasMessageContaining("each row of g");
        assertThatThrownBy(() -> plan.detached().vjp(table, none)).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> onGrid.vjp(table, none)).isInstanceOf(UnsupportedOperationException.class);
        assertThatThrownBy(() -> Elpis.solve(builder.copy().meanCost(0.5).build(), RETAIN)
                        .vjp(table, none))
                .hasMessageContaining("a mean cost");
    }
}
