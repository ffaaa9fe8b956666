package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each kind of target and objective against its optimality conditions. */
class TargetsTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final double CLOSE = 1e-6;

    private enum Objective {
        ENTROPY,
        AT_MOST,
        BOUNDED_ENTROPY,
        BOUNDED_AT_MOST,
        CHI_SQUARE,
        CUSTOM
    }

    /** x⁴/4 + x²/2 would have no closed form; cosh has. */
    private static final SeparableObjective COSH = new SeparableObjective() {
        @Override
        public double value(int column, double x) {
            return Math.cosh(30 * x) / 30;
        }

        @Override
        public double inverseDerivative(int column, double slope) {
            return Math.signum(slope) * Math.log(Math.abs(slope) + Math.hypot(slope, 1)) / 30;
        }

        @Override
        public double secondDerivative(int column, double x) {
            return 30 * Math.cosh(30 * x);
        }
    };

    /** Rows 0 and 1 are equalities, 2 to 4 ranges, 5 is soft, 6 to 8 a ball, 9 to 11 a cone; the rest are ranges. */
    private record Mixed(Instance instance, double[] lower, double[] upper, double slack, double[] apex) {
        static Mixed of(Instance.Entries entries, int m, double slack, long seed) {
            Instance instance = Instance.random(entries, m, 6 * m, 0, seed);
            double[] b = instance.b();
            double[] lower = IntStream.range(0, m)
                    .mapToDouble(i -> i < 2 ? b[i] : i % 3 == 0 ? -INF : b[i] - slack)
                    .toArray();
            double[] upper = IntStream.range(0, m)
                    .mapToDouble(i -> i < 2 ? b[i] : i % 3 == 1 ? INF : b[i] + slack)
                    .toArray();
            return new Mixed(instance, lower, upper, slack, new double[] {b[9] - slack, b[10], b[11]});
        }

        IntStream ranges() {
            return IntStream.range(0, lower.length).filter(i -> i < 5 || i > 11);
        }

        Targets targets() {
            Targets.Builder builder = Targets.builder(lower.length)
                    .soft(5, instance.b()[5], 40)
                    .ball(new int[] {6, 7, 8}, Arrays.copyOfRange(instance.b(), 6, 9), slack)
                    .cone(new int[] {9, 10, 11}, apex);
            ranges().forEach(i -> builder.between(i, lower[i], upper[i]));
            return builder.build();
        }

        void assertComplementary(double[] x, double[] lambda, double close) {
            double[] ax = Instance.times(instance.a(), x);
            ranges().forEach(i -> {
                assertThat(ax[i]).isBetween(lower[i] - close, upper[i] + close);
                if (lambda[i] != 0) {
                    assertThat(lambda[i] * (ax[i] - (lambda[i] > 0 ? lower[i] : upper[i])))
                            .isCloseTo(0, within(close));
                }
            });
            assertThat(lambda[5] / 40).isCloseTo(instance.b()[5] - ax[5], within(close));
            double[] offset = IntStream.range(6, 9)
                    .mapToDouble(i -> ax[i] - instance.b()[i])
                    .toArray();
            double[] push = Arrays.copyOfRange(lambda, 6, 9);
            assertThat(Math.sqrt(Instance.dot(offset, offset))).isLessThan(slack + close);
            assertThat(Instance.dot(push, offset))
                    .isCloseTo(-slack * Math.sqrt(Instance.dot(push, push)), within(close));
            double[] v =
                    IntStream.range(0, 3).mapToDouble(k -> ax[9 + k] - apex[k]).toArray();
            assertThat(v[0]).isGreaterThan(Math.hypot(v[1], v[2]) - close);
            assertThat(lambda[9]).isGreaterThanOrEqualTo(Math.hypot(lambda[10], lambda[11]));
            assertThat(Instance.dot(v, Arrays.copyOfRange(lambda, 9, 12))).isCloseTo(0, within(close));
        }
    }

    @Property(tries = 400, seed = "1")
    void everyObjectiveMeetsEveryKindOfTarget(
            @ForAll Instance.Entries entries,
            @ForAll Objective objective,
            @ForAll @IntRange(min = 12, max = 60) int m,
            @ForAll @IntRange(max = 4) int digits,
            @ForAll long seed) {
        Mixed mixed = Mixed.of(entries, m, Math.pow(10, -digits), seed);
        int n = 6 * m;
        boolean plain = objective == Objective.ENTROPY || objective == Objective.AT_MOST;
        boolean atMost = objective == Objective.AT_MOST || objective == Objective.BOUNDED_AT_MOST;
        double[] logPrior = Arrays.stream(mixed.instance.logPrior())
                .map(value -> value - Math.log(n) + seed % 3)
                .toArray();
        double low = plain ? 0 : 0.001 / n;
        double high = plain ? INF : 0.35;
        Problem.Builder builder =
                Problem.builder(Matrix.fromRows(mixed.instance.a())).targets(mixed.targets());
        if (!plain) {
            builder.bounds(filled(n, low), filled(n, high));
        }
        if (atMost) {
            builder.totalAtMost(1);
        }
        if (objective == Objective.CUSTOM) {
            builder.objective(COSH);
        } else {
            builder.logPrior(logPrior);
        }
        if (objective == Objective.CHI_SQUARE) {
            builder.chiSquare();
        }
        Solution solution = Elpis.solve(builder.build());
        assertThat(solution.status()).as("%s", solution).isEqualTo(Status.OPTIMAL);
        assertThat(solution.passes()).isLessThan(500);
        double[] x = solution.x();
        mixed.assertComplementary(x, solution.duals(), CLOSE);
        double[] z = mixed.instance.transposedTimes(solution.duals());
        // f′(x) − Aᵀλ is one constant where x is free, no less at a lower bound and no more at an upper.
        double[] excess = IntStream.range(0, n)
                .mapToDouble(j -> -z[j]
                        + switch (objective) {
                            case CHI_SQUARE -> x[j] / Math.exp(logPrior[j]) - 1;
                            case CUSTOM -> Math.sinh(30 * x[j]);
                            default -> Math.log(x[j]) - logPrior[j] + 1;
                        })
                .toArray();
        double constant = IntStream.range(0, n)
                .filter(j -> x[j] > low && x[j] < high)
                .mapToDouble(j -> excess[j])
                .average()
                .orElseThrow();
        for (int j = 0; j < n; j++) {
            assertThat(x[j]).isBetween(low, high);
            if (x[j] > low) {
                assertThat(excess[j]).isLessThan(constant + CLOSE);
            }
            if (x[j] < high && x[j] > 0) {
                assertThat(excess[j]).isGreaterThan(constant - CLOSE);
            }
        }
        double sum = Arrays.stream(x).sum();
        assertThat(sum).isLessThan(1 + 1e-9);
        assertThat(atMost ? Math.abs(constant * (1 - sum)) + Math.max(0, constant) : 1 - sum)
                .isLessThan(CLOSE);
    }

    private static double[] filled(int n, double value) {
        return DoubleStream.generate(() -> value).limit(n).toArray();
    }

    @ParameterizedTest
    @EnumSource(names = {"THEOREM1", "THEOREM2", "RESTART", "FGM"})
    void theGradientMethodsTakeProximalSteps(Method method) {
        for (double slack : new double[] {0.01, 1}) {
            Mixed mixed = Mixed.of(Instance.Entries.INDICATORS, 14, slack, 2);
            Problem problem = mixed.instance.builder().targets(mixed.targets()).build();
            Solution solution = Elpis.solve(
                    problem,
                    Options.builder().method(method).eps(1e-4).epsF(1e-4).build());
            assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
            assertThat(solution.passes()).isLessThanOrEqualTo((long) (1.1 * solution.iterations()) + 5);
            mixed.assertComplementary(solution.x(), solution.duals(), 5e-3);
            assertThat(solution.objective()).isCloseTo(Elpis.solve(problem).objective(), within(1e-3));
        }
    }

    @Test
    void boundsOnXAreHeldToTheBit() {
        for (Method method : List.of(Method.AUTO, Method.FGM)) {
            Options options =
                    Options.builder().method(method).eps(1e-9).epsF(1e-9).build();
            for (boolean chiSquare : new boolean[] {false, true}) {
                Problem.Builder builder = Instance.die().equalTo(4.2).bounds(filled(6, 0.09), filled(6, 0.26));
                Solution solution = Elpis.solve((chiSquare ? builder.chiSquare() : builder).build(), options);
                assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
                assertThat(solution.x()).startsWith(0.09).endsWith(0.26);
            }
        }
    }

    @Test
    void aDieWithALeastMeanIsUniformOrAtThatMean() {
        Solution slack = Elpis.solve(
                Instance.die().targets(Targets.builder(1).atLeast(0, 3).build()).build());
        assertThat(slack.x()).containsExactly(filled(6, 1.0 / 6), within(1e-15));
        Solution active = Elpis.solve(Instance.die()
                .targets(Targets.builder(1).atLeast(0, 4.5).build())
                .build());
        // Jaynes's Brandeis die.
        assertThat(active.x())
                .containsExactly(new double[] {0.05435, 0.07877, 0.11416, 0.16545, 0.23977, 0.34749}, within(1e-5));
        assertThat(active.x())
                .containsExactly(
                        Elpis.solve(Instance.die().equalTo(4.5).build()).x(), within(1e-8));
    }

    @Test
    void aSlackTotalLeavesThePriorOverE() {
        Solution solution = Elpis.solve(Problem.builder(Matrix.builder(0, 2).build())
                .prior(1, 2)
                .totalAtMost(5)
                .build());
        assertThat(solution.x()).containsExactly(new double[] {1 / Math.E, 2 / Math.E}, within(1e-15));
        assertThat(solution.objective()).isCloseTo(-3 / Math.E, within(1e-15));
        assertThat(Elpis.solve(Instance.die().equalTo(0).totalAtMost(1).build()).status())
                .isEqualTo(Status.OPTIMAL);
    }

    @Test
    void ballsConesAndRangesOutOfReachAreProved() {
        Matrix corners = Matrix.fromRows(new double[][] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
        int[] rows = {0, 1};
        for (Method method : List.of(Method.AUTO, Method.RESTART)) {
            Function<Targets.Builder, double[]> proof = targets -> Elpis.solve(
                            Problem.builder(corners)
                                    .targets(targets.soft(2, 9, 1).build())
                                    .build(),
                            Options.builder().method(method).build())
                    .infeasibility()
                    .orElseThrow()
                    .direction();
            double[] y = proof.apply(Targets.builder(3).ball(rows, new double[] {1, 1}, 0.6));
            assertThat(y[0] + y[1] - 0.6 * Math.hypot(y[0], y[1])).isGreaterThan(Math.max(0, Math.max(y[0], y[1])));
            y = proof.apply(Targets.builder(3).cone(rows, new double[] {0.7, 0.6}));
            assertThat(y[0]).isGreaterThanOrEqualTo(Math.abs(y[1]));
            assertThat(0.7 * y[0] + 0.6 * y[1]).isGreaterThan(Math.max(y[0], y[1]));
            assertThat(proof.apply(Targets.builder(3).atLeast(0, 0.6).between(1, 0.6, 0.9)))
                    .containsExactly(1, 1, 0);
        }
    }

    @Test
    void boundsThatRuleOutTheTotalOrATargetAreInfeasible() {
        Solution total = Elpis.solve(
                Instance.die().equalTo(3).bounds(new double[6], filled(6, 0.1)).build());
        assertThat(total.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(total.infeasibility().orElseThrow().message()).contains("0 to 0.6");
        Solution mean = Elpis.solve(
                Instance.die().equalTo(5).bounds(new double[6], filled(6, 0.25)).build());
        assertThat(mean.infeasibility().orElseThrow().distance()).isBetween(1e-3, 0.5 + 1e-12);
        assertThat(Elpis.solve(Instance.die()
                                .equalTo(4.5)
                                .bounds(new double[6], filled(6, 0.25))
                                .build())
                        .status())
                .isEqualTo(Status.OPTIMAL);
    }

    @Property(tries = 300, seed = "2")
    void upperBoundsThatCannotHoldTheTotalAreSoonProvedInfeasible(
            @ForAll @IntRange(min = 2, max = 12) int side, @ForAll long seed) {
        Random random = new Random(seed);
        double[][] a = new double[2 * side][side * side];
        double[] x = random.doubles(side * side).map(u -> Math.exp(6 * u)).toArray();
        double sum = Arrays.stream(x).sum();
        for (int j = 0; j < x.length; j++) {
            a[j / side][j] = 1;
            a[side + j % side][j] = 1;
        }
        double[] upper = Instance.times(a, x);
        Arrays.setAll(upper, i -> upper[i] / sum * (i < side ? 0.98 : 1.1));
        Instance table = new Instance(a, random.doubles(x.length, -100, 100).toArray(), upper);
        Solution solution = Elpis.solve(
                table.builder().between(filled(2 * side, -INF), upper).build());
        assertThat(Arrays.stream(table.assertInfeasible(solution).direction())).allMatch(y -> y <= 0);
        assertThat(solution.iterations()).isLessThan(100);
    }

    @Test
    void badInputIsRefusedByName() {
        assertThatThrownBy(() -> Instance.die().between(new double[] {4}, new double[] {3}))
                .hasMessageContaining("of row 0");
        assertThatThrownBy(() -> Instance.die().bounds(filled(6, 2), filled(6, 1)))
                .hasMessageContaining("of column 0");
        assertThatThrownBy(() -> Instance.die().equalTo(1, 2)).hasMessageContaining("b has 2 entries");
        assertThatThrownBy(() -> Instance.die().equalTo(Double.NaN)).hasMessageContaining("b[0] is NaN");
        assertThatThrownBy(() -> Instance.die().prior(1, 1, -1, 1, 1, 1)).hasMessageContaining("prior[2] is -1");
        assertThatThrownBy(() -> Instance.die().equalTo(3).prior(new double[6]).build())
                .hasMessageContaining("0 in every column");
        assertThatThrownBy(() -> Instance.die().build()).hasMessageContaining("no targets");
        assertThatThrownBy(() -> Targets.builder(1).atMost(0, 1).atLeast(0, 0)).hasMessageContaining("already");
    }
}
