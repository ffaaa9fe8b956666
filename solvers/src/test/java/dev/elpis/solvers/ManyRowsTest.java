package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.Matrix;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems with more rows than a dense factor could hold. Each is made from a known optimum. */
class ManyRowsTest {
    /** Flows both ways along the streets of a square grid, with a row for each node. */
    private static Matrix streets(int side) {
        Matrix.Builder builder = Matrix.builder(side * side, 4 * side * (side - 1));
        int column = 0;
        for (int node = 0; node < side * side; node++) {
            for (int next : new int[] {node % side == side - 1 ? -1 : node + 1, node + side}) {
                if (next >= 0 && next < side * side) {
                    builder.add(node, column, 1)
                            .add(next, column++, -1)
                            .add(node, column, -1)
                            .add(next, column++, 1);
                }
            }
        }
        return builder.build();
    }

    /** The two-way margins of a cube, without the first {@code dropped} rows. */
    private static Matrix margins(int side, int dropped) {
        Matrix.Builder builder = Matrix.builder(3 * side * side - dropped, side * side * side);
        for (int cell = 0; cell < side * side * side; cell++) {
            for (int row : new int[] {
                cell / side,
                side * side + cell % (side * side),
                2 * side * side + cell / side / side * side + cell % side
            }) {
                if (row >= dropped) {
                    builder.add(row - dropped, cell, 1);
                }
            }
        }
        return builder.build();
    }

    private record Known(Matrix matrix, double[] prior, double[] lambda, double[] x, double[] b) {
        /** x = ξ exp(Aᵀλ) for entropy, or ξ(1 + Aᵀλ) for chi-square, is optimal for its own Ax and its own total. */
        static Known of(Matrix matrix, boolean chiSquare) {
            Random random = new Random(1);
            double[] prior =
                    random.doubles(matrix.columns()).map(u -> Math.exp(6 * u)).toArray();
            double[] lambda = IntStream.range(0, matrix.rows())
                    .mapToDouble(j -> 0.3 * Math.sin(j * 7.0 / matrix.rows()) + 0.05 * (random.nextDouble() - 0.5))
                    .toArray();
            double[] x = new double[prior.length];
            matrix.multiplyTranspose(lambda, x);
            Arrays.setAll(x, i -> prior[i] * (chiSquare ? 1 + x[i] : Math.exp(x[i])));
            double[] b = new double[lambda.length];
            matrix.multiply(x, b);
            return new Known(matrix, prior, lambda, x, b);
        }

        Problem.Builder builder() {
            return Problem.builder(matrix)
                    .prior(prior)
                    .total(Arrays.stream(x).sum())
                    .equalTo(b);
        }

        void assertFound(Problem problem, int maxPasses) {
            Solution solution =
                    Elpis.solve(problem, Options.builder().threads(1).build());
            assertThat(solution.status()).as("%s", solution).isEqualTo(Status.OPTIMAL);
            assertThat(solution.passes()).isLessThan(maxPasses);
            assertThat(IntStream.range(0, x.length)
                            .mapToDouble(i -> Math.abs(solution.x(i) / x[i] - 1))
                            .max()
                            .orElseThrow())
                    .isCloseTo(0, within(2e-3));
            assertThat(Elpis.solve(problem, Options.builder().threads(3).build())
                            .x())
                    .isEqualTo(solution.x());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"equalities", "ranges", "soft", "bounds", "chi-square"})
    void aGridOfStreetsTakesTensOfPasses(String kind) {
        Known known = Known.of(streets(110), kind.equals("chi-square"));
        Problem.Builder builder = known.builder();
        Targets.Builder targets = Targets.builder(known.b.length);
        for (int j = 0; j < known.b.length; j++) {
            // Each multiplier pushes from the end of its range, or pulls a soft target as far as its weight allows.
            double b = known.b[j];
            switch (kind) {
                case "ranges" -> targets.between(j, known.lambda[j] > 0 ? b : b - 10, known.lambda[j] > 0 ? b + 10 : b);
                case "soft" -> targets.soft(j, b + known.lambda[j] / 100, 100);
                default -> targets.equalTo(j, b);
            }
        }
        if (kind.equals("bounds")) {
            builder.bounds(
                    Arrays.stream(known.x).map(x -> x / 2).toArray(),
                    Arrays.stream(known.x).map(x -> 2 * x).toArray());
        }
        known.assertFound(
                (kind.equals("chi-square") ? builder.chiSquare() : builder)
                        .targets(targets.build())
                        .build(),
                250);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100})
    void theMarginsOfATableAreMetByScaling(int dropped) {
        Known known = Known.of(margins(55, dropped), false);
        known.assertFound(known.builder().build(), 40);
    }

    /** Without a coarse space, each of the 120 dependencies between the margins costs conjugate gradients a step. */
    @ParameterizedTest
    @ValueSource(ints = {0, 7})
    void aTableWithNarrowRangesTakesFewProductsInEachStep(int dropped) {
        Known known = Known.of(margins(40, dropped), false);
        Targets.Builder targets = Targets.builder(known.b.length);
        for (int j = 0; j < known.b.length; j++) {
            double b = known.b[j];
            targets.between(j, known.lambda[j] > 0 ? b : 0.99 * b, known.lambda[j] > 0 ? 1.01 * b : b);
        }
        known.assertFound(known.builder().targets(targets.build()).build(), 250);
    }
}
