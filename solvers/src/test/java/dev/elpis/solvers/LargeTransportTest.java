package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems large enough for the stored kernel matrix, checked pair by pair with plain loops. */
class LargeTransportTest {
    private record Region(double[][] cost, double[] from, double[] to) {
        static Region of(String kind, int origins, int destinations) {
            Random random = new Random(7);
            double[][] points = Stream.generate(() -> random.doubles(2).toArray())
                    .limit(origins + destinations)
                    .toArray(double[][]::new);
            double[][] cost = new double[origins][destinations];
            for (int i = 0; i < origins; i++) {
                for (int j = 0; j < destinations; j++) {
                    double distance =
                            Math.hypot(points[i][0] - points[origins + j][0], points[i][1] - points[origins + j][1]);
                    boolean forbidden =
                            random.nextDouble() < (kind.equals("forbidden") ? 0.3 : kind.equals("pairs") ? 0.8 : 0);
                    cost[i][j] = forbidden ? Double.POSITIVE_INFINITY : distance * distance;
                }
            }
            return new Region(cost, margin(kind, origins, random), margin(kind, destinations, random));
        }

        private static double[] margin(String kind, int zones, Random random) {
            double[] trips = random.doubles(zones)
                    .map(u -> switch (kind) {
                        case "orders" -> Math.pow(10, -12 * u);
                        case "empty" -> u < 0.2 ? 0 : u;
                        default -> 0.1 + u;
                    })
                    .toArray();
            double sum = Arrays.stream(trips).sum();
            return Arrays.stream(trips).map(value -> 1000 * value / sum).toArray();
        }

        Transport.Builder builder(boolean asList) {
            int n = to.length;
            int[] cells = IntStream.range(0, asList ? from.length * n : 0)
                    .filter(cell -> Double.isFinite(cost[cell / n][cell % n]))
                    .toArray();
            Transport.Builder builder = asList
                    ? Transport.builder(
                            from.length,
                            n,
                            Arrays.stream(cells).map(cell -> cell / n).toArray(),
                            Arrays.stream(cells).map(cell -> cell % n).toArray(),
                            Arrays.stream(cells)
                                    .mapToDouble(cell -> cost[cell / n][cell % n])
                                    .toArray())
                    : Transport.builder(cost);
            return builder.origins(from).destinations(to);
        }

        /** A plan of the form exp(λᵢ + μⱼ − αcᵢⱼ) that meets both margins is the optimum. */
        void assertOptimal(TransportPlan plan) {
            assertThat(plan.status()).as("%s", plan).isEqualTo(Status.OPTIMAL);
            double[] duals = plan.duals();
            double[] received = new double[to.length];
            double worst = 0;
            for (int i = 0; i < from.length; i++) {
                double[] trips = plan.tripsFrom(i);
                assertThat(Arrays.stream(trips).sum()).isCloseTo(from[i], within(2e-7 * from[i]));
                for (int j = 0; j < to.length; j++) {
                    received[j] += trips[j];
                    double expected = 1000 * Math.exp(duals[i] + duals[from.length + j] - plan.alpha() * cost[i][j]);
                    worst = Math.max(worst, Math.abs(trips[j] - expected) / (expected + 1e-200));
                }
            }
            assertThat(worst).isLessThan(1e-8);
            IntStream.range(0, to.length)
                    .forEach(j -> assertThat(received[j]).isCloseTo(to[j], within(3.1e-7 * to[j])));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "plain, 400, 450",
        "plain, 1501, 77",
        "orders, 400, 450",
        "empty, 403, 450",
        "forbidden, 400, 450",
        "pairs, 400, 450"
    })
    void takesFewPassesAndTheSameBitsOnAnyTeam(String kind, int origins, int destinations) {
        Region region = Region.of(kind, origins, destinations);
        Transport transport = region.builder(kind.equals("pairs")).alpha(300).build();
        TransportPlan plan = Elpis.solve(transport, Options.builder().threads(1).build());
        region.assertOptimal(plan);
        assertThat(plan.passes()).isLessThan(150);
        assertThat(Elpis.solve(transport, Options.builder().threads(3).build()).duals())
                .isEqualTo(plan.duals());
        TransportPlan found = Elpis.solve(
                region.builder(kind.equals("pairs")).meanCost(plan.meanCost()).build());
        region.assertOptimal(found);
        assertThat(found.alpha()).isCloseTo(300, withinPercentage(0.1));
    }

    /** Balancing would take tens of thousands of passes here, and the sparse Hessian takes over. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aNearlySparsePlanIsFoundByNewtonsMethod(boolean byMeanCost) {
        Region region = Region.of("plain", 1200, 1300);
        TransportPlan plan = Elpis.solve(region.builder(false).alpha(50_000).build());
        if (byMeanCost) {
            plan = Elpis.solve(region.builder(false).meanCost(plan.meanCost()).build());
        }
        region.assertOptimal(plan);
        assertThat(plan.passes()).isLessThan(1000);
    }
}
