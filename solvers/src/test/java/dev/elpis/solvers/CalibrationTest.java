package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CalibrationTest {
    private static final double INF = Double.POSITIVE_INFINITY;

    private static Calibration.Builder sample() {
        return Calibration.builder(6)
                .categorical("Sex", List.of("f", "F ", "f", "m", "m", "m"))
                .categorical("age", List.of("young", "old", "old", "young", "young", "old"))
                .numeric("income", 1, 2, 3, 4, 5, 6);
    }

    private static Calibration.Builder bySex() {
        return sample().target("sex", "f", 30).target("sex", "M", 60);
    }

    private static String cause(Calibration.Builder builder) {
        CalibratedWeights result = Elpis.solve(builder.build());
        assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
        return result.infeasibility().orElseThrow().message();
    }

    @ParameterizedTest
    @EnumSource(names = {"ENTROPY", "LINEAR"})
    void oneVariableOrItsCellsGivePostStratification(Calibration.Distance distance) {
        CalibratedWeights result = Elpis.solve(
                bySex().distance(distance).baseWeights(1, 1, 4, 2, 2, 0).build());
        assertThat(result.weights()).containsExactly(new double[] {5, 5, 20, 30, 30, 0}, within(1e-6));
        assertThat(result.totalsBefore()).containsExactly(6, 4);
        assertThat(new double[] {
                    result.minRatio(), result.maxRatio(), result.effectiveSampleSize(), result.designEffect()
                })
                .containsExactly(new double[] {5, 15, 3.6, 6 / 3.6}, within(1e-6));
        Calibration cells = sample().distance(distance)
                .target("sex*age", "f*young", 7)
                .target("sex * age", "f * old", 0)
                .target("sex*age", "m*young", 8)
                .target("sex*age", "m*old", 1)
                .build();
        assertThat(Elpis.solve(cells).weights())
                .containsExactly(new double[] {7, 0, 0, 4, 4, 1}, within(1e-7))
                .contains(0);
    }

    @Test
    void aNumericTotalAloneLeavesTheTotalFree() {
        double[] linear = Elpis.solve(sample().target("income", "", 30.1)
                        .distance(Calibration.Distance.LINEAR)
                        .build())
                .weights();
        assertThat(linear).containsExactly(new double[] {1.1, 1.2, 1.3, 1.4, 1.5, 1.6}, within(1e-7));
        double[] raked = Elpis.solve(sample().target("income", "", 642).build()).weights();
        assertThat(raked).containsExactly(new double[] {2, 4, 8, 16, 32, 64}, within(1e-6));
        assertThat(cause(sample().target("income", "", -1))).contains("income");
    }

    @Test
    void rangesMoveOnlyWhatLiesOutside() {
        CalibratedWeights result = Elpis.solve(sample().target(new Calibration.Target("sex", "f", 6, 9))
                .target(new Calibration.Target("sex", "m", 1, INF))
                .build());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.weights()).containsExactly(new double[] {2, 2, 2, 1, 1, 1}, within(1e-7));
        assertThat(result.objective()).isCloseTo(6 * Math.log(2) - 3, within(1e-7));
    }

    @Property(tries = 60, seed = "1")
    void boundsHoldExactlyTogetherWithTheTargets(@ForAll boolean linear, @ForAll long seed) {
        Calibration.Distance distance = linear ? Calibration.Distance.LINEAR : Calibration.Distance.ENTROPY;
        Random random = new Random(seed);
        double[] base = random.doubles(300, 5, 50).toArray();
        double[] income = random.doubles(300, 0, 1e5).toArray();
        double[] truth = IntStream.range(0, 300)
                .mapToDouble(i -> Math.min(55, base[i] * (income[i] > 5e4 ? 1.29 : 0.71)))
                .toArray();
        Calibration.Builder builder = Calibration.builder(300)
                .baseWeights(base)
                .numeric("income", income)
                .distance(distance)
                .categorical(
                        "group",
                        IntStream.range(0, 300).mapToObj(i -> "g" + i % 5).toList())
                .target("income", "", Instance.dot(truth, income))
                .ratioBounds(0.7, 1.3)
                .weightBounds(-INF, 55);
        for (int g = 0; g < 5; g++) {
            builder.target(
                    "group",
                    "g" + g,
                    IntStream.iterate(g, i -> i < 300, i -> i + 5)
                            .mapToDouble(i -> truth[i])
                            .sum());
        }
        CalibratedWeights result = Elpis.solve(builder.build());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Instance.dot(result.weights(), income))
                .isCloseTo(Instance.dot(truth, income), withinPercentage(1e-6));
        assertThat(result.minRatio()).isBetween(0.7, 0.7 + 1e-15);
        assertThat(result.maxRatio()).isBetween(1.3 - 1e-15, 1.3);
        assertThat(Arrays.stream(result.weights()).max().orElseThrow()).isLessThanOrEqualTo(55);
    }

    @Test
    void eachFaultIsNamed() {
        assertThat(cause(bySex().target("sex", "x", 5))).contains("sex=x", "no respondents");
        assertThat(cause(bySex().target("age", "young", 50).target("age", "old", 41)))
                .contains("age adds up to 91", "sex to 90");
        assertThat(cause(bySex().ratioBounds(0, 18))).contains("bounds", "sex=");
        assertThat(cause(bySex().ratioBounds(0, 2))).contains("bounds", "0 to 12");
        assertThatThrownBy(() -> sample().target("sex", "f", 1).build())
                .hasMessageContaining("sex=m")
                .hasMessageContaining("no target");
        assertThatThrownBy(() -> bySex().target("SEX", "f", 1).build()).hasMessageContaining("twice");
        assertThatThrownBy(() -> bySex().target("region", "north", 1).build()).hasMessageContaining("region");
        assertThatThrownBy(() -> bySex().ratioBounds(2, 1)).hasMessageContaining("ratio");
    }
}
