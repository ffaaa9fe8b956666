package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dense values that are exact as floats take half the bytes, and change no result. */
class NarrowValuesTest {
    /** This power of two takes the values out of a float's range, and changes no digit of any product. */
    private static final double WIDE = 0x1p200;

    @ParameterizedTest
    @CsvSource({"4, 64", "7, 4096", "32, 3001", "45, 2000"})
    void resultsHaveTheBitsOfDoubles(int rows, int columns) {
        float[][] floats = new float[rows][columns];
        double[][] wide = new double[rows][columns];
        Random random = new Random(1);
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                floats[i][j] = random.nextInt(20) == 0 ? 0 : (float) random.nextGaussian();
                wide[i][j] = floats[i][j] * WIDE;
            }
        }
        Matrix narrow = Matrix.fromFloatRows(floats);
        assertThat(results(narrow, 1)).isEqualTo(results(Matrix.fromRows(wide), WIDE));
        assertThat((double) narrow.bytes() / rows / columns)
                .isCloseTo(Simd.get().tiles().narrows() ? 4.7 : 8, within(0.8));
    }

    /** Returns ln Z, Ax, the diagonal and the Hessian's last line, in the units of the floats. */
    private static double[] results(Matrix matrix, double unit) {
        int m = matrix.rows();
        SimplexOracle oracle =
                Kernels.simplex(matrix, LogPrior.of(Dense.gaussians(matrix.columns(), 2)), Workers.SINGLE);
        double[] ax = new double[m];
        double[] diagonal = new double[m];
        double logZ = oracle.evaluate(
                Arrays.stream(Dense.gaussians(m, 3))
                        .map(value -> value / 8 / unit)
                        .toArray(),
                ax,
                diagonal);
        Triangle hessian = new Triangle(m);
        oracle.hessian(IntStream.range(0, m).toArray(), hessian);
        return Stream.of(
                        DoubleStream.of(logZ),
                        Arrays.stream(ax).map(value -> value / unit),
                        DoubleStream.concat(Arrays.stream(diagonal), Arrays.stream(hessian.rows()[m - 1], 0, m))
                                .map(value -> value / unit / unit))
                .flatMapToDouble(part -> part)
                .toArray();
    }

    @Test
    void oneInexactValueKeepsItsDigits() {
        double[][] rows = new double[4][16];
        Arrays.stream(rows).forEach(row -> Arrays.fill(row, 3));
        rows[3][15] = 0.1;
        double[] column = new double[4];
        Matrix.fromRows(rows)
                .multiply(IntStream.range(0, 16).mapToDouble(j -> j / 15).toArray(), column);
        assertThat(column).containsExactly(3, 3, 3, 0.1);
    }

    @Test
    void aFloatThatIsNotFiniteIsNamedByItsPlace() {
        float[][] rows = new float[2][9000];
        rows[1][8500] = Float.NaN;
        assertThatThrownBy(() -> Matrix.fromFloatRows(rows)).hasMessageContaining("row 1, column 8500");
    }
}
