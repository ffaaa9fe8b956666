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
    void noTargetMayBeMissedByMoreThanATenth() {
        // The size of a count is its target plus its sum.
        Goal loose = goal(Targets.equalTo(1e-3), Total.atMost(TOTAL), false, 0);
        assertBound(1e-4, miss -> holds(loose, point(of(0), 1e-3 + miss, 1e-3 + miss), Accuracy.scaled(0.01)));
    }

    @Test
    void underAFreeTotalTheResidualIsRelativeToTheMassThatTheTargetsTouch() {
        Goal free = goal(Targets.equalTo(3), Total.FREE.withScale(1e60), false, 0);
        assertBound(TOL * SCALE * (3 + 3) / LEAST, miss -> {
            Point point = point(of(0), 3, 3 + miss);
            point.mass = 1e60;
            return holds(free, point, ACCURACY);
        });
    }

    @Test
    void theAllowedMissesMustExplainTheGapWhateverTheObjective() {
        assertBound(10 * TOL * TOTAL + 100 * TOL * 1e-3 * 200, gap -> {
            Point point = point(of(200), 1e-3, 3 + gap / 200);
            point.psi += 1e30;
            return holds(ABOVE, point, ACCURACY);
        });
        assertBound(0.5, gap -> holds(ABOVE, point(of(gap), 1, 4), new Accuracy(TOL, NONE, 0.5, true)));
        assertThat(holds(ABOVE, point(of(0.5), 1, 4), new Accuracy(TOL, NONE, 0.5, true)))
                .isTrue();
    }

    @Test
    void theMultiplierOfAnEqualityExplainsNoOtherRowsGap() {
        Goal both = goal(Targets.builder(2)
                .equalTo(0, 3)
                .between(1, 3, Double.POSITIVE_INFINITY)
                .build());
        assertBound(10 * TOL * TOTAL, gap -> holds(both, point(of(1e12, gap / 1000), 1e-3, 3, 1003), ACCURACY));
    }

    @Test
    void aSoftRowsSlackMayCostAShareOfTheMassAndOfItsPenalty() {
        Goal soft = goal(Targets.builder(1).soft(0, 1, 20).build());
        double penalty = 20 * 2 * 2 / 2.0;
        assertBound(
                Math.sqrt(10 * TOL * (TOTAL + penalty) / 10),
                slack -> holds(soft, point(of(20 * (slack - 2)), 1e6, 3), ACCURACY));
    }

    @Test
    void aGapThatEqualsItsBoundIsWithinIt() {
        Point nothing = point(of(0), 0, 3);
        nothing.mass = 0;
        assertThat(holds(THREE, nothing, ACCURACY)).isTrue();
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
    }

    @Test
    void whereAllTargetsAreZeroTheMassMayVanishDownToAShareOfThePriors() {
        Point point = point(of(0), 0, 0);
        point.mass = 0;
        TargetRule rule = new TargetRule(goal(Targets.equalTo(0), Total.FREE.withScale(TOTAL), false, 0), null);
        rule.measure(point, point, of(0), TOL);
        assertThat(rule.allowed(0)).isEqualTo(Math.ulp(1.0) * LEAST * (1e-30 * TOTAL));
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
}
