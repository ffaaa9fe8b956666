package dev.elpis.kernel.internal.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The loops in single precision, those over seeds and the logarithm, at awkward lengths and arguments. */
class TwinsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 7, 8, 15, 16, 17, 31, 33, 64, 277})
    void productsWithANarrowTileMatchPlainSums(int n) {
        Random random = new Random(n);
        double[][] rows = Stream.generate(() -> random.doubles(n).toArray())
                .limit(FloatLoops.ROWS)
                .toArray(double[][]::new);
        double[] v = random.doubles(n).toArray();
        float[] u = {1, -2, 0.5f, 3};
        for (FloatLoops loops : List.of(new FloatLoops(new Tiers(true)), new FloatLoops(new Tiers(false)))) {
            float[] tile = new float[FloatLoops.ROWS * n];
            float[] placed = new float[n];
            float[] dots = new float[128];
            float[] sums = new float[n];
            for (int r = 0; r < rows.length; r++) {
                loops.narrow(rows[r], n, 0.1, 4, tile, r * n);
            }
            IntStream.range(0, n).forEach(j -> placed[loops.place(j, n)] = (float) v[j]);
            loops.dotRows(tile, n, placed, dots);
            loops.addRows(tile, n, u, sums);
            double[] expectedDots = new double[rows.length];
            for (int j = 0; j < n; j++) {
                double expected = 0;
                for (int r = 0; r < rows.length; r++) {
                    double entry = rows[r][j] < 0.1 ? 0 : 4 * rows[r][j];
                    expected += u[r] * entry;
                    expectedDots[r] += entry * v[j];
                }
                assertThat((double) sums[loops.place(j, n)]).isCloseTo(expected, within(1e-5));
            }
            for (int r = 0; r < rows.length; r++) {
                assertThat((double) dots[r]).isCloseTo(expectedDots[r], within(1e-6 * n));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 4, 7, 8, 9, 277})
    void productsWithFourRowsOfASeedMatchPlainSums(int n) {
        Random random = new Random(n);
        double[][] rows =
                Stream.generate(() -> random.doubles(n).toArray()).limit(6).toArray(double[][]::new);
        double[] x = random.doubles(n).toArray();
        double[] factors = random.doubles(rows.length).toArray();
        int[] four = {0, 2, 3, 5};
        double[] expectedDots = new double[rows.length];
        double[] expectedSums = new double[n + 1];
        for (int i : four) {
            for (int j = 0; j < n; j++) {
                expectedDots[i] += rows[i][j] * x[j];
                expectedSums[j] += factors[i] * rows[i][j];
            }
        }
        for (TileLoops loops : List.of(new TileLoops(new Tiers(true)), new TileLoops(new Tiers(false)))) {
            double[] dots = new double[rows.length];
            double[] sums = new double[n + 1];
            double[] found = loops.dotFour(rows[0], rows[2], rows[3], rows[5], 0, 0, n, x);
            IntStream.range(0, 4).forEach(k -> dots[four[k]] = found[k]);
            double[] own = Arrays.stream(four).mapToDouble(i -> factors[i]).toArray();
            loops.addFour(rows[0], rows[2], rows[3], rows[5], 0, 0, n, own, sums);
            assertThat(dots).containsExactly(expectedDots, within(1e-12));
            assertThat(sums).containsExactly(expectedSums, within(1e-14));
        }
    }

    @Test
    void weightsInFloatsAreWithinTheirStatedError() {
        float[] costs = new float[5000];
        IntStream.range(0, costs.length).forEach(j -> costs[j] = j * 0.0231f);
        float[] weights = new float[costs.length];
        float top = Simd.get()
                .floats()
                .weigh(new float[costs.length], -1, costs.clone(), costs.length, weights, 0, new float[16]);
        assertThat(top).isZero();
        for (int j = 0; j < costs.length; j++) {
            double expected = costs[j] > 100 ? 0 : Math.pow(2, 60.0 - costs[j]);
            assertThat((double) weights[j]).isCloseTo(expected, within(3e-7 * expected));
        }
    }

    @Test
    void theLogarithmIsWithinThreeUlp() {
        Random random = new Random(1);
        DoubleStream.concat(random.doubles(20_000, -744, 709).map(Math::exp), random.doubles(20_000, 0.5, 2))
                .forEach(x ->
                        assertThat(Log.of(x)).isCloseTo(StrictMath.log(x), within(2 * Math.ulp(StrictMath.log(x)))));
        assertThat(new double[] {Log.of(1), Log.of(0), Log.of(Double.POSITIVE_INFINITY)})
                .containsExactly(0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        assertThat(Log.of(-1)).isNaN();
    }
}
