package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every member of a batch agrees with its single solve, whatever its neighbours are. */
class BatchTest {
    private static <R extends Result> List<R> solve(Batch<R> batch, Options.Builder options) {
        List<R> results = new ArrayList<>();
        Thread caller = Thread.currentThread();
        Elpis.solve(batch, options.build(), (result, member) -> {
            assertThat(member).isEqualTo(results.size());
            assertThat(Thread.currentThread()).isSameAs(caller);
            results.add(result);
        });
        assertThat(results).hasSize(batch.size());
        return results;
    }

    private static <R extends Result> void check(Batch<R> batch, IntFunction<R> alone, Function<R, double[]> answer) {
        List<R> together = solve(batch, Options.builder().threads(2));
        List<R> serial = solve(batch, Options.builder().threads(1));
        for (int k = 0; k < batch.size(); k++) {
            R single = alone.apply(k);
            assertThat(together.get(k).status()).isEqualTo(single.status());
            assertThat(together.get(k).duals()).isEqualTo(serial.get(k).duals());
            if (single.status() == Status.OPTIMAL) {
                assertThat(together.get(k).objective()).isCloseTo(single.objective(), within(1e-6));
                double[] found = answer.apply(together.get(k));
                double[] expected = answer.apply(single);
                assertThat(IntStream.range(0, found.length)
                                .mapToDouble(i -> Math.abs(found[i] - expected[i]))
                                .max()
                                .orElseThrow())
                        .isLessThan(1e-7);
            }
        }
        assertThat(together).extracting(Result::status).contains(Status.OPTIMAL, Status.INFEASIBLE);
    }

    private static Matrix matrix(int rows, int columns, int each, Random random) {
        Matrix.Feed feed = Matrix.feed(rows);
        for (int j = 0; j < columns; j++) {
            feed.addColumn(
                    random.ints(0, rows).distinct().limit(each).toArray(),
                    random.doubles(each).toArray(),
                    each);
        }
        return feed.build();
    }

    /** Of five members, one is hard, one has a prior of its own and one is infeasible. */
    private static IntFunction<Problem> problems(Matrix matrix, long seed) {
        return k -> {
            Random random = new Random(seed + k);
            double[] logPrior =
                    random.doubles(matrix.columns(), 0, k % 5 == 2 ? 5 : 1e-300).toArray();
            double[] b = new double[matrix.rows()];
            DualOracle.of(matrix, logPrior, Team.single())
                    .evaluate(random.doubles(b.length, 0, k % 5 == 1 ? 9 : 0.5).toArray(), b);
            b[0] = k % 5 == 3 ? 2 : b[0];
            return Problem.builder(matrix).logPrior(logPrior).equalTo(b).build();
        };
    }

    @Property(tries = 8, seed = "1")
    void problemsOnOneMatrix(@ForAll @IntRange(min = 5, max = 30) int size, @ForAll boolean dense) {
        IntFunction<Problem> members = problems(matrix(6, 80, dense ? 6 : 2, new Random(size)), size);
        check(Batch.ofProblems(size, members), k -> Elpis.solve(members.apply(k)), Solution::x);
    }

    @Test
    void problemsOnALargeMatrixAdvanceTogether() {
        Matrix matrix = matrix(60, 60_000, 5, new Random(1));
        IntFunction<Problem> members = problems(matrix, 1);
        Set<String> threads = ConcurrentHashMap.newKeySet();
        check(
                Batch.ofProblems(19, k -> {
                    threads.add(Thread.currentThread().getName());
                    return members.apply(k);
                }),
                k -> Elpis.solve(members.apply(k)),
                Solution::x);
        assertThat(threads).contains("elpis-slot");
        Options.Builder paper = Options.builder().method(Method.THEOREM2).maxIterations(25);
        List<Solution> together = solve(Batch.ofProblems(5, members), paper);
        for (int k = 0; k < 5; k++) {
            Solution single = Elpis.solve(members.apply(k), paper.build());
            assertThat(together.get(k).status()).isEqualTo(single.status());
            assertThat(together.get(k).duals()).containsExactly(single.duals(), within(1e-10));
        }
    }

    /**
     * Of five members, one has margins over twenty orders of magnitude, one is unbalanced, and one has a cost of its
     * own that it cannot meet.
     */
    private static IntFunction<Transport> transports(int zones, double alpha) {
        Random shared = new Random(zones);
        double[][] cost = Stream.generate(() -> shared.doubles(zones).toArray())
                .limit(zones)
                .toArray(double[][]::new);
        double[][] cut = cost.clone();
        cut[0] = DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
                .limit(zones)
                .toArray();
        Transport.Builder common = Transport.builder(cost).alpha(alpha);
        return k -> {
            double[] trips = new Random(k)
                    .doubles(zones, k % 5 == 1 ? -46 : -1, 0)
                    .map(Math::exp)
                    .map(own -> own / zones)
                    .toArray();
            double[] reversed = IntStream.range(0, zones)
                    .mapToDouble(j -> trips[zones - 1 - j])
                    .toArray();
            Transport.Builder builder = k % 5 == 4 ? Transport.builder(cut).alpha(alpha) : common.copy();
            return (k % 5 == 2 ? builder.unbalanced(0.5) : builder)
                    .origins(trips)
                    .destinations(reversed)
                    .build();
        };
    }

