package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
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

    @ParameterizedTest
    @EnumSource(names = {"TABLE", "PATHS", "MIXED"})
    void anInfiniteInputReachesOnlyItsOwnEntries(Dense.Kind kind) {
        Dense a = Dense.random(kind, 70_000, 1);
        double[] x = new double[a.columns()];
        double[] y = new double[a.rows()];
        x[100] = Double.POSITIVE_INFINITY;
        y[a.index()[2]] = Double.NEGATIVE_INFINITY;
        double[] ax = new double[a.rows()];
        double[] aty = new double[a.columns()];
        a.matrix().multiply(x, ax);
        a.matrix().multiplyTranspose(y, aty);
        assertThat(ax).containsExactly(a.times(x));
        assertThat(aty).containsExactly(a.transposedTimes(y));
    }

    /** Each row has some runs of consecutive columns, which may overlap. */
    private static Dense withRuns(int rows, int columns, int runs, int length, Random random) {
        int[] starts = new int[rows + 1];
        IntStream.Builder index = IntStream.builder();
        for (int i = 0; i < rows; i++) {
            int[] own = random.ints(i % 7 == 3 ? 0 : runs, 0, columns)
                    .flatMap(first -> IntStream.range(first, Math.min(columns, first + length)))
                    .toArray();
            if (runs > 3) {
                Arrays.sort(own);
            }
            Arrays.stream(own).forEach(index);
            starts[i + 1] = starts[i] + own.length;
        }
        return new Dense(columns, rows, starts, index.build().toArray(), Dense.gaussians(starts[rows], 1));
    }

    @Property(tries = 150, seed = "5")
    void runsOfColumnsMultiplyLikePlainLoops(
            @ForAll @IntRange(min = 1, max = 1100) int rows,
            @ForAll @IntRange(min = 1, max = 300) int columns,
            @ForAll @IntRange(min = 1, max = 3) int runs,
            @ForAll @IntRange(min = 1, max = 40) int length,
            @ForAll long seed) {
        checkTransposed(withRuns(rows, columns, runs, length, new Random(seed)));
    }

    @Test
    void longRunsGoToVectorsInEveryPanelAndSingleEntriesDoNot() {
        assertThat(checkTransposed(withRuns(300, 100_000, 12, 90, new Random(1)))
                        .hasRuns())
                .isEqualTo(Simd.get().lanes() >= 4);
        assertThat(checkTransposed(withRuns(300, 100_000, 500, 1, new Random(1)))
                        .hasRuns())
                .isFalse();
    }

    /** The columns of the dense matrix are the compressed rows. Their values change after they have been wrapped. */
    private static CsrMatrix checkTransposed(Dense a) {
        CsrMatrix matrix = CsrMatrix.wrap(a.columns(), a.rows(), a.starts(), a.index(), a.values());
        Arrays.setAll(a.values(), k -> a.values()[k] + 0.5);
        double[] x = Dense.gaussians(a.rows(), 1);
        double[] y = Dense.gaussians(a.columns(), 2);
        double[][] ax = {y.clone(), y.clone(), y.clone()};
        double[][] aty = {x.clone(), x.clone()};
        matrix.multiply(x, ax[0]);
        matrix.multiplyTranspose(y, aty[0]);
        try (Team team = Team.of(3)) {
            matrix.multiply(x, ax[1], team);
            matrix.multiplyTranspose(y, aty[1], team);
        }
        matrix.toMatrix().multiply(x, ax[2]);
        assertThat(Dense.distance(ax[0], a.transposedTimes(x))).isLessThan(1e-10);
        assertThat(Dense.distance(ax[2], ax[0])).isLessThan(1e-10);
        assertThat(Dense.distance(aty[0], a.times(y))).isLessThan(1e-10);
        assertThat(Arrays.equals(ax[0], ax[1]) && Arrays.equals(aty[0], aty[1])).isTrue();
        return matrix;
    }

    @Test
    void anOracleOnCompressedRowsSeesTheirValuesChange() {
        double[] values = {1, 2};
        DualOracle oracle = DualOracle.of(
                CsrMatrix.wrap(1, 2, new int[] {0, 2}, new int[] {0, 1}, values), new double[2], Team.single());
        double[] ax = new double[1];
        values[1] = 3;
        assertThat(oracle.evaluate(new double[] {1}, ax)).isCloseTo(Math.log(Math.E + Math.exp(3)), within(1e-14));
        assertThat(ax[0]).isCloseTo((Math.E + 3 * Math.exp(3)) / (Math.E + Math.exp(3)), within(1e-14));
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
