package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class MatrixTest {
    @ParameterizedTest
    @EnumSource(Dense.Kind.class)
    void everyLayoutMultipliesLikePlainLoops(Dense.Kind kind) {
        for (int n : new int[] {1, 17, 70_003}) {
            Dense a = Dense.random(kind, n, n);
            assertSameProducts(a.matrix(), a);
        }
    }

    @Property(tries = 60, seed = "4")
    void everyFactoryGivesTheSameMatrix(
            @ForAll Dense.Kind kind, @ForAll @IntRange(min = 1, max = 90) int n, @ForAll long seed) {
        Dense a = Dense.random(kind, n, seed);
        Matrix.Builder builder = Matrix.builder(a.rows(), n);
        Matrix.Feed feed = Matrix.feed(a.rows());
        double[][] rows = new double[a.rows()][a.rows() > 1000 ? 0 : n];
        for (int j = n - 1; j >= 0; j--) {
            for (int k = a.starts()[j]; k < a.starts()[j + 1]; k++) {
                builder.add(a.index()[k], j, a.values()[k]);
                if (a.rows() < 1000) {
                    rows[a.index()[k]][j] += a.values()[k];
                }
            }
        }
        for (int j = 0; j < n; j++) {
            int[] index = Arrays.copyOfRange(a.index(), a.starts()[j], a.starts()[j + 1]);
            feed.addColumn(index, Arrays.copyOfRange(a.values(), a.starts()[j], a.starts()[j + 1]), index.length);
        }
        assertSameProducts(builder.build(), a);
        assertSameProducts(feed.build(), a);
        if (a.rows() < 1000) {
            assertSameProducts(Matrix.fromRows(rows), a);
        }
        double[] y = Dense.gaussians(a.rows(), 1);
        double[] out = new double[n];
        Matrix.fromCsr(n, a.rows(), a.starts(), a.index(), a.values()).multiply(y, out);
        assertThat(Dense.distance(out, a.transposedTimes(y))).isLessThan(1e-12);
    }

    private static void assertSameProducts(LinearOperator matrix, Dense a) {
        double[] x = Dense.gaussians(a.columns(), 1);
        double[] y = Dense.gaussians(a.rows(), 2);
        double[] ax = Dense.gaussians(a.rows(), 3);
        double[] aty = Dense.gaussians(a.columns(), 4);
        matrix.multiply(x, ax);
        matrix.multiplyTranspose(y, aty);
        assertThat(Dense.distance(ax, a.times(x))).isLessThan(1e-10);
        assertThat(Dense.distance(aty, a.transposedTimes(y))).isLessThan(1e-10);
    }

    @ParameterizedTest
    @CsvSource({
        "5, 9, 3, true",
        "12, 300000, 20000, true",
        "12, 300000, 20000, false",
        "50000, 100, 3, false",
        "3, 4, 0, true"
    })
    void csrProductsMatchOnAnyNumberOfThreads(int rows, int columns, int length, boolean sorted) {
        Random random = new Random(7);
        int[] starts = new int[rows + 1];
        for (int i = 0; i < rows; i++) {
            starts[i + 1] = starts[i] + random.nextInt(2 * length + 1);
        }
        int[] index = random.ints(starts[rows], 0, columns).toArray();
        for (int i = 0; i < rows && sorted; i++) {
            Arrays.sort(index, starts[i], starts[i + 1]);
        }
        Dense transposed = new Dense(columns, rows, starts, index, Dense.gaussians(index.length, 8));
        CsrMatrix matrix = CsrMatrix.wrap(rows, columns, starts, index, transposed.values());
        double[] x = Dense.gaussians(columns, 1);
        double[] y = Dense.gaussians(rows, 2);
        double[][] results = {y.clone(), y.clone(), x.clone(), x.clone()};
        try (Team team = Team.of(3)) {
            matrix.multiply(x, results[0]);
            matrix.multiply(x, results[1], team);
            matrix.multiplyTranspose(y, results[2]);
            matrix.multiplyTranspose(y, results[3], team);
        }
        assertThat(Dense.distance(results[0], transposed.transposedTimes(x))).isLessThan(1e-10);
        assertThat(Dense.distance(results[2], transposed.times(y))).isLessThan(1e-10);
        assertThat(Dense.distance(results[0], results[1]) + Dense.distance(results[2], results[3]))
                .isZero();
    }

    @ParameterizedTest
    @CsvSource({"REAL, 12", "UNEVEN, 12", "FULL, 12", "TALL_REAL, 12", "ONES, 4", "CATEGORICAL, 4", "TALL_ONES, 4"})
    void staysWithinItsMemory(Dense.Kind kind, long bytesPerEntry) {
        Dense a = Dense.random(kind, 70_000, 1);
        assertThat(a.matrix().nonZeros()).isEqualTo(a.index().length);
        assertThat(a.matrix().bytes()).isLessThanOrEqualTo(bytesPerEntry * a.index().length + a.columns());
    }

    @Test
    void refusesBadInputByName() {
        int[] starts = {0, 1};
        assertThatThrownBy(() -> Matrix.fromCsc(2, 1, starts, new int[] {2}, null))
                .hasMessageContaining("row index 2 is outside 0 to 1");
        assertThatThrownBy(() -> Matrix.fromCsr(1, 2, starts, new int[] {-1}, null))
                .hasMessageContaining("column index -1");
        assertThatThrownBy(() -> Matrix.fromCsc(2, 1, starts, new int[] {1}, new double[] {Double.NaN}))
                .hasMessageContaining("row 1, column 0 is NaN");
        assertThatThrownBy(() -> Matrix.fromRows(new double[] {1, Double.NaN}))
                .hasMessageContaining("row 0, column 1 is NaN");
        assertThatThrownBy(() -> Matrix.fromCsc(2, 2, new int[] {0, 1, 0}, new int[1], null))
                .hasMessageContaining("decreases");
        assertThatThrownBy(() -> CsrMatrix.wrap(1, 1, starts, new int[0], new double[1]))
                .hasMessageContaining("index array");
        assertThatThrownBy(() -> Matrix.builder(1, 1).build().multiply(new double[2], new double[1]))
                .hasMessageContaining("input vector");
        Matrix.Feed feed = Matrix.feed(1);
        feed.build();
        assertThatThrownBy(feed::build).isInstanceOf(IllegalStateException.class);
    }
}
