package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The ways to state a calibration give the weights of the plain one that they stand for, at many sizes. */
class StatedCalibrationTest {
    /** A sample, and weights that meet whatever targets are made from them. */
    private record Survey(
            int[] region, int[] home, double[] pay, double[] base, double[] truth, boolean linear, boolean bounded) {
        static Survey of(long seed) {
            Random random = new Random(seed);
            int n = random.nextInt(60, 2000);
            int[] home = IntStream.range(0, n).map(i -> (int) (i / 2.3)).toArray();
            double[] ofHome = random.doubles(n, 0.8, 1.25).toArray();
            return new Survey(
                    IntStream.range(0, n)
                            .map(i -> i < 3 ? i : random.nextInt(3))
                            .toArray(),
                    home,
                    random.doubles(n, 10, 90).toArray(),
                    Arrays.stream(home).mapToDouble(h -> 5 + h % 4).toArray(),
                    Arrays.stream(home)
                            .mapToDouble(h -> (5 + h % 4) * ofHome[h])
                            .toArray(),
                    random.nextBoolean(),
                    random.nextBoolean());
        }

        Calibration.Builder builder() {
            Calibration.Builder builder = Calibration.builder(base.length)
                    .ignoreMissing()
                    .baseWeights(base)
                    .categorical("region", List.of("0", "1", "2"), region)
                    .numeric("pay", pay)
                    .distance(linear ? Calibration.Distance.LINEAR : Calibration.Distance.ENTROPY);
            return bounded ? builder.ratioBounds(0.79, 1.26) : builder;
        }

        double sum(double[] weights, IntToDoubleFunction term) {
            return IntStream.range(0, weights.length)
                    .mapToDouble(i -> weights[i] * term.applyAsDouble(i))
                    .sum();
        }

        double count(int level) {
            return sum(truth, i -> region[i] == level ? 1 : 0);
        }

        List<Control> totals() {
            return Stream.concat(
                            IntStream.range(0, 3).mapToObj(level -> Control.total("region", "" + level, count(level))),
                            Stream.of(Control.total("pay", "", sum(truth, i -> pay[i]))))
                    .toList();
        }
    }

    private static double[] weights(Calibration.Builder builder, List<Control> controls) {
        controls.forEach(builder::control);
        return Elpis.solve(builder.build()).requireOptimal().weights();
    }

    @Property(tries = 25, seed = "1")
    void sharesMeansRescalingAndAReference(@ForAll long seed) {
        Survey s = Survey.of(seed);
        double[] expected = weights(s.builder(), s.totals());
        double all = s.sum(s.truth, i -> 1);
        List<Control> relative = new ArrayList<>(List.of(
                Control.population(all), Control.mean("pay", "", s.sum(s.truth, i -> s.pay[i]) / all)));
        List<Control> inflated =
                new ArrayList<>(List.of(Control.population(all), s.totals().get(3)));
        for (int level = 0; level < 3; level++) {
            relative.add(Control.share("region", "" + level, 1.01 * s.count(level) / all));
            inflated.add(Control.total("region", "" + level, 1.7 * s.count(level)));
        }
        assertThat(weights(s.builder(), relative)).containsExactly(expected, within(1e-6));
        assertThat(weights(s.builder().rescale(), inflated)).containsExactly(expected, within(1e-6));
        assertThat(weights(s.builder().like(s.builder().baseWeights(s.truth), "region", "pay"), List.of()))
                .containsExactly(expected, within(1e-6));
    }

    @Property(tries = 25, seed = "1")
    void amountsWithinALevelAndMissingAnswers(@ForAll long seed) {
        Survey s = Survey.of(seed);
        double[] within = IntStream.range(0, s.pay.length)
                .mapToDouble(i -> s.region[i] == 1 ? s.pay[i] : 0)
                .toArray();
        int[] tenure = IntStream.range(0, s.pay.length).map(i -> i % 3 - 1).toArray();
        double share = s.sum(s.truth, i -> tenure[i] == 1 ? 1 : 0) / s.sum(s.truth, i -> tenure[i] >= 0 ? 1 : 0);
        double amount = s.sum(s.truth, i -> within[i]);
        double[] expected = weights(
                s.builder()
                        .numeric("within", within)
                        .numeric(
                                "excess",
                                Arrays.stream(tenure)
                                        .mapToDouble(code -> code < 0 ? 0 : code - share)
                                        .toArray())
                        .target("within", "", amount)
                        .target("excess", "", 0),
                s.totals());
        Calibration.Builder stated = s.builder()
                .categorical("tenure", List.of("own", "rent"), tenure)
                .control(Control.total("region*pay", "1*", amount))
                .target("tenure", "own", 1000 * (1 - share))
                .target("tenure", "rent", 1000 * share);
        assertThat(weights(stated, s.totals())).containsExactly(expected, within(1e-6));
    }

