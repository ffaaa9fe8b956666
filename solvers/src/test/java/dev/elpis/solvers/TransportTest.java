package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TransportTest {
    private static final double INF = Double.POSITIVE_INFINITY;

    private record Trips(double[][] cost, double[] origins, double[] destinations) {
        static Trips random(int rows, int columns, long seed) {
            Random random = new Random(seed);
            double[][] cost = Stream.generate(() -> random.doubles(columns).toArray())
                    .limit(rows)
                    .toArray(double[][]::new);
            return new Trips(
                    cost,
                    normalised(random.doubles(rows).toArray()),
                    normalised(random.doubles(columns).toArray()));
        }

        Transport.Builder builder() {
            return Transport.builder(cost).origins(origins).destinations(destinations);
        }

        /** The same problem with its constraint matrix written out. */
        Instance explicit(double alpha) {
            int n = destinations.length;
            double[][] a = new double[origins.length + n][origins.length * n];
            double[] logPrior = new double[a[0].length];
            for (int cell = 0; cell < logPrior.length; cell++) {
                a[cell / n][cell] = 1;
                a[origins.length + cell % n][cell] = 1;
                logPrior[cell] = cost[cell / n][cell % n] == INF ? -INF : -alpha * cost[cell / n][cell % n];
            }
            return new Instance(
                    a,
                    logPrior,
                    DoubleStream.concat(Arrays.stream(origins), Arrays.stream(destinations))
                            .toArray());
        }

        double[] flat(TransportPlan plan) {
            return IntStream.range(0, origins.length)
                    .mapToObj(plan::tripsFrom)
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
        }
    }

    private static double[] normalised(double[] values) {
        double sum = Arrays.stream(values).sum();
        return Arrays.stream(values).map(value -> value / sum).toArray();
    }

    static Transport.Builder random(int rows, int columns, long seed) {
        return Trips.random(rows, columns, seed).builder();
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void everyMethodFindsThePlanOfTheExplicitProblem(Method method) {
        Trips trips = Trips.random(7, 11, 1);
        trips.cost[2][3] = INF;
        trips.origins[0] += trips.origins[4];
        trips.origins[4] = 0;
        trips.destinations[0] += trips.destinations[9];
        trips.destinations[9] = 0;
        Solution expected = Elpis.solve(trips.explicit(5).builder().build());
        TransportPlan plan = Elpis.solve(
                trips.builder().alpha(5).build(),
                Options.builder().method(method).eps(1e-5).epsF(1e-5).build());
        assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Instance.distance(trips.flat(plan), expected.x())).isLessThan(1e-4);
        assertThat(plan.objective()).isCloseTo(expected.objective(), within(1e-4));
        assertThat(plan.tripsFrom(4)).containsOnly(0);
        assertThat(IntStream.range(0, 77)
                        .mapToDouble(cell -> plan.trips(cell / 11, cell % 11))
                        .toArray())
                .isEqualTo(trips.flat(plan));
        assertThat(new double[] {plan.tripsFrom(2)[3], plan.tripsFrom(1)[9]}).containsOnly(0);
    }

    @Property(tries = 120, seed = "1")
    void autoConvergesAtAnyAlpha(
            @ForAll @IntRange(min = 1, max = 40) int rows,
            @ForAll @IntRange(min = 1, max = 40) int columns,
            @ForAll @IntRange(max = 6) int digits,
            @ForAll long seed) {
        Trips trips = Trips.random(rows, columns, seed);
        TransportPlan plan =
                Elpis.solve(trips.builder().alpha(Math.pow(10, digits)).build());
        Instance explicit = trips.explicit(plan.alpha());
        assertThat(plan.status()).as("%s", plan).isEqualTo(Status.OPTIMAL);
        assertThat(explicit.scaledResidual(trips.flat(plan))).isLessThan(1e-9);
        assertThat(Instance.distance(trips.flat(plan), explicit.gibbs(plan.duals())))
                .isLessThan(1e-8);
    }

    @ParameterizedTest
    @EnumSource(names = {"BALANCING", "BALANCING_SIMULTANEOUS"})
    void balancingIsStableWhereTheKernelUnderflows(Method method) {
        for (double alpha : new double[] {2000, 1e5}) {
            Trips trips = Trips.random(6, 9, 3);
            TransportPlan plan = Elpis.solve(
                    trips.builder().alpha(alpha).build(),
                    Options.builder().method(method).build());
            assertThat(plan.status()).isEqualTo(Status.OPTIMAL);
            assertThat(Instance.distance(
                            trips.flat(plan),
                            trips.flat(Elpis.solve(trips.builder().alpha(alpha).build()))))
                    .isLessThan(1e-7);
        }
    }

    @Test
    void thePapersCountsComeOutAt30By30() {
        Trips trips = Trips.random(30, 30, 7);
        Instance explicit = trips.explicit(100);
        double[] start = explicit.gibbs(new double[60]);
        Options.Builder rule = Options.builder()
                .eps(0.01 * Instance.distance(Instance.times(explicit.a(), start), explicit.b()))
                .epsF(0.01 * Math.abs(explicit.entropy(start)));
        Transport transport = trips.builder().alpha(100).build();
        assertThat(Elpis.solve(transport, rule.method(Method.BALANCING).build()).iterations())
                .isBetween(20L, 120L);
        TransportPlan second =
                Elpis.solve(transport, Options.builder().method(Method.THEOREM2).build());
        assertThat(second.budget().orElseThrow()).isBetween(8_000L, 13_000L);
        assertThat(second.iterations()).isBetween(500L, 1500L);
        TransportPlan first =
                Elpis.solve(transport, rule.method(Method.THEOREM1).build());
        assertThat(first.budget().orElseThrow()).isBetween(180_000L, 400_000L);
        assertThat(first.iterations()).isBetween(1000L, 12_000L);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-3, 0.5, 40, 300})
    void aMeanCostGivesBackItsAlpha(double alpha) {
        Trips trips = Trips.random(25, 18, 4);
        trips.cost[1][1] = INF;
        TransportPlan given = Elpis.solve(trips.builder().alpha(alpha).build());
        TransportPlan found =
                Elpis.solve(trips.builder().meanCost(given.meanCost()).build());
        assertThat(found.status()).isEqualTo(Status.OPTIMAL);
        assertThat(found.alpha()).isCloseTo(alpha, withinPercentage(0.05));
        TransportPlan slow = Elpis.solve(
                trips.builder().meanCost(given.meanCost()).build(),
                Options.builder().method(Method.RESTART).eps(1e-3).build());
        assertThat(slow.meanCost()).isCloseTo(given.meanCost(), within(1e-3));
        assertThat(Elpis.solve(trips.builder().meanCost(0.03).build())
                        .infeasibility()
                        .orElseThrow()
                        .message())
                .contains("at least");
    }

    @Test
    void aSparseCostIsADenseOneWithForbiddenPairs() {
        Trips trips = Trips.random(12, 15, 5);
        int[] cells = IntStream.range(0, 180)
                .map(cell -> 179 - cell)
                .filter(cell -> cell % 7 != 0)
                .toArray();
        IntStream.range(0, 180).filter(cell -> cell % 7 == 0).forEach(cell -> trips.cost[cell / 15][cell % 15] = INF);
        Transport sparse = Transport.builder(
                        12,
                        15,
                        Arrays.stream(cells).map(cell -> cell / 15).toArray(),
                        Arrays.stream(cells).map(cell -> cell % 15).toArray(),
                        Arrays.stream(cells)
                                .mapToDouble(cell -> trips.cost[cell / 15][cell % 15])
                                .toArray())
                .origins(trips.origins)
                .destinations(trips.destinations)
                .alpha(200)
                .build();
        assertThat(Instance.distance(
                        trips.flat(Elpis.solve(sparse)),
                        trips.flat(Elpis.solve(trips.builder().alpha(200).build()))))
                .isLessThan(1e-8);
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "BALANCING", "BALANCING_SIMULTANEOUS", "RESTART"})
    void zonesThatCannotBeServedAreNamedWithAProof(Method method) {
        Trips isolated = new Trips(
                new double[][] {{1, 2, 1}, {INF, INF, 1}}, new double[] {0.5, 0.5}, new double[] {0.5, 0.5, 0});
        Trips crowded =
                new Trips(new double[][] {{1, 2, 1}, {1, INF, 1}}, new double[] {0.3, 0.7}, new double[] {0.5, 0.5, 0});
        for (Trips trips : List.of(isolated, crowded)) {
            Transport transport = trips.builder()
                    .alpha(1)
                    .names(List.of("Ash", "Elm"), List.of("Mill", "Port", "Zoo"))
                    .build();
            Infeasibility proof = Elpis.solve(
                            transport, Options.builder().method(method).build())
                    .infeasibility()
                    .orElseThrow();
            assertThat(proof.message()).containsAnyOf("origin Elm", "origin Ash");
            Instance explicit = trips.explicit(1);
            double[] z = explicit.transposedTimes(proof.direction());
            IntStream.range(0, 6)
                    .filter(cell -> explicit.logPrior()[cell] > -INF)
                    .forEach(cell -> assertThat(z[cell]).isLessThan(Instance.dot(proof.direction(), explicit.b())));
        }
    }

    @Test
    void totalsMayDifferByRoundingAlone() {
        Transport.Builder builder =
                Transport.builder(new double[][] {{1, 2}}).origins(10).alpha(1);
        assertThat(Elpis.solve(builder.destinations(4, 6 + 9e-9).build()).status())
                .isEqualTo(Status.OPTIMAL);
        assertThatThrownBy(() -> builder.destinations(4, 7).build()).hasMessageContainingAll("10 ", "11;");
        assertThatThrownBy(() -> Transport.builder(new double[][] {{1, Double.NaN}}))
                .hasMessageContaining("destination 1 is NaN");
    }
}
