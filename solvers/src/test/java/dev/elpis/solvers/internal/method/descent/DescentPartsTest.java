package dev.elpis.solvers.internal.method.descent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each part on three points, of which the first two have a row each. At λ = 0, x is a third everywhere. */
class DescentPartsTest {
    /** The Hessian at λ = 0 is [[2, −1], [−1, 2]]/9, so this is the Newton step for a miss of (1e-6, 0). */
    private static final double[] NEWTON = {6e-6, 3e-6};

    private final Run run = new Run(Options.builder().threads(1).build());
    private final Iterate at = new Iterate(2);
    private final double[] out = new double[2];

    private SmoothDual function(double first, double second) {
        Oracle oracle = Kernels.simplex(
                Matrix.fromRows(new double[][] {{1, 0, 0}, {0, 1, 0}}), LogPrior.of(new double[3]), run.team());
        SmoothDual function = new SmoothDual(
                Dual.of(oracle, TargetSet.of(Targets.equalTo(first, second)), Total.exactly(1), run),
                new int[] {0, 1},
                false);
        function.begin(at);
        function.judge(at);
        function.linearise(at);
        return function;
    }

    private static Curvature curvature(SmoothDual function) {
        return function.dual.oracle.curvature().orElseThrow();
    }

    private Factor factor(SmoothDual function) {
        Factor factor = Kernels.factor(curvature(function), function.positions, Factor.Coupling.NONE, run.resources());
        factor.analyse();
        return factor;
    }

    @Test
    void aFactorGivesTheNewtonStep() {
        SmoothDual function = function(1.0 / 3 + 1e-6, 1.0 / 3);
        assertThat(new FactoredDirection(
                                function,
                                factor(function),
                                new QuasiNewton(new TeamVectors(Workers.SINGLE, 2, 1), 2, true),
                                new Damping())
                        .propose(at, out))
                .isTrue();
        assertThat(out).containsExactly(NEWTON, within(1e-10));
    }

    @Test
    void conjugateGradientsGiveTheNewtonStepUnlessAFactorIsCheaper() {
        SmoothDual function = function(1.0 / 3 + 1e-6, 1.0 / 3);
        assertThat(new IterativeDirection(
                                function, curvature(function), factor(function), factor(function), new Damping())
                        .propose(at, out))
                .isFalse();
        Factor huge = Kernels.factor(
                curvature(function), IntStream.range(0, 900_000).toArray(), Factor.Coupling.NONE, run.resources());
        assertThat(new IterativeDirection(function, curvature(function), huge, huge, new Damping()).propose(at, out))
                .isTrue();
        assertThat(out).containsExactly(NEWTON, within(1e-10));
    }

    @Test
    void theDiagonalScalesEachRowAndGivesUpAfterAFailure() {
        Direction diagonal = new DiagonalDirection(
                function(1.0 / 3 + 1e-6, 1.0 / 3), new QuasiNewton(new TeamVectors(Workers.SINGLE, 2, 1), 2, true));
        assertThat(diagonal.propose(at, out)).isTrue();
        assertThat(out).containsExactly(new double[] {4.5e-6, 0}, within(1e-10));
        diagonal.learn(at, at, 0);
        assertThat(diagonal.propose(at, out)).isFalse();
        assertThat(DiagonalDirection.invert(1e-9, 1)).isCloseTo(Math.log(1e9), within(1e-6));
    }

    @Test
    void dampingFallsAfterFullStepsAndRisesAfterFailures() {
        Damping damping = new Damping();
        SmoothDual function = function(1.0 / 3 + 1e-3, 1.0 / 3);
        damping.learn(1);
        damping.fill(function, out);
        assertThat(out).containsExactly(new double[] {1e-6, 1e-6}, within(1e-15));
        damping.learn(0);
        damping.fill(function, out);
        assertThat(out).containsExactly(new double[] {1e-4, 1e-4}, within(1e-13));
    }

    @Test
    void theLineSearchShortensAStepThatOvershootsAndRefusesOneUphill() {
        LineSearch search = new LineSearch(function(0.5, 0.25));
        Iterate to = new Iterate(2);
        assertThat(search.search(at, new double[] {100, 0}, 1, Direction.Search.CLOSE, to) * 100)
                .isBetween(0.1, 1.5);
        assertThat(to.value).isLessThan(at.value);
        assertThat(search.search(at, new double[] {-1, 0}, 1, Direction.Search.CLOSE, to))
                .isZero();
    }

    @Test
    void terminationStopsAtACertificateOrWhenNothingImproves() {
        Accuracy accuracy = Accuracy.scaled(1e-9);
        assertThat(new Termination(function(1.0 / 3, 1.0 / 3), accuracy, out)
                        .converged(at)
                        .stop())
                .isEqualTo(Stop.CONVERGED);
        Termination stuck = new Termination(function(0.5, 0.25), accuracy, out);
        for (int k = 0; k < 100; k++) {
            assertThat(stuck.converged(at)).isNull();
            assertThat(stuck.stall()).isEqualTo(k > 25 ? Stop.NO_PROGRESS : null);
        }
    }

    @Test
    void theProofSearchWaitsUntilTheErrorIsStuck() {
        SmoothDual function = function(0.6, 0.6);
        Termination termination = new Termination(function, Accuracy.scaled(1e-9), out);
        ProofSearch search = new ProofSearch(function, termination);
        termination.converged(at);
        for (int k = 0; k < 3; k++) {
            assertThat(search.seek(at, out, false)).isNull();
        }
        assertThat(search.seek(at, out, false).excess()).isCloseTo(0.2, within(1e-12));
    }
}
