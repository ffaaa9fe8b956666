package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The contract of every geometry, against dense loops over costs that the test computes itself. */
class GeometryTest {
    record Case(String name, Geometry geometry, double[][] costs, double factor) {
        @Override
        public String toString() {
            return name;
        }
    }

    private static double[][] table(
            int rows, int columns, java.util.function.ToDoubleBiFunction<Integer, Integer> cell) {
        return IntStream.range(0, rows)
                .mapToObj(i -> IntStream.range(0, columns)
                        .mapToDouble(j -> cell.applyAsDouble(i, j))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static Case points(Distance form, int rows, int columns, int dimensions, Random random) {
        double[][] from = table(rows, dimensions, (i, d) -> random.nextDouble());
        double[][] to = table(dimensions, columns, (d, j) -> random.nextDouble());
        double[][] costs = table(rows, columns, (i, j) -> {
            double sum = IntStream.range(0, dimensions)
                    .mapToDouble(d -> Math.pow(Math.abs(from[i][d] - to[d][j]), form == Distance.MAGNITUDES ? 1 : 2))
                    .sum();
            return form == Distance.ROOT ? Math.sqrt(sum) : sum;
        });
        return new Case(form + " " + rows + " by " + columns, Kernels.points(form, from, to), costs, -40);
    }

    static Stream<Case> cases() {
        Random random = new Random(1);
        double[][] tiny = table(3, 5, (i, j) -> random.nextGaussian());
        double[][] holed = table(
                203, 171, (i, j) -> (i + 2 * j) % 7 == 0 ? Double.POSITIVE_INFINITY : (float) random.nextDouble());
        float[] floats = new float[203 * 171];
        ByteBuffer[] pieces = Stream.generate(() -> ByteBuffer.allocateDirect(8 * 12_000))
                .limit(3)
                .toArray(ByteBuffer[]::new);
        for (int k = 0; k < floats.length; k++) {
            floats[k] = (float) holed[k / 171][k % 171];
            pieces[k / 12_000].putDouble(8 * (k % 12_000), floats[k]);
        }
        int[][] allowed = Arrays.stream(holed)
                .map(row -> IntStream.range(0, 171).filter(j -> row[j] < 2).toArray())
                .toArray(int[][]::new);
        double[][] listed = Arrays.stream(holed)
                .map(row -> Arrays.stream(row).filter(Double::isFinite).toArray())
                .toArray(double[][]::new);
        Geometry seed = Kernels.seed(Kernels.table(DenseArray.of(table(203, 171, (i, j) -> Math.exp(-holed[i][j])))));
        double[][] squares = table(63, 63, (i, j) -> Math.pow(i / 9 - j / 9, 2) + Math.pow(i % 9 - j % 9, 2));
        return Stream.of(
                new Case("a tiny table", Kernels.table(DenseArray.of(tiny)), tiny, 2),
                new Case("a table", Kernels.table(DenseArray.of(holed)), holed, -30),
                new Case("flat floats", Kernels.table(DenseArray.of(203, 171, floats)), holed, -3),
                new Case("three buffers", Kernels.table(DenseArray.ofDoubles(203, 171, pieces)), holed, -3),
                new Case("lists", Kernels.lists(171, allowed, listed), holed, -30),
                new Case("a seed", seed, holed, -1),
                new Case("a flattened seed", seed, holed, -0.25),
                new Case("a grid", Kernels.grid(7, 9, 1), squares, -0.7),
                new Case("a grid with a negative alpha", Kernels.grid(7, 9, 1), squares, 0.1),
                new Case(
                        "a stretched grid, by the product",
                        Kernels.grid(17, 19, 1.5),
                        table(323, 323, (i, j) -> Math.pow(1.5 * (i / 19 - j / 19), 2) + Math.pow(i % 19 - j % 19, 2)),
                        -0.1),
                points(Distance.SQUARES, 70, 133, 12, random),
                points(Distance.ROOT, 133, 70, 9, random),
                points(Distance.SQUARES, 70, 333, 2, random),
                points(Distance.SQUARES, 301, 333, 5, random),
                points(Distance.ROOT, 70, 333, 3, random),
                points(Distance.MAGNITUDES, 9, 13, 1, random));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void itsRowsAndItsRangeAreThoseOfTheCosts(Case one) {
        Geometry geometry = one.geometry;
        for (int i = 0; i < one.costs.length; i++) {
            double[] row = geometry.row(i, new double[geometry.destinations()]);
            double[] whole = new double[geometry.destinations()];
            Arrays.fill(whole, Double.POSITIVE_INFINITY);
            for (int k = 0; k < geometry.length(i); k++) {
                whole[geometry.destination(i, k)] = row[k];
                assertThat(geometry.at(i, geometry.entry(i, geometry.destination(i, k))))
                        .isEqualTo(row[k]);
                assertThat(row[k] == Double.POSITIVE_INFINITY || (row[k] >= geometry.min() && row[k] <= geometry.max()))
                        .isTrue();
            }
            assertClose(whole, one.costs[i], 1e-14);
        }
        assertThat(geometry.complete())
                .isEqualTo(
                        Arrays.stream(one.costs).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite));
    }

    /** AssertJ's own comparison of arrays takes quadratic time. */
    private static void assertClose(double[] found, double[] expected, double allowed) {
        assertThat(found).hasSameSizeAs(expected);
        assertThat(IntStream.range(0, found.length)
                        .filter(k -> found[k] != expected[k] && !(Math.abs(found[k] - expected[k]) <= allowed)))
                .as("the entries that differ")
                .isEmpty();
    }

    /** The second zone of a side has no trips. */
    private static double[] shares(int zones, Random random) {
        double[] trips = IntStream.range(0, zones)
                .mapToDouble(zone -> zone == 1 ? 0 : 0.1 + random.nextDouble())
                .toArray();
        return Arrays.stream(trips).map(own -> own / Arrays.stream(trips).sum()).toArray();
    }

    private static double[][] plan(Case one, double[] mu, double[] supply, double weight) {
        double[][] plan = table(
                supply.length,
                mu.length,
                (i, j) -> one.costs[i][j] > 1e9 ? 0 : Math.exp(mu[j] + one.factor * one.costs[i][j]));
        for (int i = 0; i < plan.length; i++) {
            double sum = Arrays.stream(plan[i]).sum();
            double mass = supply[i] == 0 ? 0 : supply[i] * Math.pow(sum / supply[i], 1 / (1 + weight));
            plan[i] = Arrays.stream(plan[i]).map(cell -> cell * mass / sum).toArray();
        }
        return plan;
    }

    private static double[] product(double[][] plan, boolean transposed, double[] vector) {
        return IntStream.range(0, transposed ? plan[0].length : plan.length)
                .mapToDouble(a -> IntStream.range(0, vector.length)
                        .mapToDouble(b -> (transposed ? plan[b][a] : plan[a][b]) * vector[b])
                        .sum())
                .toArray();
    }

    @ParameterizedTest
    @MethodSource("cases")
    void itsSweepsAndProductsHaveTheAccuracyThatTheyState(Case one) {
        Random random = new Random(2);
        double[] supply = shares(one.costs.length, random);
        double[] demand = shares(one.costs[0].length, random);
        for (double weight : new double[] {Double.POSITIVE_INFINITY, 3}) {
            try (Workers team = new Workers(2)) {
                SideRule origins = weight > 3 ? SideRule.fixed(supply) : SideRule.penalised(supply, 1, weight);
                GibbsKernel kernel = one.geometry.kernel(
                        origins, SideRule.fixed(demand), false, Resources.of(team, new Budget(Double.NaN)));
                Scalings at = new Scalings(supply.length, demand.length);
                at.factor = one.factor;
                double[][] plan = {};
                for (double allowed : new double[] {1e-3, 1e-3, 1e-6, 1e-8, 0}) {
                    Arrays.setAll(
                            at.mu,
                            j -> demand[j] == 0
                                    ? Double.NEGATIVE_INFINITY
                                    : at.mu[j] + 1e3 * allowed * random.nextGaussian());
                    kernel.sweep(at, allowed);
                    plan = plan(one, at.mu, supply, weight);
                    double[] trips = product(
                            plan,
                            true,
                            DoubleStream.generate(() -> 1).limit(supply.length).toArray());
                    assertThat(at.estimatedError).isLessThanOrEqualTo(allowed);
                    for (int j = 0; j < trips.length; j++) {
                        assertThat(at.trips[j])
                                .isCloseTo(
                                        trips[j],
                                        within((20 * at.estimatedError + 1e-12) * Math.max(trips[j], demand[j])));
                    }
                }
                checkProducts(one, kernel, at, plan, random);
            }
        }
    }

    private static void checkProducts(Case one, GibbsKernel kernel, Scalings at, double[][] plan, Random random) {
        double total = Arrays.stream(at.masses).sum();
        double[] costs = Arrays.stream(table(
                        plan.length, plan[0].length, (i, j) -> plan[i][j] == 0 ? 0 : plan[i][j] * one.costs[i][j]))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        assertThat(kernel.totalCost(at)).isCloseTo(Arrays.stream(costs).sum(), withinPercentage(1e-9));
        for (boolean transposed : new boolean[] {false, true}) {
            double[][] in = table(3, transposed ? plan.length : plan[0].length, (k, j) -> random.nextGaussian());
            double[][] out = new double[3][transposed ? plan[0].length : plan.length];
            kernel.apply(at, transposed, in, out);
            for (int k = 0; k < in.length; k++) {
                assertClose(out[k], product(plan, transposed, in[k]), 1e-12 * total);
            }
        }
        double[] row = new double[plan[0].length];
        for (int i = 0; i < plan.length; i++) {
            Plan.of(one.geometry, at).row(i, row);
            assertClose(row, plan[i], 1e-12 * total);
        }
    }
}