    /** Equal weights in a household are what its mean answers give each member. */
    @Property(tries = 25, seed = "1")
    void households(@ForAll long seed) {
        Survey s = Survey.of(seed);
        Function<IntToDoubleFunction, double[]> means = term -> IntStream.range(0, s.home.length)
                .mapToDouble(i -> IntStream.range(Math.max(0, i - 3), Math.min(s.home.length, i + 4))
                        .filter(k -> s.home[k] == s.home[i])
                        .mapToDouble(term)
                        .average()
                        .orElseThrow())
                .toArray();
        double all = s.sum(s.truth, i -> 1);
        Calibration.Builder plain = s.builder()
                .control(Control.population(all))
                .numeric("mean pay", means.apply(i -> s.pay[i]))
                .target("mean pay", "", s.totals().get(3).min());
        IntStream.range(0, 2)
                .forEach(level -> plain.numeric("in " + level, means.apply(i -> s.region[i] == level ? 1 : 0))
                        .target("in " + level, "", s.count(level)));
        Calibration.Builder stated = s.builder()
                .categorical(
                        "home", Arrays.stream(s.home).mapToObj(String::valueOf).toList())
                .households("home");
        assertThat(weights(stated, s.totals())).containsExactly(weights(plain, List.of()), within(1e-6));
    }

    /** At the optimum, a soft target's multiplier is its miss times Σd/(n·s²). */
    @Property(tries = 25, seed = "1")
    void softTargets(@ForAll long seed) {
        Survey s = Survey.of(seed);
        Calibration.Builder builder = s.builder();
        s.totals().subList(0, 3).forEach(builder::control);
        double wanted = 1.05 * s.totals().get(3).min();
        CalibratedWeights found = Elpis.solve(
                        builder.control(Control.total("pay", "", wanted).withStandardError(0.02 * wanted))
                                .build())
                .requireOptimal();
        double expected = (wanted - s.sum(found.weights(), i -> s.pay[i]))
                * s.sum(s.base, i -> 1)
                / s.base.length
                / Math.pow(0.02 * wanted, 2);
        assertThat(found.duals()[3]).isCloseTo(expected, within(1e-5 * expected));
    }

    @Property(tries = 10, seed = "1")
    void aBatchGivesWhatALoopGives(@ForAll long seed) {
        Survey s = Survey.of(seed);
        double[] replicate = IntStream.range(0, s.base.length)
                .mapToDouble(i -> s.base[i] * (i % 2 == 0 ? 0.99 : 1.01))
                .toArray();
        CalibrationBatch.Builder batch = CalibrationBatch.builder(s.builder())
                .replicate("other", replicate)
                .group("wrong", List.of(Control.total("region", "0", 1)));
        IntFunction<List<Control>> ofArea = area -> s.totals().stream()
                .map(total -> Control.total(total.variable(), total.level(), (1 + area / 100.0) * total.min()))
                .toList();
        IntStream.range(0, 20).forEach(area -> batch.group("area " + area, ofArea.apply(area)));
        List<CalibrationBatch.Part> parts = new ArrayList<>();
        Elpis.solve(batch.build(), Options.builder().threads(3).build(), parts::add);
        assertThat(parts.get(0).refusal()).contains("no target");
        for (int area = 0; area < 20; area++) {
            assertThat(parts.get(2 + 2 * area).group()).isEqualTo("area " + area);
            assertThat(parts.get(2 + 2 * area).weights().orElseThrow().weights())
                    .containsExactly(weights(s.builder(), ofArea.apply(area)), within(1e-6));
            assertThat(parts.get(3 + 2 * area).weights().orElseThrow().weights())
                    .containsExactly(weights(s.builder().baseWeights(replicate), ofArea.apply(area)), within(1e-6));
        }
    }

    /** Six sixths do not add up to 1 in doubles. */
    @Test
    void aPopulationThatTheCountsImplyChangesNothingInLargeHouseholds() {
        List<String> homes =
                IntStream.range(0, 100).mapToObj(i -> "" + (int) Math.sqrt(i)).toList();
        List<String> sexes =
                IntStream.range(0, 100).mapToObj(i -> i % 3 == 0 ? "f" : "m").toList();
        double[] tenths = new double[100];
        Arrays.fill(tenths, 0.1);
        Calibration.Builder builder = Calibration.builder(100)
                .categorical("home", homes)
                .categorical("sex", sexes)
                .numeric("tenth", tenths)
                .households("home");
        assertThat(weights(
                        builder,
                        List.of(
                                Control.population(200),
                                Control.total("tenth", "", 20),
                                Control.total("sex", "f", 68),
                                Control.total("sex", "m", 132))))
                .containsOnly(new double[] {2}, within(1e-9));
    }

    @Test
    void aCodeThatIsNoLevelIsRefusedWithItsRespondent() {
        for (int code : new int[] {-2, -1, 2}) {
            assertThatThrownBy(() ->
                            Calibration.builder(4).categorical("sex", List.of("f", "m"), new int[] {1, 0, code, 1}))
                    .hasMessage("respondent 2 has no level of sex");
        }
    }
}
