package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.elpis.kernel.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs on which a tolerance that is scaled by each row's largest entry goes wrong, and easy problems with a kink. */
class WrongAnswersTest {
    private static final double INF = Double.POSITIVE_INFINITY;

    /**
     * The distribution on three evenly spaced points with the mean three quarters along: x ∝ (1, q, q²), q = (1 +
     * √13)/2.
     */
    private static final double[] THREE = {0.11620406037800086, 0.2675918792439982, 0.6162040603780009};

    private static Problem.Builder rows(double[]... a) {
        return Problem.builder(Matrix.fromRows(a));
    }

    private static double[] solve(Problem.Builder builder) {
        return Elpis.solve(builder.build()).requireOptimal().x();
    }

    @Test
    void aHugeCostForNoRouteDoesNotHideTheMeanCost() {
        double[][] minutes = {{8, 15, 22.5}, {14, 6.5, 17}, {25, 16, 5}, {11, 12, 9999999999.0}};
        TransportPlan commute = Elpis.solve(Transport.builder(minutes)
                        .origins(1200, 800, 450, 550)
                        .destinations(1400, 1000, 600)
                        .meanCost(10)
                        .build())
                .requireOptimal();
        assertThat(commute.meanCost()).isCloseTo(10, within(1e-6));
        assertThat(commute.alpha()).isCloseTo(0.15499, within(1e-5));
        TransportPlan unused = Elpis.solve(Transport.builder(new double[][] {{1, 2, 1e10}, {2, 1, 1e10}})
                        .origins(5, 5)
                        .destinations(5, 5, 0)
                        .meanCost(1.2)
                        .build())
                .requireOptimal();
        assertThat(unused.tripsFrom(0)).containsExactly(new double[] {4, 1, 0}, within(1e-6));
    }

    @Test
    void aLooseLimitOnTheTotalDoesNotLoosenTheTargets() {
        assertThat(Instance.dot(solve(Instance.die().equalTo(4.5).totalAtMost(1e9)), Instance.FACES))
                .isCloseTo(4.5, within(1e-6));
        assertThat(Elpis.solve(Instance.die().equalTo(-5).totalAtMost(1e9).build())
                        .status())
                .isEqualTo(Status.INFEASIBLE);
    }

    @ParameterizedTest
    @CsvSource({"ENTROPY, 0.3, 3", "LINEAR, -Infinity, Infinity"})
    void anOutlierWithoutABaseWeightIsIgnored(Calibration.Distance distance, double min, double max) {
        Calibration calibration = Calibration.builder(5)
                .categorical("g", List.of("a", "a", "b", "b", "b"))
                .numeric("kids", 0, 1, 2, 3, 999999999)
                .baseWeights(25, 25, 25, 25, 0)
                .target("g", "a", 50)
                .target("g", "b", 50)
                .target("kids", "", 170)
                .distance(distance)
                .ratioBounds(min, max)
                .build();
        assertThat(Elpis.solve(calibration).requireOptimal().weights())
                .containsExactly(new double[] {15, 35, 15, 35, 0}, within(1e-5));
    }

