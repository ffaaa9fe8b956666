package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Large passes offer many tasks, and give the same bits however those are dealt out. */
class ManyTasksTest {
    /** A team of 64 that runs its tasks backwards, on workers in turn, and records how many each job has. */
    private final List<Integer> counts = new ArrayList<>();

    private final Workers large = new Workers(64, (job, parts) -> {
        counts.add(parts);
        for (int part = parts - 1; part >= 0; part--) {
            job.run(part, part % Math.min(64, parts));
        }
    });

    private record Columns(int height, int[] starts, int[] rows, double[] values) {
        static Columns random(int height, int columns, int length) {
            SplittableRandom random = new SplittableRandom(height);
            int[] rows = new int[columns * length];
            Arrays.setAll(rows, k -> k % length * (height / length) + random.nextInt(height / length));
            return new Columns(
                    height,
                    IntStream.rangeClosed(0, columns).map(j -> j * length).toArray(),
                    rows,
                    random.doubles(rows.length, -1, 1)
                            .map(value -> (float) value)
                            .toArray());
        }

        Matrix on(Team team) {
            return Matrix.feed(height, team).addColumns(starts, rows, values).build();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {40_000, 300_001})
    void tenMillionEntriesGiveSixtyFourTasksAndThePlainGradient(int height) {
        Columns data = Columns.random(height, 1_250_000, 8);
        double[] lambda = new SplittableRandom(1).doubles(height, -1, 1).toArray();
        double[] expected = new double[height];
        double sum = 0;
        for (int j = 0; j < 1_250_000; j++) {
            double z = 0;
            for (int k = 8 * j; k < 8 * j + 8; k++) {
                z += data.values[k] * lambda[data.rows[k]];
            }
            double weight = Math.exp(z);
            sum += weight;
            for (int k = 8 * j; k < 8 * j + 8; k++) {
                expected[data.rows[k]] += data.values[k] * weight;
            }
        }
        DualOracle oracle = DualOracle.of(data.on(large), new double[1_250_000], large);
        counts.clear();
        double[] ax = new double[height];
        assertThat(oracle.evaluate(lambda, ax)).isCloseTo(Math.log(sum), within(1e-11));
        assertThat(counts.get(0)).isGreaterThanOrEqualTo(64);
        double[] alone = new double[height];
        DualOracle.of(data.on(Team.single()), new double[1_250_000], Team.single())
                .evaluate(lambda, alone);
        assertThat(Arrays.equals(ax, alone)).isTrue();
        Vectors.add(-1 / sum, expected, ax);
        assertThat(Vectors.norm(ax)).isLessThan(1e-13);
    }

    @ParameterizedTest
    @ValueSource(ints = {24, 160, 1200})
    void aHessianHasTheSameBitsInAnyNumberOfBands(int height) {
        Matrix matrix = Columns.random(height, 60_000, 8).on(Team.single());
        List<double[][]> results = new ArrayList<>();
        for (Workers team : List.of(Workers.SINGLE, large)) {
            SimplexOracle oracle = Kernels.simplex(matrix, LogPrior.of(new double[60_000]), team);
            oracle.evaluate(new SplittableRandom(1).doubles(height).toArray(), new double[height], null);
            Triangle hessian = new Triangle(height);
            oracle.hessian(IntStream.range(0, height).toArray(), hessian);
            results.add(hessian.rows());
        }
        assertThat(Arrays.deepEquals(results.get(0), results.get(1))).isTrue();
    }

    @Test
    void aTeamReportsTheFirstFaultOfTheInput() {
        Columns data = Columns.random(100, 400_000, 2);
        data.values[300_001] = Double.NaN;
        data.values[700_001] = Double.NaN;
        assertThatThrownBy(() -> data.on(large)).hasMessageContaining("column 150000 is NaN");
    }

    @Test
    void floatColumnsGiveTheMatrixOfTheSameDoubles() {
        Columns data = Columns.random(100, 200_000, 2);
        float[] floats = new float[data.values.length];
        for (int k = 0; k < floats.length; k++) {
            floats[k] = (float) data.values[k];
        }
        double[] x = new SplittableRandom(1).doubles(200_000).toArray();
        double[] wide = new double[100];
        double[] narrow = new double[100];
        data.on(Team.single()).multiply(x, wide);
        Matrix.feed(100, large)
                .addFloatColumns(data.starts, data.rows, floats)
                .build()
                .multiply(x, narrow);
        assertThat(narrow).isEqualTo(wide);
    }
}
