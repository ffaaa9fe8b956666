package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.internal.factor.Cholesky;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.oracle.ChiSquare;
import dev.elpis.kernel.internal.oracle.SeparableOracle;
import dev.elpis.kernel.internal.oracle.SoftmaxOracle;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.transport.DestinationOracle;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class OracleTest {
    @ParameterizedTest
    @EnumSource(Dense.Kind.class)
    void matchesPlainLoopsWithTheSameBitsOnAnyTeam(Dense.Kind kind) {
        int n = 150_001;
        Dense a = Dense.random(kind, n, 1);
        double[] logPrior = Dense.gaussians(n, 2);
        // A dead start and a rising trend move the running reference.
        Arrays.setAll(logPrior, j -> j < 9000 || j % 11 == 0 ? Double.NEGATIVE_INFINITY : logPrior[j] + j * 1e-3);
        double[] lambda = Dense.gaussians(a.rows(), 3);
        double[] x = new double[n];
        double logZ = a.gibbs(logPrior, lambda, x);
        Matrix matrix = a.matrix();
        DualOracle alone = DualOracle.of(matrix, logPrior, Team.single());
        double[] ax = new double[a.rows()];
        double[] primal = new double[n];
        assertThat(alone.evaluate(lambda, ax)).isCloseTo(logZ, within(1e-11)).isEqualTo(alone.primal(lambda, primal));
        assertThat(Dense.distance(ax, a.times(x))).isLessThan(1e-11);
        assertThat(Dense.distance(primal, x)).isLessThan(1e-12);
        for (int threads : new int[] {2, 5, 64}) {
            try (Team team = Team.of(threads)) {
                double[] again = new double[a.rows()];
                assertThat(DualOracle.of(matrix, logPrior, team).evaluate(lambda, again))
                        .isEqualTo(alone.primal(lambda, primal));
                assertThat(Arrays.equals(again, ax)).isTrue();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "UNEVEN, 3000",
        "FULL, 9000",
        "CATEGORICAL, 70000",
        "MIXED, 70000",
        "MESSY, 500",
        "TABLE, 70001",
        "PATHS, 70001",
        "HOUSEHOLDS, 70001"
    })
    void derivativesMatchFiniteDifferences(Dense.Kind kind, int n) {
        Layout layout = Layout.of(Dense.random(kind, n, 1).matrix());
        double[] logPrior = Dense.gaussians(n, 2);
        double[] upper = new double[n];
        Arrays.fill(upper, 1.5);
        try (Workers team = new Workers(2)) {
            checkDerivatives(new SoftmaxOracle(layout, LogPrior.of(logPrior), Resources.of(team)), 1e-7);
            checkDerivatives(
                    new SeparableOracle(
                            layout,
                            Kernels.boundedEntropy(logPrior, new double[n], upper, null),
                            n,
                            Resources.of(team)),
                    1e-3);
            checkDerivatives(
                    new SeparableOracle(
                            layout,
                            new ChiSquare(Arrays.stream(logPrior).map(Math::exp).toArray(), new double[n], upper),
                            n,
                            Resources.of(team)),
                    1e-3);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void transportDerivativesMatchFiniteDifferences(boolean costRow) {
        double[][] cost = new double[37][];
        Arrays.setAll(
                cost,
                i -> Arrays.stream(Dense.gaussians(21, i))
                        .map(c -> c > 1 ? Double.POSITIVE_INFINITY : c)
                        .toArray());
        double[] supply = DoubleStream.generate(() -> 1.0 / 37).limit(37).toArray();
        checkDerivatives(
                new DestinationOracle(
                        Kernels.table(DenseArray.of(cost)),
                        SideRule.fixed(supply),
                        SideRule.fixed(
                                DoubleStream.generate(() -> 1.0 / 21).limit(21).toArray()),
                        2,
                        costRow,
                        Resources.of(Workers.SINGLE)),
                1e-7);
    }

    @Test
    void theDiagonalSurvivesAMoveOfTheRunningReference() {
        int n = 20_000;
        double[] row = Dense.gaussians(n, 1);
        double[] logPrior =
                IntStream.range(0, n).mapToDouble(j -> 0.02 * (j - n)).toArray();
        double[] sums = new double[3];
        for (int j = 0; j < n; j++) {
            for (int power = 0; power < 3; power++) {
                sums[power] += Math.exp(logPrior[j]) * Math.pow(row[j], power);
            }
        }
        double[] diagonal = new double[1];
        new SoftmaxOracle(Layout.of(Matrix.fromRows(row)), LogPrior.of(logPrior), Resources.of(Workers.SINGLE))
                .evaluate(new double[1], new double[1], diagonal);
        assertThat(diagonal[0]).isCloseTo(sums[2] / sums[0] - Math.pow(sums[1] / sums[0], 2), within(1e-12));
    }

    private static void checkDerivatives(Oracle oracle, double tolerance) {
        int m = oracle.rows();
        double h = 1e-6;
        double[] lambda =
                Arrays.stream(Dense.gaussians(m, 3)).map(value -> 0.1 * value).toArray();
        double[] v = Dense.gaussians(m, 4);
        double[] ahead = new double[m];
        double[] behind = new double[m];
        double slope = (oracle.evaluate(
                                IntStream.range(0, m)
                                        .mapToDouble(i -> lambda[i] + h * v[i])
                                        .toArray(),
                                ahead,
                                null)
                        - oracle.evaluate(
                                IntStream.range(0, m)
                                        .mapToDouble(i -> lambda[i] - h * v[i])
                                        .toArray(),
                                behind,
                                null))
                / (2 * h);
        double[] ax = new double[m];
        double[] diagonal = new double[m];
        double[] product = new double[m];
        Triangle hessian = new Triangle(m);
        double size = 1 + Math.abs(oracle.evaluate(lambda, ax, diagonal));
        oracle.curvature().orElseThrow().hessianProduct(v, product);
        oracle.curvature().orElseThrow().hessian(IntStream.range(0, m).toArray(), hessian);
        assertThat(slope)
                .isCloseTo(IntStream.range(0, m).mapToDouble(i -> ax[i] * v[i]).sum(), within(1e-7 * size));
        for (int i = 0; i < m; i++) {
            double assembled = 0;
            for (int j = 0; j < m; j++) {
                assembled += hessian.rows()[Math.max(i, j)][Math.min(i, j)] * v[j];
            }
            assertThat(product[i])
                    .isCloseTo((ahead[i] - behind[i]) / (2 * h), within(tolerance * size))
                    .isCloseTo(assembled, within(1e-9 * size));
            // Transport gives only an upper bound on the diagonal.
            double slack = oracle instanceof DestinationOracle ? ax[i] * (i < 21 ? 1 : 0) : 0;
            assertThat(diagonal[i] - hessian.rows()[i][i]).isBetween(-1e-11 * size, 1e-11 * size + slack);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 15, 16, 17, 130, 421, 777})
    void choleskySolvesWithTheSameBitsOnAnyTeam(int size) {
        double[][] factor = new double[size][];
        Arrays.setAll(factor, i -> Dense.gaussians(size + 20, 1000L * i));
        double[] x = Dense.gaussians(size, 1);
        double[][] solved = new double[2][size];
        for (int run = 0; run < 2; run++) {
            Triangle matrix = new Triangle(size);
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    double entry = 0;
                    for (int k = 0; k < size + 20; k++) {
                        entry += factor[i][k] * factor[j][k] / size;
                    }
                    solved[run][i] += entry * x[j];
                    if (j <= i) {
                        matrix.rows()[i][j] = entry;
                    }
                }
            }
            try (Workers team = new Workers(1 + 2 * run)) {
                Cholesky cholesky = new Cholesky(matrix);
                cholesky.factor(team, () -> false);
                cholesky.solve(solved[run], team);
            }
        }
        assertThat(Dense.distance(solved[0], x)).isLessThan(1e-7);
        assertThat(solved[1]).isEqualTo(solved[0]);
    }
}
