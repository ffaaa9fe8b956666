package dev.elpis.solvers.internal.verify;

import static dev.elpis.solvers.internal.verify.Figures.ACCURACY;
import static dev.elpis.solvers.internal.verify.Figures.LEAST;
import static dev.elpis.solvers.internal.verify.Figures.SCALE;
import static dev.elpis.solvers.internal.verify.Figures.TOL;
import static dev.elpis.solvers.internal.verify.Figures.TOTAL;
import static dev.elpis.solvers.internal.verify.Figures.goal;
import static dev.elpis.solvers.internal.verify.Figures.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import java.util.function.DoublePredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each inequality of docs/methods.md holds just inside its bound and fails just outside. */
class CertificateTest {
    private static final double NONE = Double.NaN;
    private static final Goal THREE = goal(Targets.equalTo(3));
    private static final Goal ABOVE = goal(Targets.between(new double[] {3}, new double[] {Double.POSITIVE_INFINITY}));

    private static boolean holds(Goal goal, Point point, Accuracy accuracy) {
        return new Certificate(goal).holds(point, point, accuracy);
    }

    private static void assertBound(double bound, DoublePredicate holds) {
        assertThat(holds.test(0.999 * bound)).as("just inside").isTrue();
        assertThat(holds.test(1.001 * bound)).as("just outside").isFalse();
    }

    private static double[] of(double... values) {
        return values;
    }

    @Test
    void theResidualIsBoundedInScaledRows() {
        assertBound(TOL * TOTAL * SCALE, miss -> holds(THREE, point(of(0), 9, 3 + miss), ACCURACY));
        assertBound(0.25, miss -> holds(THREE, point(of(0), 0, 3 - miss), new Accuracy(TOL, 0.25, NONE, false)));
        assertThat(holds(THREE, point(of(0), 0, 3.25), new Accuracy(TOL, 0.25, NONE, false)))
                .isTrue();
        assertThat(holds(THREE, point(of(0), 0, 4), new Accuracy(1 / 32.0, NONE, NONE, false)))
                .isTrue();
    }

    @Test
    void eachTargetIsBoundedByItsSize() {
        assertBound(100 * TOL * 0.01, miss -> holds(THREE, point(of(0), 0.01, 3 - miss), ACCURACY));
        Goal loose = goal(Targets.equalTo(0.02), Total.atMost(TOTAL), false, 0);
        assertBound(100 * TOL * 0.03, miss -> holds(loose, point(of(0), 0.01, 0.02 + miss), ACCURACY));
        Goal ball = goal(Targets.builder(2).ball(new int[] {0, 1}, of(0, 0), 5).build());
        assertBound(
                100 * TOL * 0.01 * Math.sqrt(2),
                miss -> holds(ball, point(of(0, 0), 0.01, 3 + 0.6 * miss, 4 + 0.8 * miss), ACCURACY));
    }

    @Test
    void theGapIsBounded() {
        // The row is far from its bound, so the gap is λ·1000, and the objective is −2.
        DoublePredicate inNorm = gap -> {
            Point point = point(of(gap / 1000), 1, 1003);
            point.psi += 2;
            return new Certificate(ABOVE).holdsInNorm(point, ACCURACY);
        };
        assertBound(10 * TOL * (TOTAL + 2), inNorm);
        double large = TOL * (10 * TOTAL + TOTAL * 500 * SCALE / 100);
        assertBound(large, gap -> holds(ABOVE, point(of(500), 9, 3 + gap / 500), ACCURACY));
        assertBound(0.5, gap -> holds(ABOVE, point(of(gap), 1, 4), new Accuracy(TOL, NONE, 0.5, true)));
        assertThat(holds(ABOVE, point(of(0.5), 1, 4), new Accuracy(TOL, NONE, 0.5, true)))
                .isTrue();
        assertBound(large, gap -> new Certificate(THREE).isTight(point(of(500), 9, 3 - gap / 500), ACCURACY));
    }

    @Test
    void theGapMustAlsoBeExplainedByTheAllowedMisses() {
        assertBound(10 * TOL * (0.5 + 0.25) + 100 * TOL * 1e-3 * 200, gap -> {
            Point point = point(of(200), 1e-3, 3 + gap / 200);
            point.mass = 0.5;
            point.psi += 0.25;
            return holds(ABOVE, point, ACCURACY);
        });
    }

    @Test
    void aGapThatEqualsItsBoundIsWithinIt() {
        Point nothing = point(of(0), 0, 3);
        nothing.mass = 0;
        assertThat(holds(THREE, nothing, ACCURACY)).isTrue();
        assertThat(new Certificate(THREE).isTight(point(of(1), 0, 2.5), new Accuracy(TOL, NONE, 0.5, true)))
                .isTrue();
    }

    @Test
    void theObjectiveHasThePenaltiesOfSoftTargets() {
        Point point = point(of(2), 0, 3);
        point.psi = 1;
        assertThat(new Certificate(goal(Targets.builder(1).soft(0, 5, 10).build())).objective(point))
                .isEqualTo(6 - 1 + 20);
    }

    @Test
    void aNumberThatIsNotFiniteIsNeverCertified() {
        Point point = point(of(0), 1, 3);
        point.psi = Double.NEGATIVE_INFINITY;
        assertThat(holds(THREE, point, ACCURACY)).isFalse();
        assertThat(holds(THREE, point(of(0), Double.NaN, 3), ACCURACY)).isFalse();
    }

