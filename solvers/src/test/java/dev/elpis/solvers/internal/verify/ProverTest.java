package dev.elpis.solvers.internal.verify;

import static dev.elpis.solvers.internal.verify.Figures.ACCURACY;
import static dev.elpis.solvers.internal.verify.Figures.TOL;
import static dev.elpis.solvers.internal.verify.Figures.TOTAL;
import static dev.elpis.solvers.internal.verify.Figures.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Directions on rows whose entries are 1, 2 and 3, with a total of 4, so that each row reaches from 4 to 12. */
class ProverTest {
    private static final double[] ROW = {1, 2, 3};

    private static Dual dual(Targets targets, double tolerance, double[]... rows) {
        Run run = new Run(Options.builder().threads(1).tolerance(tolerance).build());
        Oracle oracle = Kernels.entropy(
                Matrix.fromRows(rows), LogPrior.of(new double[rows[0].length]), TOTAL, false, run.resources());
        return Dual.of(oracle, TargetSet.of(targets), Total.exactly(TOTAL), run);
    }

    @Test
    void aDirectionIsAProofOnlyIfTheTargetLiesBeyondEveryX() {
        Prover prover = new Prover(dual(Targets.equalTo(14), 1e-9, ROW));
        Proof proof = prover.check(new double[] {50});
        assertThat(proof.direction()).containsExactly(1);
        assertThat(proof.excess()).isEqualTo(2);
        for (double useless : new double[] {-1, 0, Double.NaN, Double.POSITIVE_INFINITY}) {
            assertThat(prover.check(new double[] {useless})).isNull();
        }
        assertThat(prover.marginal()).isNull();
    }

    @Test
    void theMissIsTriedInScaledRows() {
        Prover prover = new Prover(dual(Targets.equalTo(14, 140), 1e-9, ROW, new double[] {10, 20, 30}));
        assertThat(prover.checkMiss(new double[] {-2, -20}).direction())
                .containsExactly(new double[] {1, 0.1}, within(1e-15));
    }

    @Test
    void softAndFreeRowsAndOpenSidesProveNothing() {
        Targets targets = Targets.builder(4)
                .soft(0, 99, 1)
                .between(1, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY)
                .atLeast(2, 14)
                .atMost(3, 99)
                .build();
        Prover prover = new Prover(dual(targets, 1e-9, ROW, ROW, ROW, ROW));
        assertThat(prover.check(new double[] {1, 0, 0, 0})).isNull();
        assertThat(prover.check(new double[] {9, 9, 1, 1}).direction()).containsExactly(0, 0, 1, 0);
    }

    @ParameterizedTest
    @CsvSource({"1e-9, 1.2e-8", "1e-3, 1.2e-2", "1e-11, 1.212e-10", "1e-20, 1.2e-12"})
    void aMissWithinTheToleranceIsKeptAsALastResort(double tolerance, double bound) {
        Prover within = new Prover(dual(Targets.equalTo(12 + 0.995 * bound), tolerance, ROW));
        assertThat(within.check(new double[] {1})).isNull();
        assertThat(within.marginal().excess()).isCloseTo(bound, withinPercentage(2));
        assertThat(new Prover(dual(Targets.equalTo(12 + 1.005 * bound), tolerance, ROW)).check(new double[] {1}))
                .isNotNull();
    }

    @Test
    void aMissOfExactlyTheToleranceIsWithinItAndAnOffsetWidensIt() {
        double tolerance = 0x1p-40;
        assertThat(new Prover(dual(Targets.equalTo(0), tolerance, new double[] {-3, -3 * tolerance}))
                        .check(new double[] {1}))
                .isNull();
        for (double share : new double[] {0.99, 1.01}) {
            Dual plain = dual(Targets.equalTo(12 + share * 6e-4, 12 + share * 6e-4), 1e-20, ROW, ROW);
            Goal goal = new Goal(
                    plain.targets,
                    new double[] {1.5e9, -1.5e9},
                    plain.goal.scales(),
                    plain.goal.entries(),
                    plain.goal.total(),
                    false);
            Proof proof =
                    new Prover(new Dual(plain.oracle, goal, plain.monitor, plain.profile)).check(new double[] {1, 0.5});
            assertThat(proof != null).isEqualTo(share > 1);
        }
    }

    /** With 500 rows, rounding is taken to be up to 1e-13 + 500 ulp of the terms, which are 1.5·(12 + 12) here. */
    @ParameterizedTest
    @CsvSource({"0.99, 2", "1.01, 1"})
    void anExcessThatRoundingCouldExplainIsCheckedExactly(double share, int passes) {
        double[] b = new double[500];
        Arrays.fill(b, 12 + share * 24 * (1e-13 + 500 * Math.ulp(1.0)));
        Dual dual = dual(
                Targets.equalTo(b), 1e-20, Stream.generate(() -> ROW).limit(500).toArray(double[][]::new));
        long before = ((Run) dual.monitor).passes();
        double[] y = Arrays.copyOf(new double[] {1, 0.5}, 500);
        assertThat(new Prover(dual).check(y)).isNotNull();
        assertThat(((Run) dual.monitor).passes() - before).isEqualTo(passes);
    }

