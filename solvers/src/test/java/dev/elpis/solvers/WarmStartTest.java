package dev.elpis.solvers;

import static dev.elpis.solvers.Differences.RETAIN;
import static dev.elpis.solvers.Differences.assertClose;
import static dev.elpis.solvers.Differences.gaussian;
import static dev.elpis.solvers.Differences.norm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.DerivativesTest.Distance;
import dev.elpis.solvers.DerivativesTest.Oddity;
import dev.elpis.solvers.DerivativesTest.Rows;
import dev.elpis.solvers.DerivativesTest.Sum;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A solve that starts where another ended finds the same answer, and sooner. */
class WarmStartTest {
    private static final int LINKS = 300;
    private static final int ROUTES = 6000;

    /** Routes along a road, whose counts overlap so much that L-BFGS is slow on them. */
    private static final Matrix ROAD = road();

    private static Matrix road() {
        Random random = new Random(1);
        double[][] a = new double[LINKS][ROUTES];
        for (int route = 0; route < ROUTES; route++) {
            int first = random.nextInt(LINKS);
            for (int link = first, end = Math.min(LINKS, first + 1 + random.nextInt(60)); link < end; link++) {
                a[link][route] = 1;
            }
        }
        return Matrix.fromRows(a);
    }

    /** Returns the counts of flows that have each moved by up to a share, as equalities or as ranges of 1 %. */
    private static Problem counts(double move, boolean ranges) {
        Random random = new Random(2);
        double[] flows = IntStream.range(0, ROUTES)
                .mapToDouble(route -> Math.exp(random.nextGaussian() + move * (2 * random.nextDouble() - 1)))
                .toArray();
        double[] b = new double[LINKS];
        ROAD.multiply(flows, b);
        double width = ranges ? 0.01 : 0;
        return Problem.builder(ROAD)
                .between(
                        Arrays.stream(b).map(count -> count * (1 - width)).toArray(),
                        Arrays.stream(b).map(count -> count * (1 + width)).toArray())
                .total(Differences.sum(flows))
                .build();
    }

