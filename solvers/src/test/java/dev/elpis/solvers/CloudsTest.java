package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class CloudsTest {
    private static double[][] cloud(int points, int dimensions, double offset, Random random) {
        return Stream.generate(
                        () -> random.doubles(dimensions, offset, offset + 1).toArray())
                .limit(points)
                .toArray(double[][]::new);
    }

    private static double square(double[] x, double[] y) {
        double sum = 0;
        for (int d = 0; d < x.length; d++) {
            sum += (x[d] - y[d]) * (x[d] - y[d]);
        }
        return sum;
    }

    private static double[] even(int n) {
        return IntStream.range(0, n).mapToDouble(k -> 1.0 / n).toArray();
    }

    @Test
    void aPlanFromTheLatticeMeetsEveryMarginPairByPair() {
        int n = 6000;
        double[][] from = cloud(n, 2, 1e6, new Random(1));
        double[][] to = cloud(n, 2, 1e6 + 2, new Random(2));
        TransportPlan plan = Elpis.solve(Transport.fromPoints(from, to, Transport.Metric.SQEUCLIDEAN)
                        .origins(even(n))
                        .destinations(even(n))
                        .alpha(10)
                        .build())
                .requireOptimal();
        double[] v = new Random(3).doubles(n, -1, 1).toArray();
        double[] product = plan.apply(v)[0];
        double[] received = new double[n];
        double[] back = new double[n];
        double cost = 0;
        for (int i = 0; i < n; i++) {
            double[] trips = plan.tripsFrom(i);
            double dot = 0;
            double own = 0;
            for (int j = 0; j < n; j++) {
                received[j] += trips[j];
                back[j] += trips[j] * v[i];
                dot += trips[j] * v[j];
                own += trips[j] * square(from[i], to[j]);
            }
            cost += own;
            assertThat(Arrays.stream(trips).sum()).isCloseTo(1.0 / n, within(1e-9 / n));
            assertThat(product[i]).isCloseTo(dot, within(2e-9 / n));
        }
        assertThat(received).containsExactly(even(n), within(1e-7 / n));
        assertThat(plan.applyTransposed(v)[0]).containsExactly(back, within(2e-9 / n));
        assertThat(plan.meanCost()).isCloseTo(cost, within(1e-9 * cost));
    }

    @Property(tries = 20, seed = "1")
    void aSymmetricProblemTakesFewPassesAndHasEqualScalings(@ForAll long seed) {
        Random random = new Random(seed);
        int n = 2 + random.nextInt(90);
        double[][] points = cloud(n, 1 + random.nextInt(12), 0, random);
        double[] trips = random.doubles(n, 0.1, 9).toArray();
        trips[1] = random.nextBoolean() ? 0 : trips[1];
        double alpha = Math.pow(100, random.nextDouble());
        TransportPlan plan = Elpis.solve(Transport.fromPoints(points, points, Transport.Metric.SQEUCLIDEAN)
                        .origins(trips)
                        .destinations(trips)
                        .alpha(alpha)
                        .build())
                .requireOptimal();
        double[] u = Arrays.copyOf(plan.potentials(), n);
        assertThat(Arrays.copyOfRange(plan.potentials(), n, 2 * n)).containsExactly(u);
        assertThat(plan.passes()).isLessThan(50);
        for (int i = 0; i < n; i++) {
            double sum = 0;
            for (int j = 0; j < n; j++) {
                sum += Math.exp(u[i] + u[j] - alpha * square(points[i], points[j]));
            }
            assertThat(sum).isCloseTo(trips[i], within(1e-7 * trips[i]));
        }
    }

    @Test
    void theGradientsOfADivergenceAreItsFiniteDifferences() {
        double[][][] clouds = {cloud(7, 3, 100, new Random(1)), cloud(5, 3, 100.2, new Random(2))};
        double[] masses = {1, 2, 3, 0, 5};
        Options exact = Options.builder().tolerance(1e-12).build();
        Divergence at = Divergence.of(clouds[0], clouds[1], even(7), masses, 8, exact);
        for (int side = 0; side < 2; side++) {
            for (int k = 0; k < 3; k++) {
                clouds[side][k][k] += 1e-4;
                double above = Divergence.of(clouds[0], clouds[1], even(7), masses, 8, exact)
                        .value();
                clouds[side][k][k] -= 2e-4;
                double below = Divergence.of(clouds[0], clouds[1], even(7), masses, 8, exact)
                        .value();
                clouds[side][k][k] += 1e-4;
                assertThat((side == 0 ? at.fromGradient() : at.toGradient())[k][k])
                        .isCloseTo((above - below) / 2e-4, within(1e-6));
            }
        }
        assertThat(Divergence.of(clouds[0], clouds[0], even(7), even(7), 8, exact)
                        .value())
                .isZero();
    }

    @Property(tries = 10, seed = "1")
    void aSparsePlanHasEveryCellOfItsSize(@ForAll Transport.Metric metric, @ForAll boolean grid) {
        int n = 56 * 56;
        double[] trips = new Random(1).doubles(n, 0.9, 1).toArray();
        trips[7] = 0;
        Transport.Builder builder = grid
                ? Transport.onGrid(56, 56)
                : Transport.fromPoints(cloud(n, 2, 1, new Random(2)), cloud(n, 2, 1, new Random(3)), metric);
        double alpha = grid
                ? 0.5
                : metric == Transport.Metric.SQEUCLIDEAN
                        ? 1000
                        : metric == Transport.Metric.COSINE ? 1e4 : metric.ordinal() < 3 ? 60 : 0.5;
        TransportPlan plan = Elpis.solve(
                builder.origins(trips).destinations(trips).alpha(alpha).build(),
                Options.builder().maxIterations(10).build());
        SparsePlan sparse = plan.sparse(0.02);
        assertThat(sparse.trips()).isNotEmpty();
        for (int i = 0; i < n; i++) {
            double[] row = plan.tripsFrom(i);
            int[] large = IntStream.range(0, n).filter(j -> row[j] >= 0.02).toArray();
            assertThat(Arrays.copyOfRange(sparse.destinations(), sparse.starts()[i], sparse.starts()[i + 1]))
                    .isEqualTo(large);
            assertThat(Arrays.copyOfRange(sparse.trips(), sparse.starts()[i], sparse.starts()[i + 1]))
                    .isEqualTo(Arrays.stream(large).mapToDouble(j -> row[j]).toArray());
        }
    }

    @Test
    void aPointWithoutADirectionIsNamed() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Transport.fromPoints(
                        new double[][] {{1, 0}}, new double[][] {{1, 1}, {0, 0}}, Transport.Metric.COSINE))
                .withMessageContaining("destination 1");
    }
}
