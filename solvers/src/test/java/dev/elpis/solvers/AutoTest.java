package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AutoTest {
    private static Instance uniform(double[] b, double[]... rows) {
        return new Instance(rows, new double[rows[0].length], b);
    }

    private static Solution solve(Instance instance) {
        return Elpis.solve(instance.builder().build());
    }

    @Property(tries = 600, seed = "1")
    void feasibleAndBoundaryProblemsEndOptimal(
            @ForAll Instance.Entries entries,
            @ForAll @IntRange(min = 1, max = 30) int m,
            @ForAll @IntRange(min = 1, max = 80) int n,
            @ForAll @IntRange(max = 9) int tenthsZero,
            @ForAll long seed) {
        Instance instance = Instance.random(entries, m, n, tenthsZero / 10.0, seed);
        instance.assertOptimal(solve(instance));
    }

    @Property(tries = 400, seed = "2")
    void targetsPushedOutOfReachEndInfeasible(
            @ForAll Instance.Entries entries,
            @ForAll @IntRange(min = 1, max = 20) int m,
            @ForAll @IntRange(min = 1, max = 60) int n,
            @ForAll @IntRange(max = 5) int digits,
            @ForAll long seed) {
        Instance instance = Instance.random(entries, m, n, 0, seed);
        double[] y = new Random(seed + 1).doubles(m, -1, 1).toArray();
        double reach = Arrays.stream(instance.transposedTimes(y)).max().orElseThrow();
        double push = (reach + Math.pow(10, -digits) * (1 + Math.abs(reach)) - Instance.dot(y, instance.b()))
                / Instance.dot(y, y);
        Arrays.setAll(instance.b(), i -> instance.b()[i] + push * y[i]);
        instance.assertInfeasible(solve(instance));
    }

    @Property(tries = 100, seed = "3")
    void unitsOfRowsAndOfThePriorChangeNothing(
            @ForAll Instance.Entries entries, @ForAll boolean boundary, @ForAll long seed) {
        Instance instance = Instance.random(entries, 8, 40, boundary ? 0.9 : 0, seed);
        double[] x = solve(instance).x();
        Random random = new Random(seed);
        for (int i = 0; i < 8; i++) {
            double factor = Math.pow(10, random.nextDouble(-8, 8));
            double[] row = instance.a()[i];
            Arrays.setAll(row, j -> row[j] * factor);
            instance.b()[i] *= factor;
        }
        Arrays.setAll(instance.logPrior(), j -> instance.logPrior()[j] + 1000);
        Solution rescaled = solve(instance);
        instance.assertOptimal(rescaled);
        assertThat(Instance.distance(rescaled.x(), x)).isLessThan(boundary ? 1e-4 : 1e-6);
    }

    @Property(tries = 150, seed = "4")
    void widelySpreadPriorsAreSolved(
            @ForAll Instance.Entries entries,
            @ForAll @IntRange(min = 1, max = 25) int m,
            @ForAll @IntRange(min = 2, max = 5) int digits,
            @ForAll long seed) {
        Instance instance = Instance.random(entries, m, 120, 0, seed);
        Random random = new Random(seed);
        Arrays.setAll(instance.logPrior(), j -> -Math.pow(10, digits) * random.nextDouble());
        instance.assertOptimal(solve(instance));
    }

    @Test
    void twoPointsFarApartInThePriorShareTheMass() {
        for (double low : new double[] {-1e5, -1e3}) {
            Solution solution =
                    solve(new Instance(new double[][] {{0, 1, 2}}, new double[] {0, -1e300, low}, new double[] {0.5}));
            assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
            assertThat(solution.x()).containsExactly(new double[] {0.75, 0, 0.25}, within(1e-8));
        }
    }

    @ParameterizedTest
    @CsvSource({"200", "299.999", "12001", "-5"})
    void aMeanOutsideTheRowGivesTheRange(double mean) {
        Instance instance = uniform(new double[] {mean}, new double[] {12000, 700, 300});
        assertThat(instance.assertInfeasible(solve(instance)).message()).contains("300 to 12000");
    }

    @ParameterizedTest
    @CsvSource({"0.51", "0.49", "0.500001"})
    void marginsWithUnequalTotalsClash(double last) {
        Instance instance = uniform(
                new double[] {0.5, 0.5, 0.5, last},
                new double[][] {{1, 1, 0, 0}, {0, 0, 1, 1}, {1, 0, 1, 0}, {0, 1, 0, 1}});
        Infeasibility proof = instance.assertInfeasible(solve(instance));
        assertThat(proof.rows()).containsExactly(2, 3);
        assertThat(proof.distance()).isCloseTo(Math.abs(last - 0.5) / Math.sqrt(2), withinPercentage(1));
    }

    @Test
    void twoWayMarginsThatDisagreeOnAnAxisAreNamedAlone() {
        double[][] a = new double[12][8];
        for (int cell = 0; cell < 8; cell++) {
            a[cell >> 1][cell] = 1;
            a[4 + (cell >> 2) * 2 + (cell & 1)][cell] = 1;
            a[8 + (cell & 3)][cell] = 1;
        }
        Instance instance = uniform(new double[] {0.3, 0.25, 0.2, 0.25, 0.2, 0.2, 0.3, 0.3, 0.25, 0.25, 0.25, 0.25}, a);
        assertThat(instance.assertInfeasible(solve(instance)).rows()).hasSize(4).doesNotContain(8, 9, 10, 11);
    }

    @Test
    void aSmallConflictIsFoundAmongManyRows() {
        Instance instance = Instance.random(Instance.Entries.INDICATORS, 150, 900, 0, 1);
        Arrays.setAll(instance.a()[77], j -> instance.a()[5][j] + instance.a()[140][j]);
        instance.b()[77] = instance.b()[5] + instance.b()[140] + 1e-3;
        assertThat(instance.assertInfeasible(solve(instance)).rows()).containsExactly(5, 77, 140);
    }

    @Test
    void aZeroTargetOnMixedSignsForcesNothing() {
        Instance instance = uniform(new double[] {0}, new double[] {-1, 2, 0});
        Solution solution = solve(instance);
        instance.assertOptimal(solution);
        assertThat(solution.x(0) / solution.x(1)).isCloseTo(2, within(1e-7));
    }

    @Test
    void zeroTargetsAndPriorsForceExactZerosInTurn() {
        double[][] a = {
            {1e-3, 0, 0, 0, 0, 0}, {-1, 2, 0, 0, 0, 0}, {0, 5, -3, 1, 0, 0}, {0, 0, 0, 0, 1, 3}, {0, 0, 0, 0, 0, 0}
        };
        Instance instance =
                new Instance(a, new double[] {0, 0, Double.NEGATIVE_INFINITY, 0, 0, 0}, new double[] {0, 0, 0, 1.5, 0});
        Solution solution = solve(instance);
        instance.assertOptimal(solution);
        assertThat(Arrays.copyOf(solution.x(), 4)).containsOnly(0);
        instance.b()[3] = 0.5;
        instance.assertInfeasible(solve(instance));
        instance.b()[3] = 0;
        instance.assertInfeasible(solve(instance));
    }

    @Test
    void aPriorThatMeetsDependentTargetsComesBackAtOnce() {
        double[] prior = {0.1, 0.2, 0.3, 0.4};
        double[][] a = {{1, 1, 0, 0}, {0, 0, 1, 1}, {1, 1, 1, 1}, {2, 2, 0, 0}};
        Solution solution = Elpis.solve(Problem.builder(Matrix.fromRows(a))
                .equalTo(0.3, 0.7, 1, 0.6)
                .prior(prior)
                .build());
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.iterations()).isZero();
        assertThat(solution.x()).containsExactly(prior, within(1e-15));
    }

    @Test
    void aDieWithAnExtremeMeanShowsOneFace() {
        Solution six = Elpis.solve(Instance.die().equalTo(6).build());
        assertThat(six.status()).isEqualTo(Status.OPTIMAL);
        assertThat(six.x()).containsExactly(0, 0, 0, 0, 0, 1);
        assertThat(Elpis.solve(Instance.die().equalTo(10).total(10).build()).x())
                .containsExactly(10, 0, 0, 0, 0, 0);
    }

    @Test
    void noRowsAndOneColumnAreProblemsToo() {
        for (Method method : List.of(Method.AUTO, Method.THEOREM1, Method.THEOREM2, Method.RESTART, Method.FGM)) {
            Options options = Options.builder().method(method).build();
            Solution free = Elpis.solve(
                    Problem.builder(Matrix.builder(0, 2).build())
                            .prior(1, 3)
                            .total(8)
                            .build(),
                    options);
            assertThat(free.status()).isEqualTo(Status.OPTIMAL);
            assertThat(free.x()).containsExactly(new double[] {2, 6}, within(1e-14));
            Problem.Builder single = Problem.builder(Matrix.fromRows(new double[] {3}));
            assertThat(Elpis.solve(single.equalTo(3).build(), options).status()).isEqualTo(Status.OPTIMAL);
            assertThat(Elpis.solve(single.equalTo(2).build(), options).status()).isEqualTo(Status.INFEASIBLE);
        }
    }

    @Test
    void aWarmStartFromTheAnswerNeedsNoStep() {
        Instance instance = Instance.random(Instance.Entries.GAUSSIAN, 20, 300, 0, 1);
        Arrays.setAll(instance.a()[1], j -> -7 * instance.a()[0][j]);
        instance.b()[1] = -7 * instance.b()[0];
        double[] duals = solve(instance).duals();
        assertThat(duals[0] * duals[1]).isZero();
        duals[0] += 7;
        duals[1] += 1;
        Solution again = Elpis.solve(
                instance.builder().build(), Options.builder().warmStart(duals).build());
        instance.assertOptimal(again);
        assertThat(again.iterations()).isZero();
    }

    @Test
    void chainsWithTooManyRowsToFactorAreSolvedByConjugateGradients() {
        int m = 9000;
        Matrix.Builder chain = Matrix.builder(m, m + 1);
        double[] x = IntStream.rangeClosed(0, m)
                .mapToDouble(j -> 1.5 + Math.sin(j / 700.0))
                .toArray();
        for (int i = 0; i < m; i++) {
            chain.add(i, i, 1).add(i, i + 1, i % 400 == 0 ? 0 : -1);
        }
        double[] b = IntStream.range(0, m)
                .mapToDouble(i -> x[i] - (i % 400 == 0 ? 0 : x[i + 1]))
                .toArray();
        Solution solution = Elpis.solve(
                Problem.builder(chain.build())
                        .equalTo(b)
                        .total(Arrays.stream(x).sum())
                        .build(),
                Options.builder().tolerance(1e-11).build());
        assertThat(solution.status()).as("%s", solution).isEqualTo(Status.OPTIMAL);
        assertThat(solution.passes()).isGreaterThan(2 * solution.iterations());
        assertThat(Instance.distance(solution.x(), x)).isLessThan(1e-2);
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 6000})
    void aLargeTableWithOneCountOffIsProvedInfeasible(int side) {
        Random random = new Random(1);
        int n = 8 * side;
        Matrix.Builder table = Matrix.builder(2 * side, n);
        double[] b = new double[2 * side];
        int[][] rowsOf = new int[n][];
        for (int cell = 0; cell < n; cell++) {
            rowsOf[cell] = new int[] {cell % side, side + (cell < side ? cell : random.nextInt(side))};
            double count = 1 + random.nextInt(9);
            for (int row : rowsOf[cell]) {
                table.add(row, cell, 1);
                b[row] += count;
            }
        }
        Problem.Builder builder =
                Problem.builder(table.build()).total(Arrays.stream(b).sum() / 2);
        assertThat(Elpis.solve(builder.equalTo(b).build()).status()).isEqualTo(Status.OPTIMAL);
        double total = Arrays.stream(b).sum() / 2;
        b[7] += 1;
        Solution solution = Elpis.solve(builder.equalTo(b).build());
        assertThat(solution.status()).as("%s", solution).isEqualTo(Status.INFEASIBLE);
        assertThat(solution.iterations()).isLessThan(200);
        double[] y = solution.infeasibility().orElseThrow().direction();
        assertThat(Instance.dot(y, b))
                .isGreaterThan(total
                        * Arrays.stream(rowsOf)
                                .mapToDouble(rows -> y[rows[0]] + y[rows[1]])
                                .max()
                                .orElseThrow());
    }

    @Test
    void aToleranceBelowRoundingStalls() {
        Instance instance = Instance.random(Instance.Entries.GAUSSIAN, 10, 100, 0, 1);
        Solution solution = Elpis.solve(
                instance.builder().build(), Options.builder().tolerance(1e-25).build());
        assertThat(solution.status()).isEqualTo(Status.STALLED);
        assertThat(instance.scaledResidual(solution.x())).isLessThan(1e-13);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anOperatorNeedsOnlyItsProducts(boolean givesMagnitudes) {
        Instance instance = Instance.random(Instance.Entries.SPARSE_POSITIVE, 12, 90, 0.3, 5);
        LinearOperator operator = new LinearOperator() {
            @Override
            public int rows() {
                return 12;
            }

            @Override
            public int columns() {
                return 90;
            }

            @Override
            public void multiply(double[] x, double[] out) {
                System.arraycopy(Instance.times(instance.a(), x), 0, out, 0, 12);
            }

            @Override
            public void multiplyTranspose(double[] y, double[] out) {
                System.arraycopy(instance.transposedTimes(y), 0, out, 0, 90);
            }

            @Override
            public Optional<double[]> rowMagnitudes() {
                return Optional.of(Arrays.stream(instance.a())
                                .mapToDouble(row -> Arrays.stream(row).max().orElseThrow())
                                .toArray())
                        .filter(any -> givesMagnitudes);
            }
        };
        Problem.Builder builder = Problem.builder(operator).logPrior(instance.logPrior());
        instance.assertOptimal(Elpis.solve(builder.equalTo(instance.b()).build()));
        assertThat(Elpis.solve(
                                builder.build(),
                                Options.builder().method(Method.RESTART).build())
                        .status())
                .isEqualTo(Status.OPTIMAL);
        instance.b()[3] = -0.1;
        instance.assertInfeasible(Elpis.solve(builder.equalTo(instance.b()).build()));
    }
}
