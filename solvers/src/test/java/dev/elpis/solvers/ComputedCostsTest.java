package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Points, grids and seeds, at sizes where they take passes of their own, agree with the same problem as a table of
 * costs.
 */
class ComputedCostsTest {
    private static double[] margin(int zones, Random random) {
        double[] trips =
                random.doubles(zones).map(u -> u < 0.05 ? 0 : Math.exp(6 * u)).toArray();
        double sum = Arrays.stream(trips).sum();
        return Arrays.stream(trips).map(own -> 100 * own / sum).toArray();
    }

    private static double[][] table(int rows, int columns, BiFunction<Integer, Integer, Double> cost) {
        return IntStream.range(0, rows)
                .mapToObj(i -> IntStream.range(0, columns)
                        .mapToDouble(j -> cost.apply(i, j))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static void assertAgree(
            Transport.Builder computed, double[][] cost, double alpha, int variant, Random random) {
        double[] origins = margin(cost.length, random);
        double[] destinations = margin(cost[0].length, random);
        if (variant == 3) {
            origins[0] = Double.NaN;
            destinations[1] = Double.NaN;
        }
        UnaryOperator<Transport.Builder> state = builder -> {
            builder.freeBlanks().origins(origins).destinations(destinations).alpha(alpha);
            return variant == 1 ? builder.unbalanced(30 / alpha) : variant == 2 ? builder.partial(70) : builder;
        };
        TransportPlan expected =
                Elpis.solve(state.apply(Transport.builder(cost)).build()).requireOptimal();
        Transport problem = state.apply(computed).build();
        TransportPlan found =
                Elpis.solve(problem, Options.builder().threads(3).build()).requireOptimal();
        assertThat(found.meanCost()).isCloseTo(expected.meanCost(), within(1e-6 * expected.meanCost()));
        assertThat(found.objective())
                .isCloseTo(expected.objective(), within(1e-6 * (100 + Math.abs(expected.objective()))));
        IntStream.range(0, cost.length).forEach(i -> assertClose(found.tripsFrom(i), expected.tripsFrom(i)));
        assertThat(Elpis.solve(problem, Options.builder().threads(1).build()).duals())
                .isEqualTo(found.duals());
    }

    /** Below 2¹⁶ pairs no kernel matrix is stored, so the first size goes tile by tile. */
    @Property(tries = 40, seed = "1")
    void points(@ForAll long seed, @ForAll Transport.Metric metric) {
        Random random = new Random(seed);
        int origins = random.nextInt(4) == 0 ? 300 : 60;
        int dimensions =
                metric == Transport.Metric.HAVERSINE ? 2 : random.nextInt(metric == Transport.Metric.COSINE ? 2 : 1, 6);
        double[][] from = table(origins, dimensions, (i, d) -> random.nextDouble(-80, 80));
        double[][] to = table(random.nextInt(250, 600), dimensions, (j, d) -> random.nextDouble(-80, 80));
        double[][] cost = table(from.length, to.length, (i, j) -> distance(from[i], to[j], metric));
        double mean = Arrays.stream(cost[0]).average().orElseThrow();
        assertAgree(
                Transport.fromPoints(from, to, metric),
                cost,
                random.nextDouble(1, 60) / mean,
                random.nextInt(4),
                random);
    }

    private static double distance(double[] a, double[] b, Transport.Metric metric) {
        double sum = IntStream.range(0, a.length)
                .mapToDouble(d -> Math.pow(Math.abs(a[d] - b[d]), metric == Transport.Metric.CITYBLOCK ? 1 : 2))
                .sum();
        return switch (metric) {
            case EUCLIDEAN -> Math.sqrt(sum);
            case COSINE ->
                1
                        - (Arrays.stream(a).map(x -> x * x).sum()
                                        + Arrays.stream(b).map(x -> x * x).sum()
                                        - sum)
                                / 2
                                / Math.sqrt(Arrays.stream(a).map(x -> x * x).sum()
                                        * Arrays.stream(b).map(x -> x * x).sum());
            case HAVERSINE ->
                2
                        * 6371
                        * Math.asin(Math.sqrt(Math.pow(Math.sin(Math.toRadians(a[0] - b[0]) / 2), 2)
                                + Math.cos(Math.toRadians(a[0]))
                                        * Math.cos(Math.toRadians(b[0]))
                                        * Math.pow(Math.sin(Math.toRadians(a[1] - b[1]) / 2), 2)));
            default -> sum;
        };
    }

    @ParameterizedTest
    @CsvSource({
        "13, 17, 0.01, 0",
        "13, 17, 30, 0",
        "1, 150, 2, 0",
        "33, 34, 0.2, 0",
        "9, 20, 1, 1",
        "20, 9, 0.5, 2",
        "12, 12, 0.3, 3"
    })
    void grids(int rows, int columns, double alpha, int variant) {
        double[][] cost = table(
                rows * columns,
                rows * columns,
                (i, j) -> Math.pow(i / columns - j / columns, 2) + Math.pow(i % columns - j % columns, 2));
        assertAgree(Transport.onGrid(rows, columns), cost, alpha, variant, new Random(rows));
    }

    @Property(tries = 12, seed = "1")
    void aSeedIsScaledAsFurnessScalesIt(@ForAll long seed) {
        Random random = new Random(seed);
        double size = Math.pow(10, random.nextInt(-150, 150));
        double[][] cells = table(
                random.nextInt(50, 300),
                random.nextInt(50, 300),
                (i, j) -> random.nextInt(4) == 0 ? 0 : size * Math.exp(2 * random.nextGaussian()));
        double[] origins = margin(cells.length, random);
        double[] destinations = margin(cells[0].length, random);
        TransportPlan plan = Elpis.solve(Transport.fromSeed(cells)
                        .origins(origins)
                        .destinations(destinations)
                        .build())
                .requireOptimal()
                .detached();
        for (int sweep = 0; sweep < 200; sweep++) {
            double[] arrived = new double[destinations.length];
            for (int i = 0; i < cells.length; i++) {
                double factor = origins[i] == 0
                        ? 0
                        : origins[i] / Arrays.stream(cells[i]).sum();
                for (int j = 0; j < arrived.length; j++) {
                    cells[i][j] *= factor;
                    arrived[j] += cells[i][j];
                }
            }
            for (double[] row : cells) {
                Arrays.setAll(row, j -> row[j] == 0 ? 0 : row[j] * destinations[j] / arrived[j]);
            }
        }
        IntStream.range(0, cells.length).forEach(i -> assertClose(plan.tripsFrom(i), cells[i]));
    }

    @Test
    void aHugeRhoGivesTheBalancedPlanInFewPasses() {
        Random random = new Random(1);
        double[][] cost = table(300, 300, (i, j) -> random.nextDouble());
        Transport.Builder builder = Transport.builder(cost)
                .origins(margin(300, random))
                .destinations(margin(300, random))
                .alpha(20);
        TransportPlan balanced = Elpis.solve(builder.build());
        TransportPlan plan = Elpis.solve(builder.unbalanced(1e12).build()).requireOptimal();
        assertThat(plan.passes()).isLessThan(2 * balanced.passes());
        assertThat(plan.tripsFrom(0)).containsExactly(balanced.tripsFrom(0), within(1e-7));
    }

    private static void assertClose(double[] found, double[] expected) {
        assertThat(IntStream.range(0, found.length)
                        .mapToDouble(j -> Math.abs(found[j] - expected[j]))
                        .max()
                        .orElseThrow())
                .isLessThan(1e-6);
    }
}
