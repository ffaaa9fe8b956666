package dev.elpis.solvers.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Progress;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Transport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/**
 * In whatever form a problem is solved, a listener sees the user's own: its last figures are the result's, and its
 * multipliers resume the solve.
 */
class ProgressTest {
    private record Heard(double dual, double gap, double norm, double[] duals) {
        Heard(Progress now) {
            this(now.dualValue(), now.gap(), now.lambdaNorm(), now.duals());
        }
    }

    @Provide
    Arbitrary<String> matrices() {
        return Arbitraries.of(Soak.MODELS);
    }

    @Provide
    Arbitrary<String> plans() {
        return Arbitraries.of(PlanCases.MODELS);
    }

    private static Options.Builder options() {
        return Options.builder().threads(1);
    }

    /**
     * The figures are compared on the scale of {@code mass} and of the objective. Without {@code known}, the dual value
     * may be NaN.
     */
    private static void check(Function<Options, Result> solve, double mass, boolean known) {
        List<Heard> heard = new ArrayList<>();
        Result silent = solve.apply(options().build());
        Result result =
                solve.apply(options().listener(now -> heard.add(new Heard(now))).build());
        assertThat(result.duals()).isEqualTo(silent.duals());
        assertThat(result.passes()).isEqualTo(silent.passes());
        Assume.that(result.status() == Status.OPTIMAL && !heard.isEmpty());

        Heard last = heard.get(heard.size() - 1);
        double size = mass + Math.abs(result.objective());
        if (known || !Double.isNaN(last.dual)) {
            assertThat(last.dual).isCloseTo(result.objective() - result.gap(), within(1e-6 * size));
        }
        assertThat(last.gap).isCloseTo(0, within(1e-6 * size));
        assertThat(last.duals).hasSameSizeAs(result.duals());
        assertThat(last.norm).isCloseTo(Arrays.stream(last.duals).reduce(0, Math::hypot), within(1e-12 * last.norm));
        Result resumed = solve.apply(options().warmStart(last.duals).build());
        Result repeated = solve.apply(options().warmStart(result.duals()).build());
        assertThat(resumed.status()).isEqualTo(repeated.status());
        assertThat(resumed.iterations()).isLessThanOrEqualTo(2 * repeated.iterations() + 3);
    }

    @Property(tries = 1500, seed = "1", shrinking = ShrinkingMode.OFF)
    void aMatrixProblem(
            @ForAll("matrices") String model, @ForAll @IntRange(max = 1 << 30) int seed, @ForAll RestatedCase way) {
        Soak family = new Soak(model, Twist.PLAIN);
        Case c = family.make(seed, true);
        if (seed % 3 == 0 || c.objective == Case.Objective.LOGIT) {
            check(options -> c.solve(options).result(), c.total, true);
            return;
        }
        Random random = new Random(seed);
        if (c.objective == Case.Objective.ENTROPY) {
            RestatedCase.coarsen(c, random);
        }
        RestatedCase.Twin twin = way.of(c, random);
        Assume.that(twin != null);
        Case restated = twin.problem();
        restated.solver = () -> RestatingTest.asMatrix(restated, family);
        double mass = Arrays.stream(restated.solver.get().x()).map(Math::abs).sum();
        check(options -> restated.solve(options).result(), mass, true);
    }

    @Property(tries = 1500, seed = "2", shrinking = ShrinkingMode.OFF)
    void aPlan(@ForAll("plans") String model, @ForAll @IntRange(max = 1 << 30) int seed, @ForAll RestatedPlan way) {
        Random random = new Soak(model, Twist.PLAIN).random(seed);
        StatedPlan given = new PlanCases(model, Set.of(), random).p;
        RestatedPlan.Twin twin = way.of(given, random);
        StatedPlan p = twin == null ? given : twin.problem();
        check(p::solve, Math.abs(p.solve(Ended.ONE_THREAD).total()), Double.isNaN(p.meanCost));
    }

    @Property(tries = 10, seed = "3", shrinking = ShrinkingMode.OFF)
    void aPlanThatIsCropped(@ForAll long seed) {
        Random random = new Random(seed);
        double[][] cost = new double[80][];
        Arrays.setAll(cost, i -> random.doubles(80).toArray());
        double[][] margins = new double[2][80];
        for (int zone = 0; zone < 80; zone += 10) {
            margins[0][zone + random.nextInt(10)] = 1;
            margins[1][zone + random.nextInt(10)] = 1;
        }
        Transport.Builder few = Transport.builder(cost).origins(margins[0]).destinations(margins[1]);
        check(options -> Elpis.solve(few.alpha(10).build(), options), 8, true);
    }

    @Property(tries = 60, seed = "4", shrinking = ShrinkingMode.OFF)
    void aBarycentre(@ForAll long seed, @ForAll boolean huge) {
        BarycentreCase c = new BarycentreCase(Set.of(), new Random(seed));
        double factor = huge ? 0x1p300 : 1;
        check(options -> c.solve(huge ? 1024 : 0, factor, options), factor, true);
    }

    @Property(tries = 100, seed = "5", shrinking = ShrinkingMode.OFF)
    void aSurvey(@ForAll long seed, @ForAll boolean households) {
        SurveyCase area = new SurveyCase(30, households, Set.of(), new Random(seed), 1);
        Calibration.Builder sample = SurveyCase.sample(List.of(area));
        area.controls().forEach(sample::control);
        check(options -> Elpis.solve(sample.build(), options), 30, true);
    }
}