    @Test
    void aMissOfTheTotalCountsInTheUsersOwnRowAndInTheRescaledOne() {
        Goal offset = goal(Targets.equalTo(0, TOTAL), Total.exactly(TOTAL), true, 1000, 0);
        assertBound(
                100 * TOL * 0.01 / 1000, excess -> holds(offset, point(of(0, 0), 0.01, 0, TOTAL + excess), ACCURACY));
        assertThat(holds(offset, point(of(0, 0), 0.01, -9e-7, TOTAL + 15e-10), ACCURACY))
                .isTrue();
        Goal plain = goal(Targets.equalTo(6, TOTAL), Total.exactly(TOTAL), true, 0, 0);
        assertBound(
                100 * TOL * 0.01 * TOTAL / 6,
                excess -> holds(plain, point(of(0, 0), 0.01, 6, TOTAL + excess), ACCURACY));
        assertBound(
                100 * TOL * 0.01 * TOTAL / 6,
                excess -> holds(plain, point(of(0, 0), 0.01, 6 + excess * 6 / TOTAL, TOTAL + excess), ACCURACY));
    }

    /** The soft row is off by 0.001 already, and the total's excess moves it further. */
    @ParameterizedTest
    @CsvSource({"1000, 0, 1000", "0, -8000, 2000"})
    void aMissOfTheTotalCountsInASoftTargetsGap(double offset, double value, double shiftPerExcess) {
        Targets targets =
                Targets.builder(2).soft(0, value + 0.099, 20).equalTo(1, TOTAL).build();
        Goal goal = goal(targets, Total.exactly(TOTAL), true, offset, 0);
        double penalty = 10 * 0.099 * 0.099;
        double off = Math.sqrt(10 * TOL * (TOTAL + penalty) / 10);
        assertBound(
                (off - 0.001) / shiftPerExcess,
                excess -> holds(goal, point(of(2, 0), 0, value, TOTAL + excess), ACCURACY));
    }

    @Test
    void theFloorIsWhatDoublesCannotResolve() {
        double ulp = Math.ulp(1.0);
        Goal goal = goal(
                Targets.builder(3)
                        .equalTo(0, -3)
                        .equalTo(1, 0)
                        .equalTo(2, 1e-12)
                        .build(),
                Total.exactly(TOTAL),
                false,
                -5,
                0,
                0);
        Point point = point(of(0, 0, 0), 2, -3, 0, 1e-12);
        point.sizes[1] = 0;
        point.sizes[2] = 1e-12;
        TargetRule rule = new TargetRule(goal, null);
        rule.measure(point, point, new double[3], 1e-17);
        assertThat(rule.allowed(0))
                .isCloseTo(2e-15 + ulp * (40 * (2 + 3 + 5 * TOTAL) + LEAST * TOTAL), withinPercentage(1e-6));
        assertThat(rule.aim(0)).isCloseTo(2e-15 + ulp * (40 * (2 + 3) + LEAST * TOTAL), withinPercentage(1e-6));
        assertThat(rule.aim(1)).isEqualTo(rule.allowed(1)).isEqualTo(ulp * LEAST * TOTAL);
        assertThat(rule.aim(2)).isCloseTo(2e-27 + ulp * 80e-12, withinPercentage(1e-6));
        point.mass = 0;
        rule.measure(point, point, of(0, ulp * LEAST * (1e-30 * TOTAL), 0), TOL);
        assertThat(rule.allowed(1)).isEqualTo(ulp * LEAST * (1e-30 * TOTAL));
        assertThat(rule.isMet()).isTrue();
    }

    @Test
    void theRowsOfABallShareTheirFloorAndTheirAim() {
        Point point = point(of(0, 0), 0, 0, 0);
        TargetRule rule = new TargetRule(
                goal(Targets.builder(2).ball(new int[] {0, 1}, of(0, 0), 0).build()), null);
        rule.measure(point, point, new double[2], TOL);
        assertThat(of(rule.allowed(0), rule.aim(1)))
                .containsExactly(of(Math.sqrt(8) * Math.ulp(1.0), Math.sqrt(8) * Math.ulp(1.0)), within(1e-25));
    }

    @Test
    void allowedMissesAreWorthTheirMultipliersAndTheTotalOnlyItsActualMiss() {
        Targets targets = Targets.builder(3)
                .equalTo(0, 0)
                .soft(1, 0, 50)
                .equalTo(2, TOTAL)
                .build();
        TargetRule rule = new TargetRule(goal(targets, Total.exactly(TOTAL), true, 0, 0, 0), null);
        Point point = point(of(-3, 2, 7), 1000, 0, 0, TOTAL);
        rule.measure(point, point, of(0, 0, 0.01), TOL);
        assertThat(rule.worth(point.lambda)).isCloseTo(0.1 * 3 + 0.1 * (2 + 50 * 0.1) + 0.01 * 7, within(1e-9));
        rule.measure(point, point, new double[3], TOL);
        assertThat(rule.worth(of(0, 0, 1)))
                .isCloseTo(
                        50 * rule.allowed(1) * rule.allowed(1) + rule.allowed(2) - 100 * TOL * (1000 + TOTAL),
                        within(1e-15));
    }
}
