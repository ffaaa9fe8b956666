package dev.elpis.solvers;

import static dev.elpis.solvers.Differences.RETAIN;
import static dev.elpis.solvers.Differences.TIGHT;
import static dev.elpis.solvers.Differences.central;
import static dev.elpis.solvers.Differences.dot;
import static dev.elpis.solvers.Differences.gaussian;
import static dev.elpis.solvers.Differences.norm;
import static dev.elpis.solvers.Differences.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** A calibration's linearised values agree with central differences in the base weights. */
class InfluenceTest {
    private static final int N = 120;
    private static final List<String> LEVELS = List.of("a", "b", "c");

    enum Controls {
        COUNTS,
        TOTALS,
        SHARES_AND_MEANS,
        COUNTS_AND_MEANS,
        FREE_POPULATION,
        RANGES
    }

    enum Limits {
        NONE,
        RATIOS,
        WEIGHTS
    }

    private record Design(
            int seed,
            Calibration.Distance distance,
            Controls controls,
            Limits limits,
            boolean households,
            boolean soft) {
        /**
         * Returns a number for each respondent. Under the logit distance, the members of a household must have the
         * same.
         */
        double[] shared(double[] values) {
            boolean same = households && distance == Calibration.Distance.LOGIT;
            return IntStream.range(0, N)
                    .mapToDouble(i -> values[same ? i - i % 3 : i])
                    .toArray();
        }

        Calibration at(double t, double[] direction) {
            Random random = new Random(seed * 7919L);
            double[] base = shared(random.doubles(N, 9.5, 10.5).toArray());
            int[] kind = random.ints(N, 0, 3).toArray();
            int[] region = IntStream.range(0, N).map(i -> i / 3 % 3).toArray();
            double[] income = random.doubles(N, 0, 5).toArray();
            double[] ratios = random.doubles(N / 3, 0.88, 1.12).toArray();
            double[] w = IntStream.range(0, N)
                    .mapToDouble(i -> 10 * ratios[i / 3] * (1 + 0.02 * region[i]))
                    .toArray();
            double[] earned = Differences.times(w, income);
            Calibration.Builder builder = Calibration.builder(N)
                    .baseWeights(IntStream.range(0, N)
                            .mapToDouble(i -> base[i] * Math.exp(t * direction[i]))
                            .toArray())
                    .categorical("kind", LEVELS, kind)
                    .categorical("region", LEVELS, region)
                    .numeric("income", income)
                    .distance(distance);
            for (int level = 0; level < 3 && controls != Controls.FREE_POPULATION; level++) {
                int own = level;
                double ofKind = over(w, i -> kind[i] == own);
                double ofRegion = over(w, i -> region[i] == own);
                String name = LEVELS.get(level);
                Control first = switch (controls) {
                    case SHARES_AND_MEANS -> Control.share("kind", name, ofKind / sum(w));
                    case RANGES -> Control.between(Control.Kind.TOTAL, "kind", name, ofKind - 2, ofKind + 2);
                    default -> Control.total("kind", name, ofKind);
                };
                Control second = controls == Controls.SHARES_AND_MEANS
                        ? Control.share("region", name, ofRegion / sum(w))
                        : Control.total("region", name, ofRegion / (households ? 3 : 1));
                builder.control(first).control(softened(households ? second.perHousehold() : second));
            }
            if (controls == Controls.TOTALS || controls == Controls.FREE_POPULATION) {
                builder.control(softened(Control.total("income", "", sum(earned))));
            } else if (controls != Controls.COUNTS) {
                builder.control(softened(Control.mean("income", "", sum(earned) / sum(w))));
            }
            if (controls != Controls.COUNTS && controls != Controls.TOTALS) {
                double mean = over(earned, i -> kind[i] == 0) / over(w, i -> kind[i] == 0);
                builder.control(softened(Control.mean("income*kind", "*a", mean)));
            }
            for (int level = 0; level < 3 && controls == Controls.FREE_POPULATION; level++) {
                int own = level;
                builder.control(softened(Control.share(
                        "region", LEVELS.get(level), over(w, i -> region[i] == own) / sum(w))));
            }
            if (households) {
                builder.categorical(
                                "home",
                                IntStream.range(0, N).mapToObj(i -> "h" + i / 3).toList())
                        .households("home");
            }
            if (limits == Limits.RATIOS || distance == Calibration.Distance.LOGIT) {
                builder.ratioBounds(0.9, 1.1);
            }
            return (limits == Limits.WEIGHTS ? builder.weightBounds(9.5, 10.8) : builder).build();
        }

        private Control softened(Control control) {
            return soft ? control.withStandardError(0.01 * control.min()) : control;
        }

        private static double over(double[] values, IntPredicate counts) {
            return IntStream.range(0, N)
                    .filter(counts)
                    .mapToDouble(i -> values[i])
                    .sum();
        }
    }

    @Property(tries = 600, seed = "1", shrinking = ShrinkingMode.OFF)
    void influenceIsTheSlopeOfATotalInTheLogBaseWeights(
            @ForAll @IntRange(max = 1_000_000) int seed,
            @ForAll Calibration.Distance distance,
            @ForAll Controls controls,
            @ForAll Limits limits,
            @ForAll boolean households,
            @ForAll boolean soft) {
        Design design = new Design(seed, distance, controls, limits, households, soft);
        Random random = new Random(seed);
        double[] direction = design.shared(
                Arrays.stream(gaussian(random, N)).map(z -> z + 0.5).toArray());
        double[] y = Arrays.stream(gaussian(random, N)).map(z -> z + 3).toArray();
        double[] slopes = central(t -> {
            CalibratedWeights tight = Elpis.solve(design.at(t, direction), TIGHT);
            Assume.that(tight.status() == Status.OPTIMAL);
            return tight.weights();
        });

        double[] influence = Elpis.solve(design.at(0, direction), RETAIN).influence(y);

        assertThat(dot(influence, direction)).isCloseTo(dot(y, slopes), within(1e-6 * (norm(slopes) + N)));
    }
}
