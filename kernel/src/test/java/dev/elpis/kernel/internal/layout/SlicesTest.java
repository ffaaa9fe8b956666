package dev.elpis.kernel.internal.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.assertj.core.data.Offset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every operation of a block of slices beside loops over a dense array. */
class SlicesTest {
    enum Shape {
        ROWS,
        DIAGONALS,
        SHUFFLED,
        RANDOM
    }

    /**
     * Returns the columns. A row has values other than 1 with the given chance, and an entry is left out or added with
     * the chance of a flaw.
     */
    private static double[][] columns(Shape shape, int m, int n, double valued, double flaws, Random random) {
        double[][] a = new double[n][m];
        boolean[] hasValues = new boolean[m];
        IntStream.range(0, m).forEach(i -> hasValues[i] = random.nextDouble() < valued);
        int period = random.nextInt(20, 60);
        for (int j = 0; j < n; j++) {
            int group = shape == Shape.SHUFFLED ? random.nextInt(6) : j / period;
            for (int k = 0; k < 9; k++) {
                int row = switch (shape) {
                            case DIAGONALS -> j % period + group + 17 * k;
                            case RANDOM -> random.nextInt(m);
                            default -> 9 * group + k;
                        }
                        % m;
                row = random.nextDouble() < flaws ? random.nextInt(m) : row;
                a[j][row] = random.nextDouble() < flaws ? 0 : hasValues[row] ? random.nextInt(1, 4) * (k % 2 - 0.5) : 1;
            }
        }
        return a;
    }

    /** Goes to the slicer itself, which a matrix this small would not reach. */
    private static Layout layOut(double[][] a) {
        Stage stage = new Stage(a.length, Integer.MAX_VALUE);
        for (double[] column : a) {
            int[] rows = IntStream.range(0, column.length)
                    .filter(i -> column[i] != 0)
                    .toArray();
            stage.take(
                    new int[] {0, rows.length},
                    0,
                    rows,
                    Arrays.stream(rows).mapToDouble(i -> column[i]).toArray(),
                    null);
        }
        Codebook none = Codebook.empty(a[0].length);
        return new Layout(
                a[0].length, a.length, stage.entries(), List.of(new Slicer(stage, none).block(0, 0, a.length)), none);
    }

    @Property(tries = 400, seed = "6")
    void everyFormAgreesWithDenseLoops(
            @ForAll Shape shape,
            @ForAll @IntRange(min = 1, max = 200) int m,
            @ForAll @IntRange(min = 1, max = 1300) int n,
            @ForAll @IntRange(max = 2) int valued,
            @ForAll @IntRange(max = 3) int flaws,
            @ForAll long seed) {
        Random random = new Random(seed);
        double[][] a = columns(shape, m, n, valued / 2.0, flaws * flaws / 50.0, random);
        Layout layout = layOut(a);
        check(layout, layout.block(0), a, random);
    }

    /** All numbers are small multiples of a half, so that every sum is exact in any order. */
    private static void check(Layout layout, Block block, double[][] a, Random random) {
        int m = layout.rows();
        double[] x = random.ints(block.columns, 0, 9).asDoubleStream().toArray();
        double[] y = random.ints(layout.paddedRows(), -4, 5).asDoubleStream().toArray();
        double[] z = x.clone();
        double[][] found = new double[4][y.length];
        block.gather(y, z);
        block.scatter(x, found[0]);
        block.scatterSquares(x, found[1]);
        block.scatterDeviations(x, y, found[2], found[3]);
        CompressedColumns entries = block.unpacked(layout.newEntries());
        double[][] expected = new double[3][y.length];
        for (int j = 0; j < block.columns; j++) {
            double[] column = a[block.first + j];
            double[] unpacked = new double[m];
            for (int k = entries.starts()[j]; k < entries.starts()[j + 1]; k++) {
                unpacked[entries.rows()[k]] += entries.values()[k];
            }
            assertThat(Arrays.equals(unpacked, column)).isTrue();
            for (int i = 0; i < m; i++) {
                z[j] -= column[i] * y[i];
                expected[0][i] += column[i] * x[j];
                expected[1][i] += column[i] * column[i] * x[j];
                expected[2][i] += (Math.abs(column[i] - y[i]) - Math.abs(y[i])) * x[j];
            }
        }
        Arrays.setAll(found[3], i -> found[3][i] + (Math.abs(1 - y[i]) - Math.abs(y[i])) * found[2][i]);
        assertThat(z).containsExactly(x, Offset.offset(0.0));
        assertThat(found[0]).containsExactly(expected[0], Offset.offset(0.0));
        assertThat(found[1]).containsExactly(expected[1], Offset.offset(0.0));
        assertThat(found[3]).containsExactly(expected[2], Offset.offset(0.0));
    }

    @ParameterizedTest
    @EnumSource(Shape.class)
    void structureIsSlicedAndARandomPatternIsNot(Shape shape) {
        assumeTrue(Simd.get().lanes() >= 4);
        Layout layout = layOut(columns(shape, 2000, 4000, 0, 0.01, new Random(1)));
        assertThat(layout.block(0)).isInstanceOf(shape == Shape.RANDOM ? PieceBlock.class : SliceBlock.class);
    }
}