    private static Options from(Answer earlier) {
        return RETAIN.toBuilder().startFrom(earlier).build();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void linkCountsTakeFewerPassesFromMultipliersAndFewestFromAFactor(boolean ranges) {
        Solution first = Elpis.solve(counts(0, ranges), RETAIN);
        for (double move : new double[] {1e-4, 1e-2, 0.1}) {
            Problem moved = counts(move, ranges);
            Solution cold = Elpis.solve(moved).requireOptimal();

            Solution bare = Elpis.solve(
                    moved, Options.builder().warmStart(first.duals()).build());
            Solution retained = Elpis.solve(moved, from(first));

            assertThat(bare.requireOptimal().passes()).isLessThan(cold.passes());
            assertThat(retained.requireOptimal().passes()).isLessThan(ranges && move > 1e-4 ? cold.passes() : 11);
            assertClose(retained.x(), cold.x(), 1e-6 * norm(cold.x()));
        }
    }

    @Test
    void aLoopHandsItsFactorOnAndRenewsItAndKeepsNoOldResult() {
        Solution last = Elpis.solve(counts(0, false), RETAIN);
        WeakReference<Object> first = new WeakReference<>(last.retained().kept());
        double[] g = gaussian(new Random(3), ROUTES);
        long passes = 0;

        for (int step = 1; step <= 60; step++) {
            last = Elpis.solve(counts(0.05 * step, false), from(last)).requireOptimal();
            passes += last.passes();
            if (step % 20 == 1) {
                double[] fresh =
                        Elpis.solve(counts(0.05 * step, false), RETAIN).vjp(g).logPrior();
                assertClose(last.vjp(g).logPrior(), fresh, 1e-6 * norm(fresh));
            }
        }

        System.gc();
        assertThat(passes).isLessThan(60 * 13);
        assertThat(first.get()).isNull();
        assertThat(last.status()).isEqualTo(Status.OPTIMAL);
    }

    @Property(tries = 600, seed = "1", shrinking = ShrinkingMode.OFF)
    void anyEarlierResultLeadsToTheColdAnswer(
            @ForAll @IntRange(max = 1_000_000) int seed,
            @ForAll Rows rows,
            @ForAll Sum sum,
            @ForAll Distance distance,
            @ForAll Oddity oddity) {
        DerivativesTest.Family family = new DerivativesTest.Family(seed, rows, sum, distance, oddity);
        // Half of the starts are the answers to other kinds of target.
        Rows before = seed % 2 == 0 ? rows : Rows.values()[seed / 2 % Rows.values().length];
        Solution first = Elpis.solve(new DerivativesTest.Family(seed, before, sum, distance, oddity).at(0), RETAIN);
        Problem moved = family.at(Math.pow(10, -1 - seed % 5) / 4);

        Solution warm = Elpis.solve(moved, from(first));

        Solution cold = Elpis.solve(moved);
        assertThat(warm.status()).isEqualTo(cold.status());
        if (cold.status() == Status.OPTIMAL) {
            assertClose(warm.x(), cold.x(), 1e-5 * norm(cold.x()));
        }
    }

    /** The loop in docs/library.md. */
    @Test
    void gradientStepsOnTheCountsBringXToObservedFlows() {
        Matrix matrix = Matrix.fromRows(new double[] {1, 1, 0}, new double[] {0, 1, 1});
        double[] observed = {2, 6, 3};
        double[] counts = {5, 5};
        Options.Builder options = Options.builder().retain(true);

        for (int round = 0; round < 50; round++) {
            Solution found = Elpis.solve(
                    Problem.builder(matrix).equalTo(counts).freeTotal().build(), options.build());
            double[] slopes =
                    found.vjp(Differences.plus(found.x(), -1, observed)).b();
            Arrays.setAll(counts, j -> counts[j] - 0.8 * slopes[j]);
            options.startFrom(found);
        }

        assertClose(counts, new double[] {8, 9}, 1e-4);
    }

    @Test
    void aSharpPlanStartsFromItsFactor() {
        Random random = new Random(4);
        double[] from = random.doubles(150).toArray();
        double[] to = random.doubles(150).toArray();
        double[][] cost = new double[150][];
        Arrays.setAll(
                cost, i -> Arrays.stream(to).map(x -> Math.pow(x - from[i], 2)).toArray());
        double[] ones = IntStream.range(0, 150).mapToDouble(k -> 1).toArray();
        Transport.Builder builder = Transport.builder(cost).origins(ones).destinations(ones);
        TransportPlan first = Elpis.solve(builder.alpha(2000).build(), RETAIN);

        TransportPlan next = Elpis.solve(builder.alpha(2002).build(), from(first));

        assertThat(next.requireOptimal().passes()).isLessThan(10);
    }

    @Test
    void aResultOfAnotherShapeIsRefused() {
        Solution die = Elpis.solve(Problem.builder(Matrix.fromRows(new double[] {1, 2, 6}))
                .equalTo(4)
                .build());
        Problem longer = Problem.builder(Matrix.fromRows(new double[] {1, 2, 6, 7}))
                .equalTo(4)
                .build();
        TransportPlan wide = Elpis.solve(Transport.fromSeed(new double[][] {{1, 2}})
                .origins(2)
                .destinations(1, 1)
                .build());
        Transport tall = Transport.fromSeed(new double[][] {{1}, {2}})
                .origins(1, 1)
                .destinations(2)
                .build();

        assertThatThrownBy(() -> Elpis.solve(longer, from(die)))
                .hasMessage(
                        "the warm start is the result of a problem of 1 rows and 3 columns, but this is a problem of 1 rows and 4 columns");
        assertThatThrownBy(() -> Elpis.solve(tall, from(wide)))
                .hasMessageContaining("a plan of 1 origins and 2 destinations");
        assertThatThrownBy(() -> Elpis.solve(tall, from(die))).isInstanceOf(IllegalArgumentException.class);
    }
}
