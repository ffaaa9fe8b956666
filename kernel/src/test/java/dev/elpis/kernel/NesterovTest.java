package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NesterovTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 13, 64, 200_001})
    void followsTheFormula(int n) {
        double[] lambda = Dense.gaussians(n, 1);
        double[] u = Dense.gaussians(n, 2);
        double[] gradient = Dense.gaussians(n, 3);
        double[] next = IntStream.range(0, n)
                .mapToDouble(i -> u[i] + (gradient[i] - u[i]) / 9)
                .toArray();
        double[] ahead = IntStream.range(0, n)
                .mapToDouble(i -> next[i] + 0.5 * (next[i] - lambda[i]))
                .toArray();
        try (Team team = Team.of(2)) {
            Nesterov.step(lambda, u, gradient, 8, 1, Nesterov.momentum(8, 1), team);
        }
        assertThat(Dense.distance(lambda, next)).isLessThan(1e-14);
        assertThat(Dense.distance(u, ahead)).isLessThan(1e-14);
    }

    @Property(tries = 30, seed = "2")
    void lemma2BoundsTheChangeOfTheGradient(@ForAll long seed) {
        Dense a = Dense.random(Dense.Kind.REAL, 20, seed);
        DualOracle oracle = DualOracle.of(a.matrix(), Dense.gaussians(20, seed + 1), Team.single());
        double[] first = Dense.gaussians(150, seed + 2);
        double[] second = first.clone();
        second[a.index()[0]] += 0.3;
        double[] here = new double[150];
        double[] there = new double[150];
        oracle.evaluate(first, here);
        oracle.evaluate(second, there);
        double change = Math.sqrt(IntStream.range(0, 150)
                .mapToDouble(i -> Math.pow(here[i] - there[i], 2))
                .sum());
        assertThat(change).isLessThanOrEqualTo(0.3 * lipschitz(a));
        assertThat(oracle.lipschitz()).isCloseTo(lipschitz(a), within(1e-12));
    }

    @Property(tries = 10, seed = "3")
    void lemma4GivesTheRate(@ForAll long seed) {
        Dense a = Dense.random(Dense.Kind.FULL, 40, seed);
        double[] logPrior = Dense.gaussians(40, seed + 1);
        double[] x = new double[40];
        a.gibbs(Dense.gaussians(40, seed + 2), new double[7], x);
        double[] b = a.times(x);
        double range = a.gibbs(logPrior, new double[7], x)
                - Arrays.stream(logPrior).min().orElseThrow();
        double delta = 0.01;
        DualOracle oracle = DualOracle.of(a.matrix(), logPrior, Team.single());
        double[] lambda = new double[7];
        double[] u = new double[7];
        double[] gradient = new double[7];
        double[] values = new double[3000];
        for (int k = 0; k < values.length; k++) {
            values[k] = IntStream.range(0, 7)
                            .mapToDouble(i -> lambda[i] * (b[i] - delta / 2 * lambda[i]))
                            .sum()
                    - a.gibbs(logPrior, lambda, x);
            oracle.evaluate(u, gradient);
            Arrays.setAll(gradient, i -> b[i] - gradient[i]);
            Nesterov.step(lambda, u, gradient, lipschitz(a), delta, Nesterov.momentum(lipschitz(a), delta));
        }
        assertThat(IntStream.range(0, 7)
                        .mapToDouble(i -> Math.abs(gradient[i] - delta * u[i]))
                        .sum())
                .isLessThan(1e-12);
        for (int k = 0; k < 1000; k++) {
            assertThat(values[values.length - 1] - values[k])
                    .isLessThanOrEqualTo(2 * range * Math.exp(-k * Math.sqrt(delta / (lipschitz(a) + delta))) + 1e-14);
        }
    }

    private static double lipschitz(Dense a) {
        return IntStream.range(0, a.columns())
                .mapToDouble(j -> Arrays.stream(a.values(), a.starts()[j], a.starts()[j + 1])
                        .map(v -> v * v)
                        .sum())
                .max()
                .orElseThrow();
    }
}
