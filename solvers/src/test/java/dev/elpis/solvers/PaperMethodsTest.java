package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PaperMethodsTest {
    private static Options.Builder using(Method method) {
        return Options.builder().method(method);
    }

    @ParameterizedTest
    @EnumSource(names = {"THEOREM1", "THEOREM2", "RESTART", "FGM"})
    void meetTheirBoundsAtAnyTotal(Method method) {
        for (double total : new double[] {1, 250}) {
            Instance unit = Instance.random(Instance.Entries.INDICATORS, 5, 30, 0, 3);
            double[] b = Arrays.stream(unit.b()).map(value -> value * total).toArray();
            Problem problem = unit.builder().equalTo(b).total(total).build();
            Solution solution = Elpis.solve(
                    problem, using(method).eps(1e-3 * total).epsF(1e-3 * total).build());
            assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
            assertThat(Instance.distance(Instance.times(unit.a(), solution.x()), b))
                    .isLessThanOrEqualTo(1e-3 * total)
                    .isCloseTo(solution.residual(), within(1e-12 * total));
            assertThat(unit.entropy(solution.x()))
                    .isLessThanOrEqualTo(Elpis.solve(problem).objective() + 1e-3 * total);
            assertThat(solution.passes()).isLessThanOrEqualTo((long) (1.1 * solution.iterations()) + 5);
        }
    }

    @Property(tries = 12, seed = "1")
    void theFullBudgetDeliversWhatTheTheoremsPromise(@ForAll boolean first, @ForAll long seed) {
        Instance instance = Instance.random(Instance.Entries.INDICATORS, 4, 20, 0, seed);
        Solution solution = Elpis.solve(
                instance.builder().build(),
                using(first ? Method.THEOREM1 : Method.THEOREM2)
                        .eps(0.01)
                        .epsF(0.02)
                        .fullBudget(true)
                        .build());
        double lipschitz = IntStream.range(0, 20)
                .mapToDouble(j ->
                        Arrays.stream(instance.a()).mapToDouble(row -> row[j]).sum())
                .max()
                .orElseThrow();
        double range =
                Math.log(Arrays.stream(instance.logPrior()).map(Math::exp).sum())
                        - Arrays.stream(instance.logPrior()).min().orElseThrow();
        double steps = first
                ? Math.sqrt(9 * lipschitz * range) / 0.01 * Math.log(18 * lipschitz * range / 2e-6)
                : Math.sqrt(2 * lipschitz * 2.02) / 0.01 * Math.log(4 * lipschitz * range * 2.02 / 2e-6);
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.budget()).hasValue((long) Math.ceil(steps)).hasValue(solution.iterations());
        StepParameters used = solution.stepParameters().orElseThrow();
        assertThat(used.lipschitz()).isEqualTo(lipschitz);
        assertThat(used.delta()).isCloseTo(first ? 1e-4 / (9 * range) : 1e-4 / 4.04, within(1e-15));
        assertThat(used.radius().orElse(0)).isEqualTo(first ? 0 : 100);
        assertThat(Instance.distance(Instance.times(instance.a(), solution.x()), instance.b()))
                .isLessThanOrEqualTo(0.01);
        assertThat(instance.entropy(solution.x()))
                .isLessThanOrEqualTo(Elpis.solve(instance.builder().build()).objective() + 0.02);
    }

    @ParameterizedTest
    @EnumSource(names = {"THEOREM1", "THEOREM2", "RESTART", "FGM"})
    void aListenerSeesEveryStepInTheFormulasOfThePaper(Method method) {
        List<Long> steps = new ArrayList<>();
        Options options = using(method)
                .radius(method == Method.RESTART ? 1e-3 : 100)
                .eps(0.01)
                .epsF(1e-4)
                .listener(now -> {
                    double lambda = now.duals()[0];
                    double z = IntStream.rangeClosed(1, 6)
                            .mapToDouble(pips -> Math.exp(lambda * pips))
                            .sum();
                    double mean = IntStream.rangeClosed(1, 6)
                            .mapToDouble(pips -> pips * Math.exp(lambda * pips) / z)
                            .sum();
                    assertThat(now.dualValue()).isCloseTo(5.9 * lambda - Math.log(z), within(1e-12));
                    assertThat(now.gap()).isCloseTo(lambda * (mean - 5.9), within(1e-12));
                    assertThat(now.lambdaNorm()).isEqualTo(Math.abs(lambda));
                    steps.add(now.iterations());
                })
                .build();
        Solution solution =
                Elpis.solve(Instance.die().equalTo(5.9).build(), options).requireOptimal();
        StepParameters used = solution.stepParameters().orElseThrow();
        assertThat(steps.stream().distinct()).hasSize((int) solution.iterations() + 1);
        assertThat(used.lipschitz()).isEqualTo(36);
        assertThat(used.delta() == 0).isEqualTo(method == Method.FGM);
        assertThat(used.restarts() > 0).isEqualTo(method == Method.RESTART);
        if (method == Method.RESTART) {
            assertThat(used.radius()).hasValue(1e-3 * Math.pow(4, used.restarts()));
        }
    }

    @Test
    void aRadiusThatIsTooSmallIsNotOptimalUntilRestartsRaiseIt() {
        Problem problem = Instance.die().equalTo(5.9).build();
        Solution once = Elpis.solve(
                problem,
                using(Method.THEOREM2).radius(1e-3).eps(0.01).epsF(1e-4).build());
        assertThat(once.status()).isEqualTo(Status.ITERATION_LIMIT);
        assertThat(once.budget()).hasValue(once.iterations());
        Solution restarted = Elpis.solve(
                problem, using(Method.RESTART).radius(1e-3).eps(0.01).epsF(1e-4).build());
        assertThat(restarted.status()).isEqualTo(Status.OPTIMAL);
        assertThat(restarted.iterations()).isGreaterThan(restarted.budget().orElseThrow() / 100 + once.iterations());
    }

    @ParameterizedTest
    @EnumSource(names = {"THEOREM1", "THEOREM2", "RESTART", "FGM"})
    void proveInfeasibility(Method method) {
        Instance instance = new Instance(
                new double[][] {{1, 1, 0, 0}, {0, 1, 1, 0}, {0, 0, 1, 1}}, new double[4], new double[] {0.7, 0.5, 0.6});
        assertThat(instance.assertInfeasible(Elpis.solve(
                                instance.builder().build(), using(method).build()))
                        .rows())
                .containsExactly(0, 2);
    }

    @Test
    void aMethodThatDoesNotCoverAProblemNamesOneThatDoes() {
        Problem chiSquare = Instance.die().equalTo(4).chiSquare().build();
        assertThatThrownBy(() -> Elpis.solve(chiSquare, using(Method.THEOREM1).build()))
                .hasMessageContaining("use auto or fgm");
        assertThatThrownBy(() -> Elpis.solve(chiSquare, using(Method.BALANCING).build()))
                .hasMessageContaining("use auto");
        assertThatThrownBy(() -> using(Method.FGM).fullBudget(true).build()).hasMessageContaining("theorem1");
    }
}
