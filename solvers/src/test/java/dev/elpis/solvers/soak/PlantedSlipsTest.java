package dev.elpis.solvers.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Transport;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A slip in the code that forms the answer, which the solve's own sums cannot see, must not end as optimal. */
class PlantedSlipsTest {
    private static final double[][] COST = {{2, 6, 8}, {5, 3, 4}, {9, 7, 1}};

    /** Prints the status of one problem. */
    public static void main(String[] arguments) {
        System.out.println(solve(arguments[0]).status());
    }

    private static Result solve(String slip) {
        Transport.Builder trips = Transport.builder(COST)
                .origins(30, 50, 20)
                .destinations(40, 35, 25)
                .alpha(0.3);
        return switch (slip) {
            case "Deterrence" -> Elpis.solve(trips.gammaDeterrence(0.5).build());
            case "Plan" -> Elpis.solve(trips.build());
            case "Units" ->
                Elpis.solve(Calibration.builder(6)
                        .categorical("sex", List.of("f", "f", "f", "m", "m", "m"))
                        .baseWeights(1, 2, 3, 4, 5, 6)
                        .target("sex", "f", 50)
                        .target("sex", "m", 50)
                        .build());
            default ->
                Elpis.solve(Problem.builder(Matrix.fromRows(new double[] {1, 2, 3, 4, 5, 6}))
                        .equalTo(4.5)
                        .build());
        };
    }

    static Stream<Patched.Patch> slips() {
        return Stream.of(
                new Patched.Patch("Deterrence", "\\? beta \\* Vectors", "? -beta * Vectors"),
                new Patched.Patch("Plan", "0, at.scale\\(origin\\)", "0, 2 * at.scale(origin)"),
                new Patched.Patch("Units", "(shares\\[unitOf\\[i]]) \\* \\(byRatio [^)]*\\)", "$1"),
                new Patched.Patch(
                        "SoftmaxOracle",
                        "0, x, block.first, block.columns\\)",
                        "0, x, block.first + 1, block.columns - 1)"));
    }

    @ParameterizedTest
    @MethodSource("slips")
    void aSlipInFormingTheAnswerIsCaught(Patched.Patch slip, @TempDir Path folder) throws Exception {
        assertThat(solve(slip.type()).status()).isEqualTo(Status.OPTIMAL);
        assertThat(new Patched(folder, slip).run("256m", PlantedSlipsTest.class, slip.type()))
                .containsExactly("stalled");
    }

    @Test
    void anOperatorWhoseProductsDisagreeIsExposed() {
        LinearOperator die = new LinearOperator() {
            @Override
            public int rows() {
                return 1;
            }

            @Override
            public int columns() {
                return 6;
            }

            @Override
            public void multiply(double[] x, double[] out) {
                out[0] = IntStream.range(0, 6).mapToDouble(i -> (i + 1) * x[i]).sum();
            }

            @Override
            public void multiplyTranspose(double[] y, double[] out) {
                Arrays.setAll(out, i -> (i == 2 ? 4 : i + 1) * y[0]);
            }
        };
        Solution solution = Elpis.solve(Problem.builder(die).equalTo(4.5).build());
        assertThat(solution.status()).isEqualTo(Status.STALLED);
        assertThat(solution.reason()).contains("products disagree");
        assertThat(solution.objective())
                .isCloseTo(Arrays.stream(solution.x()).map(x -> x * Math.log(x)).sum(), within(1e-12));
    }
}