    /** An oracle whose short cut always claims that Ax is 8.5. */
    private static final class Flattering implements Oracle, Approximation {
        private final Oracle own = Kernels.entropy(
                Matrix.fromRows(ROW), LogPrior.of(new double[3]), TOTAL, false, Resources.of(Workers.SINGLE));
        private boolean exact;

        @Override
        public int rows() {
            return 1;
        }

        @Override
        public double evaluate(double[] lambda, double[] ax, double[] diagonal) {
            double psi = own.evaluate(lambda, ax, diagonal);
            ax[0] = exact ? ax[0] : 8.5;
            return psi;
        }

        @Override
        public double support(double[] y) {
            return own.support(y);
        }

        @Override
        public double exactSupport(double[] y) {
            return own.exactSupport(y);
        }

        @Override
        public double sizes(double[] centres, double[] out) {
            return own.sizes(centres, out);
        }

        @Override
        public RowProfile profile() {
            return own.profile();
        }

        @Override
        public double passCost() {
            return 1;
        }

        @Override
        public double error() {
            return exact ? 0 : 1e-7;
        }

        @Override
        public boolean isAudited() {
            return false;
        }

        @Override
        public void insist() {
            exact = true;
        }
    }

    /** With e^λ = u, the row's mean is 4(1 + 2u + 3u²)/(1 + u + u²), which is 8.5 where 7u² − u − 9 = 0. */
    @ParameterizedTest
    @CsvSource({"1.0000001, false, true", "1.1, false, false", "1.1, true, true"})
    void aShortCutCertifiesOnlyARoughStage(double factor, boolean rough, boolean expected) {
        Dual dual = Dual.of(
                new Flattering(),
                TargetSet.of(Targets.equalTo(8.5)),
                Total.exactly(TOTAL),
                new Run(Options.defaults()));
        Point point = new Point(new double[] {Math.log(factor * (1 + Math.sqrt(253)) / 14)});
        dual.evaluate(point, null);
        assertThat(new Inspector(dual, rough ? Accuracy.rough(TOL) : ACCURACY).certifies(point))
                .isEqualTo(expected);
    }

    /** Rows 2, 5 and 9 ask three disjoint columns for more than the total. The other rows could be met. */
    @Test
    void aProofShrinksToTheRowsThatClash() {
        double[][] rows = new double[12][13];
        IntStream.range(0, 12).forEach(j -> rows[j][j] = 1);
        double[] b = IntStream.range(0, 12)
                .mapToDouble(j -> j == 2 || j == 5 || j == 9 ? 1.5 : 0.01)
                .toArray();
        Solution solution = Elpis.solve(
                Problem.builder(Matrix.fromRows(rows)).total(TOTAL).equalTo(b).build());
        assertThat(solution.infeasibility().orElseThrow().direction())
                .containsExactly(0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0);
    }

    /** In doubles 1 + 2⁻⁵³ + 2⁻⁵³ is 1, so the column seems to fall short of targets that it meets exactly. */
    @Test
    void roundingAloneIsNoProof() {
        double tiny = 0x1p-53;
        Targets targets = Targets.equalTo(4 * tiny, 4 * tiny, 4);
        Prover prover =
                new Prover(dual(targets, 1e-30, new double[] {1, 0}, new double[] {tiny, 0}, new double[] {tiny, 0}));
        assertThat(prover.check(new double[] {1, 1, 1})).isNull();
        assertThat(prover.marginal()).isNull();
    }

    @Test
    void theInspectorMeasuresSizesOnlyWhenTheyMayDecide() {
        Dual dual = dual(Targets.equalTo(8 + 4e-6), 1e-9, ROW);
        Point point = new Point(new double[1]);
        dual.evaluate(point, null);
        Inspector strict = new Inspector(dual, Accuracy.scaled(1e-9));
        assertThat(strict.certifies(point)).isFalse();
        assertThat(strict.knowsSizes()).isFalse();
        assertThat(strict.worstShare(new double[] {1})).isZero();
        Inspector loose = new Inspector(dual, ACCURACY);
        assertThat(loose.certifies(point)).isTrue();
        assertThat(loose.knowsSizes()).isTrue();
        assertThat(loose.worstShare(new double[] {-1e-4})).isCloseTo(3 / 8.0, withinPercentage(0.01));
    }

    @Test
    void theInspectorDoesNotTrustOldSizesForEver() {
        Dual dual = dual(Targets.equalTo(4e-8), 1e-9, new double[] {0, 1});
        Inspector inspector = new Inspector(dual, ACCURACY);
        Point far = new Point(new double[] {Math.log(2e-8)});
        dual.evaluate(far, null);
        assertThat(inspector.certifies(far)).isFalse();
        // The same miss, beside a size that is large enough for it.
        Point sized = point(far.lambda, 1, far.ax);
        sized.psi = far.psi;
        assertThat(IntStream.range(0, 20)
                        .filter(k -> inspector.certifies(sized))
                        .findFirst())
                .hasValue(8);
    }
}
