package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hessians by tiles and by joint codes against plain loops. */
class HessianTest {
    @ParameterizedTest
    @CsvSource({"40, 700, 0", "61, 3000, 9", "130, 900, 2", "300, 4000, 50"})
    void denseRows(int rows, int columns, int everyNthLeftOut) {
        double[][] a = new double[rows][];
        Arrays.setAll(a, j -> Dense.gaussians(columns, j));
        check(a, everyNthLeftOut);
    }

    @ParameterizedTest
    @CsvSource({"false, 0", "true, 7"})
    void categories(boolean withIncome, int everyNthLeftOut) {
        int[] levels = {2, 5, 3, 4, 6, 3, 2};
        double[][] a = new double[withIncome ? 26 : 25][200_000];
        Random random = new Random(1);
        for (int i = 0; i < a[0].length; i++) {
            // The last columns miss an answer, so they fit no code.
            for (int v = 0, first = 0; v < levels.length - (i > 199_000 ? 1 : 0); first += levels[v++]) {
                a[first + random.nextInt(levels[v])][i] = 1;
            }
        }
        if (withIncome) {
            a[25] = Dense.gaussians(a[0].length, 1);
        }
        assertThat(Layout.of(byColumns(a)).newCodedHessian()).isPresent();
        check(a, everyNthLeftOut);
    }

    private static Matrix byColumns(double[][] a) {
        Matrix.Builder builder = Matrix.builder(a.length, a[0].length);
        for (int i = 0; i < a[0].length; i++) {
            for (int j = 0; j < a.length; j++) {
                if (a[j][i] != 0) {
                    builder.add(j, i, a[j][i]);
                }
            }
        }
        return builder.build();
    }

    private static void check(double[][] a, int everyNthLeftOut) {
        double[] logPrior = Dense.gaussians(a[0].length, 99);
        double[] x = Arrays.stream(logPrior).map(Math::exp).toArray();
        double sum = Arrays.stream(x).sum();
        int[] kept = IntStream.range(0, a.length)
                .filter(j -> everyNthLeftOut == 0 || j % everyNthLeftOut != 1)
                .toArray();
        int[] positions = IntStream.range(0, a.length)
                .map(j -> Math.max(-1, Arrays.binarySearch(kept, j)))
                .toArray();
        double[] means = new double[a.length];
        Triangle[] found = {new Triangle(kept.length), new Triangle(kept.length)};
        Matrix matrix = byColumns(a);
        for (int run = 0; run < 2; run++) {
            try (Workers team = new Workers(1 + 2 * run)) {
                SimplexOracle oracle = Kernels.simplex(matrix, LogPrior.of(logPrior), team);
                oracle.evaluate(new double[a.length], means, null);
                for (int repeat = 0; repeat <= run; repeat++) {
                    oracle.hessian(positions, found[run]);
                }
            }
        }
        for (int p = 0; p < kept.length; p++) {
            double[] expected = new double[p + 1];
            for (int q = 0; q <= p; q++) {
                for (int i = 0; i < x.length; i++) {
                    expected[q] += (a[kept[p]][i] - means[kept[p]]) * (a[kept[q]][i] - means[kept[q]]) * x[i] / sum;
                }
            }
            assertThat(Arrays.copyOf(found[0].rows()[p], p + 1))
                    .containsExactly(expected, within(1e-11))
                    .isEqualTo(Arrays.copyOf(found[1].rows()[p], p + 1));
        }
    }
}
