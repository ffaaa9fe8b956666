package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SoftmaxTest {
    private static final double INF = Double.POSITIVE_INFINITY;

    @Property(tries = 200, seed = "1")
    void matchesAPlainLoopAtAwkwardLengths(@ForAll @IntRange(min = 1, max = 4200) int n, @ForAll long seed) {
        double[] z =
                Arrays.stream(Dense.gaussians(n, seed)).map(value -> 30 * value).toArray();
        double max = Arrays.stream(z).max().orElseThrow();
        double sum = Arrays.stream(z).map(value -> Math.exp(value - max)).sum();
        double[] out = new double[n];
        assertThat(Softmax.softmax(z, out)).isCloseTo(max + Math.log(sum), within(1e-13));
        assertThat(Softmax.logSumExp(z)).isCloseTo(max + Math.log(sum), within(1e-13));
        assertThat(Softmax.logSumExp(Arrays.stream(z).sorted().toArray()))
                .isCloseTo(max + Math.log(sum), within(1e-13));
        assertThat(Dense.distance(
                        out,
                        Arrays.stream(z)
                                .map(value -> Math.exp(value - max) / sum)
                                .toArray()))
                .isLessThan(1e-14);
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 67, 100_003})
    void extremeLogitsGiveNoNaN(int n) {
        for (double top : new double[] {1e300, INF, -1e299}) {
            double[] z = new double[n];
            Arrays.setAll(z, i -> i % 2 == 0 ? -1e300 : -INF);
            z[1] = top;
            z[n - 1] = top;
            assertThat(Softmax.logSumExp(z)).isEqualTo(top);
            assertThat(Softmax.softmax(z, z)).isEqualTo(top);
            double[] expected = new double[n];
            expected[1] = 0.5;
            expected[n - 1] = 0.5;
            assertThat(Dense.distance(z, expected)).isZero();
        }
        double[] none = new double[n];
        Arrays.fill(none, -INF);
        assertThat(Softmax.logSumExp(none)).isEqualTo(-INF);
        none[n / 2] = -1e300;
        assertThat(Softmax.logSumExp(none)).isEqualTo(-1e300);
        none[n / 2] = -INF;
        assertThat(Softmax.softmax(none, none)).isEqualTo(-INF);
        assertThat(none).containsOnly(0);
    }

    @Test
    void nanIsNotHidden() {
        for (int at : new int[] {3, 1500, 3099}) {
            double[] z = new double[3100];
            z[at] = Double.NaN;
            z[2500] = 1e300;
            assertThat(Softmax.logSumExp(z)).isNaN();
        }
        assertThat(Softmax.logSumExp(new double[0])).isEqualTo(-INF);
    }

    @Test
    void threadsChangeNoBit() {
        double[] z = Dense.gaussians(200_001, 5);
        double[] alone = new double[z.length];
        double[] shared = new double[z.length];
        try (Team team = Team.of(3)) {
            assertThat(Softmax.softmax(z, shared, team)).isEqualTo(Softmax.softmax(z, alone));
            assertThat(Softmax.logSumExp(z, team)).isEqualTo(Softmax.logSumExp(z));
        }
        assertThat(Arrays.equals(alone, shared)).isTrue();
    }
}