    private static void checkTransports(int size, int zones, double alpha) {
        IntFunction<Transport> members = transports(zones, alpha);
        check(
                Batch.ofTransports(size, members),
                k -> Elpis.solve(members.apply(k)),
                plan -> DoubleStream.concat(
                                Arrays.stream(plan.tripsFrom(1)),
                                DoubleStream.of(
                                        plan.meanCost() / 10, plan.detached().trips(2, 1)))
                        .toArray());
    }

    @Property(tries = 12, seed = "1")
    void plansOnOneCost(
            @ForAll @IntRange(min = 5, max = 20) int size,
            @ForAll @IntRange(min = 3, max = 40) int zones,
            @ForAll @IntRange(min = 1, max = 400) int alpha) {
        checkTransports(size, zones, alpha);
    }

    @Test
    void plansOnALargeCostAdvanceTogether() {
        checkTransports(21, 370, 30);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 370})
    void badInputNamesItsMemberAndEndsTheBatch(int zones) {
        IntFunction<Transport> members = transports(zones, 5);
        Batch<TransportPlan> batch = Batch.ofTransports(
                1 << 30,
                k -> k == 7 ? Transport.builder(new double[][] {{Double.NaN}}).build() : members.apply(k));
        List<Integer> seen = new ArrayList<>();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Elpis.solve(batch, Options.defaults(), (plan, k) -> seen.add(k)))
                .withMessageStartingWith("member 7: the cost from origin 0");
        assertThat(seen).hasSize(7);
    }

    @Test
    void aStopCancelsTheMembersThatAreLeft() {
        AtomicBoolean stop = new AtomicBoolean();
        List<Status> statuses = new ArrayList<>();
        Elpis.solve(
                Batch.ofTransports(3, transports(9, 5)),
                Options.builder().threads(1).stopWhen(stop::get).build(),
                (plan, k) -> {
                    statuses.add(plan.status());
                    stop.set(true);
                });
        assertThat(statuses).containsExactly(Status.OPTIMAL, Status.CANCELLED, Status.CANCELLED);
    }

    /** The reference is the plain iteration of Bregman projections, on dense loops. */
    @Test
    void theManyPlansOfABarycentreShareTheirProducts() {
        int bins = 370;
        double[][] cost = new double[bins][bins];
        double[][] kernel = new double[bins][bins];
        for (int k = 0; k < bins * bins; k++) {
            cost[k / bins][k % bins] = Math.pow((k / bins - k % bins) / (double) bins, 2);
            kernel[k / bins][k % bins] = Math.exp(-8 * cost[k / bins][k % bins]);
        }
        Barycentre.Builder builder = Barycentre.builder(cost).alpha(8);
        double[][] histograms = new double[18][];
        for (int k = 0; k < histograms.length; k++) {
            double[] masses = new Random(k).doubles(bins).toArray();
            Arrays.fill(masses, 15 * k, 15 * k + 90, 0);
            double total = Arrays.stream(masses).sum();
            histograms[k] = Arrays.stream(masses).map(mass -> mass / total).toArray();
            builder.histogram(histograms[k], 1);
        }
        double[][] v = new double[histograms.length][bins];
        double[] middle = new double[bins];
        Arrays.fill(middle, 1);
        Arrays.stream(v).forEach(own -> Arrays.fill(own, 1));
        for (int round = 0; round < 40; round++) {
            double[][] reached = new double[v.length][];
            for (int k = 0; k < v.length; k++) {
                double[] u = times(kernel, v[k]);
                double[] own = histograms[k];
                Arrays.setAll(u, i -> own[i] / u[i]);
                reached[k] = times(kernel, u);
            }
            Arrays.setAll(
                    middle,
                    j -> Math.exp(Arrays.stream(reached)
                            .mapToDouble(own -> Math.log(own[j]))
                            .average()
                            .orElseThrow()));
            Arrays.setAll(
                    v,
                    k -> IntStream.range(0, bins)
                            .mapToDouble(j -> middle[j] / reached[k][j])
                            .toArray());
        }
        assertThat(Elpis.solve(builder.build()).requireOptimal().histogram()).containsExactly(middle, within(1e-9));
    }

    private static double[] times(double[][] matrix, double[] v) {
        double[] out = new double[v.length];
        for (int i = 0; i < v.length; i++) {
            for (int j = 0; j < v.length; j++) {
                out[i] += matrix[i][j] * v[j];
            }
        }
        return out;
    }
}