    @Test
    void anOutlierDoesNotSetTheScaleOfItsRow() {
        assertThat(solve(rows(new double[][] {{1, 2, 3, 1e9}, {0, 0, 0, 1}}).equalTo(2.5, 0)))
                .containsExactly(new double[] {THREE[0], THREE[1], THREE[2], 0}, within(1e-7))
                .endsWith(0);
        double[] row = {1, 2, 3, 1e10};
        for (double mean : new double[] {1.5, 2.5}) {
            assertThat(Instance.dot(solve(rows(row).equalTo(mean)), row)).isCloseTo(mean, within(2e-7));
            assertThat(Instance.dot(solve(rows(row).equalTo(mean).chiSquare()), row))
                    .isCloseTo(mean, within(2e-7));
        }
        assertThat(Elpis.solve(rows(row).equalTo(0.5).build()).status()).isEqualTo(Status.INFEASIBLE);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1.7e9, -1.7e9, 1e14})
    void anOffsetCostsNoDigits(double offset) {
        double[] row = {offset, offset + 1, offset + 2};
        assertThat(solve(rows(row).equalTo(offset + 1.5))).containsExactly(THREE, within(1e-7));
        assertThat(solve(rows(row).equalTo(offset + 1.5).bounds(new double[3], new double[] {1, 1, 1})))
                .containsExactly(THREE, within(1e-7));
        assertThat(solve(Problem.builder(new PlainOperator(row)).equalTo(offset + 1.5)))
                .containsExactly(THREE, within(1e-7));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-10, 1e-12})
    void aRareTargetIsMet(double rare) {
        assertThat(solve(rows(new double[] {1, 0}).equalTo(rare))[0]).isCloseTo(rare, withinPercentage(1e-4));
        assertThat(solve(rows(new double[] {1, 0}).equalTo(rare).chiSquare())[0])
                .isCloseTo(rare, withinPercentage(0.1));
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "BALANCING"})
    void aTinyDestinationGetsItsTrips(Method method) {
        TransportPlan plan = Elpis.solve(
                        Transport.builder(new double[][] {{1, 2, 3}, {3, 1, 2}})
                                .origins(6e5, 4e5)
                                .destinations(5e5, 5e5 - 0.001, 0.001)
                                .alpha(1)
                                .build(),
                        Options.builder().method(method).build())
                .requireOptimal();
        assertThat(plan.trips(0, 2) + plan.trips(1, 2)).isCloseTo(0.001, withinPercentage(1e-4));
    }

    @Test
    void theWorstTargetIsNamedWithItsRelativeMiss() {
        Solution start = Elpis.solve(
                rows(new double[][] {{1, 2, 3, 6}, {1, 0, 0, 0}})
                        .equalTo(3.1, 0.01)
                        .build(),
                Options.builder().maxIterations(0).build());
        assertThat(start.worstTarget()).hasValue(1);
        assertThat(start.relativeMiss()).isCloseTo(0.24 / (0.25 * 0.99 + 0.75 * 0.01), within(1e-12));
    }

    @ParameterizedTest
    @CsvSource({"LINEAR, Infinity", "ENTROPY, 1000"})
    void aProofNamesTheZeroTargetThatItReliesOn(Calibration.Distance distance, double maxRatio) {
        Calibration calibration = Calibration.builder(4)
                .categorical("p", List.of("x", "x", "y", "y"))
                .categorical("q", List.of("u", "v", "v", "v"))
                .target("p", "x", 0)
                .target("p", "y", 100)
                .target("q", "u", 30)
                .target("q", "v", 70)
                .distance(distance)
                .ratioBounds(0, maxRatio)
                .build();
        Infeasibility proof = Elpis.solve(calibration).infeasibility().orElseThrow();
        assertThat(proof.direction()).containsExactly(-1, 0, 1, 0);
        assertThat(proof.message()).contains("p=x", "q=u");
    }

    @Test
    void theDualsReproduceThePlanInAnEmptyZoneToo() {
        double[] duals = Elpis.solve(Transport.builder(new double[][] {{1, 1}})
                        .origins(1)
                        .destinations(1, 0)
                        .alpha(1)
                        .build())
                .requireOptimal()
                .duals();
        assertThat(Math.exp(duals[0] + duals[1] - 1)).isCloseTo(1, within(1e-12));
        assertThat(Math.exp(duals[0] + duals[2] - 1)).isZero();
    }

    @Test
    void easyProblemsDoNotCrawlAtAKink() {
        assertThat(solve(rows(new double[] {0, 1})
                        .equalTo(0.65)
                        .chiSquare()
                        .prior(1e-8, 1)
                        .total(0.95)
                        .bounds(new double[] {0.299, 0.65}, new double[] {0.31, 0.66})))
                .containsExactly(new double[] {0.3, 0.65}, within(1e-8));
        assertThat(solve(rows(new double[][] {{1, 2, 3}, {1, 0, 1}})
                        .targets(Targets.builder(2)
                                .soft(0, 3.5, 1e10)
                                .equalTo(1, 0.5)
                                .build())))
                .containsExactly(new double[] {0, 0.5, 0.5}, within(1e-8));
        assertThat(solve(rows(new double[] {1, 0}).equalTo(0.1).chiSquare().prior(1, 1e-8)))
                .containsExactly(new double[] {0.1, 0.9}, within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void norDoLargeOnesWithMostOfXOnItsBounds(boolean chiSquare) {
        int n = 20_000;
        Instance instance = Instance.random(Instance.Entries.INDICATORS, 40, n, 0, 1);
        double[] z = instance.transposedTimes(new Random(2).doubles(40, -1, 1).toArray());
        double middle = Arrays.stream(z).average().orElseThrow();
        double[] x = Arrays.stream(z)
                .map(height -> 1 + 0.5 * Math.tanh(20 * (height - middle)))
                .toArray();
        Problem.Builder builder = rows(instance.a())
                .equalTo(Instance.times(instance.a(), x))
                .total(Arrays.stream(x).sum())
                .bounds(
                        Arrays.stream(x).map(any -> 0.5).toArray(),
                        Arrays.stream(x).map(any -> 1.5).toArray());
        Solution solution =
                Elpis.solve((chiSquare ? builder.chiSquare() : builder).build()).requireOptimal();
        assertThat(Arrays.stream(solution.x())
                        .filter(value -> value == 0.5 || value == 1.5)
                        .count())
                .isGreaterThan(n / 2);
        assertThat(solution.passes()).isLessThan(150);
    }

    @Test
    void aRowWithManyTermsThatOnlyRepeatsTheTotalIsMet() {
        int n = 300_000;
        double[][] a = {new double[n], new double[n], new double[n]};
        Arrays.fill(a[0], 0.1);
        Arrays.setAll(a[1], i -> i % 3 == 0 ? 1 : 0);
        Arrays.setAll(a[2], i -> i % 7);
        double[] x = solve(rows(a).between(new double[] {0.1, 1, 3.5}, new double[] {0.1, 1, INF}));
        assertThat(x[1]).isZero();
        assertThat(Instance.dot(x, a[2])).isCloseTo(3.5, within(1e-7));
    }
}
