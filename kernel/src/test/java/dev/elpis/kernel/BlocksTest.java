package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The kernel on blocks and the dense product, against plain loops and the single forms. */
class BlocksTest {
    private static double[] vector(double[] block, int k, int v) {
        return IntStream.range(0, block.length / k)
                .mapToDouble(j -> block[j * k + v])
                .toArray();
    }

    @Property(tries = 25, seed = "1")
    void productsWithABlockMatchPlainLoops(
            @ForAll @IntRange(min = 1, max = 40) int k,
            @ForAll @IntRange(min = 1, max = 9) int rows,
            @ForAll boolean wide) {
        Random random = new Random(k);
        int columns = wide ? 9000 : 30;
        int[][] indices = Stream.generate(() -> random.ints(random.nextInt(columns), 0, columns)
                        .sorted()
                        .toArray())
                .limit(rows)
                .toArray(int[][]::new);
        int[] starts = new int[rows + 1];
        IntStream.range(0, rows).forEach(i -> starts[i + 1] = starts[i] + indices[i].length);
        int[] index = Arrays.stream(indices).flatMapToInt(Arrays::stream).toArray();
        double[] values = Dense.gaussians(index.length, 1);
        double[] x = Dense.gaussians(columns * k, 2);
        double[] y = Dense.gaussians(rows * k, 3);
        double[] ax = new double[y.length];
        double[] aty = new double[x.length];
        for (int i = 0; i < rows; i++) {
            for (int e = starts[i] * k; e < starts[i + 1] * k; e++) {
                ax[i * k + e % k] += values[e / k] * x[index[e / k] * k + e % k];
                aty[index[e / k] * k + e % k] += values[e / k] * y[i * k + e % k];
            }
        }
        try (Team team = Team.of(2)) {
            CsrMatrix matrix = CsrMatrix.wrap(rows, columns, starts, index, values);
            double[][] found = {y.clone(), x.clone()};
            Blocks.of(k, team).multiply(matrix, x, found[0]);
            Blocks.of(k, team).multiplyTranspose(matrix, y, found[1]);
            assertThat(distance(found[0], ax)).isLessThanOrEqualTo(1e-10);
            assertThat(distance(found[1], aty)).isLessThanOrEqualTo(1e-12);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 7", "3, 20000", "16, 5000", "700, 60", "5, 0"})
    void softmaxAndTheMomentumStepMatchTheirSingleForms(int k, int n) {
        double[] logits = Arrays.stream(Dense.gaussians(n * k, 1))
                .map(z -> z < -1 ? Double.NEGATIVE_INFINITY : 300 * z)
                .toArray();
        double[] weights = new double[logits.length];
        double[][] logSums = new double[2][k];
        double[][] before = {Dense.gaussians(n * k, 2), Dense.gaussians(n * k, 3), Dense.gaussians(n * k, 4)};
        double[][] after = {before[0].clone(), before[1].clone()};
        double[] numbers = new Random(k).doubles(k).toArray();
        try (Team team = Team.of(2)) {
            Blocks blocks = Blocks.of(k, team);
            blocks.softmax(logits, weights, logSums[0]);
            blocks.logSumExp(logits, logSums[1]);
            blocks.nesterovStep(after[0], after[1], before[2], numbers, numbers, numbers);
        }
        assertThat(logSums[1]).isEqualTo(logSums[0]);
        for (int v = 0; v < k; v++) {
            double[] own = vector(logits, k, v);
            assertThat(logSums[0][v]).isCloseTo(Softmax.softmax(own, own), within(1e-12));
            assertThat(distance(vector(weights, k, v), own)).isLessThanOrEqualTo(1e-13);
            double[][] single = {vector(before[0], k, v), vector(before[1], k, v)};
            Nesterov.step(single[0], single[1], vector(before[2], k, v), numbers[v], numbers[v], numbers[v]);
            assertThat(new double[][] {vector(after[0], k, v), vector(after[1], k, v)})
                    .isDeepEqualTo(single);
        }
    }

    @ParameterizedTest
    @EnumSource(Dense.Kind.class)
    void theOracleOfABlockMatchesTheSingleOneWithTheSameBitsOnAnyTeam(Dense.Kind kind) {
        int k = 19;
        Matrix matrix = Dense.random(kind, 6000, 1).matrix();
        double[] logPrior = IntStream.range(0, 6000)
                .mapToDouble(j -> j % 11 == 0 ? Double.NEGATIVE_INFINITY : j / 100.0)
                .toArray();
        double[] lambda = Dense.gaussians(matrix.rows() * k, 2);
        double[][] ax = new double[2][lambda.length];
        double[] logZ = new double[k];
        for (int run = 0; run < 2; run++) {
            try (Team team = Team.of(1 + run)) {
                Blocks.of(k, team).oracle(matrix, logPrior).evaluate(lambda, ax[run], logZ);
            }
        }
        assertThat(ax[1]).isEqualTo(ax[0]);
        for (int v = 0; v < k; v += 6) {
            double[] own = new double[matrix.rows()];
            assertThat(logZ[v])
                    .isCloseTo(
                            DualOracle.of(matrix, logPrior, Team.single()).evaluate(vector(lambda, k, v), own),
                            within(1e-11));
            assertThat(distance(vector(ax[0], k, v), own)).isLessThanOrEqualTo(1e-11);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 1", "17, 129, 33", "130, 5, 257", "3, 0, 2", "0, 4, 4"})
    void theDenseProductIsExactOnWholeNumbers(int rows, int inner, int columns) {
        Random random = new Random(inner);
        double[] a = random.ints(rows * inner, -9, 9).asDoubleStream().toArray();
        double[] b = random.ints(inner * columns, -9, 9).asDoubleStream().toArray();
        double[] expected = IntStream.range(0, rows * columns)
                .mapToDouble(cell -> IntStream.range(0, inner)
                        .mapToDouble(k -> a[cell / columns * inner + k] * b[k * columns + cell % columns])
                        .sum())
                .toArray();
        double[] c = Dense.gaussians(expected.length, 1);
        float[] narrow = floats(c);
        try (Team team = Team.of(2)) {
            DenseProduct product = DenseProduct.of(rows, inner, columns, team);
            product.multiply(a, b, c);
            product.multiply(floats(a), floats(b), narrow);
        }
        assertThat(distance(c, expected)).isLessThanOrEqualTo(0.0);
        assertThat(narrow).containsExactly(floats(expected), within(0f));
    }

    private static float[] floats(double[] values) {
        float[] floats = new float[values.length];
        IntStream.range(0, values.length).forEach(k -> floats[k] = (float) values[k]);
        return floats;
    }

    @Test
    void badBlocksAreRefused() {
        Blocks blocks = Blocks.of(2, Team.single());
        assertThatThrownBy(() -> blocks.logSumExp(new double[3], new double[2])).hasMessageContaining("multiple");
        assertThatThrownBy(() -> blocks.logSumExp(new double[] {0, Double.POSITIVE_INFINITY}, new double[2]))
                .hasMessageContaining("vector 1");
        assertThatThrownBy(() -> DenseArray.of(2, 3, new float[5])).hasMessageContaining("needs 6 numbers");
    }

    private static double distance(double[] a, double[] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(i -> Math.abs(a[i] - b[i]))
                .max()
                .orElse(0);
    }
}
