package dev.elpis.kernel.internal.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each loop of the backend in use beside its scalar twin, at lengths around every vector width and at odd offsets. */
class LoopByLoopTest {
    private static final int SIZE = 1200;
    private static final int TILE = Loops.TILE;

    /** Runs a loop on fresh copies of the same numbers. Whatever it returns or writes is compared. */
    interface Call {
        double run(Loops loops, int n, double[] a, double[] b, double[] out);
    }

    interface Action {
        void run(Loops loops, int n, double[] a, double[] b, double[] out);
    }

    private static Arguments returning(String name, Call call) {
        return Arguments.of(name, call);
    }

    private static Arguments writing(String name, Action action) {
        return returning(name, (loops, n, a, b, out) -> {
            action.run(loops, n, a, b, out);
            return 0;
        });
    }

    private static double[] forbidding(double[] a) {
        IntStream.range(0, a.length / 5).forEach(k -> a[5 * k + 2] = Double.POSITIVE_INFINITY);
        return a;
    }

    private static double[][] rows(double[] a, int count, int n) {
        return IntStream.range(0, count)
                .mapToObj(r -> Arrays.copyOfRange(a, r, r + n))
                .toArray(double[][]::new);
    }

    static Stream<Arguments> loops() {
        int[] rows = {4, 0, 7, 2, 9};
        return Stream.of(
                returning("max", (l, n, a, b, out) -> l.max(a, 3, n)),
                writing("maxAndSumExp", (l, n, a, b, out) -> l.maxAndSumExp(a, 3, n, b, out, 1)),
                returning("exp", (l, n, a, b, out) -> l.exp(a, 3, n, 0.5, out)),
                returning("expOfScaled", (l, n, a, b, out) -> l.expOfScaled(a[n], -3, b[n], 0.5)),
                writing("log", (l, n, a, b, out) -> l.log(b, n, out)),
                writing("affine", (l, n, a, b, out) -> l.affine(a, 3, n, 0.5, -2, out, 1)),
                returning("addScaledMax", (l, n, a, b, out) -> l.addScaledMax(b, -2, forbidding(a), n, out)),
                returning("sum", (l, n, a, b, out) -> l.sum(a, 3, n)),
                writing("axpy", (l, n, a, b, out) -> l.axpy(-2, a, 3, out, 1, n)),
                writing("shiftFinite", (l, n, a, b, out) -> l.shiftFinite(forbidding(a), n, 0.5, out)),
                returning("minMaxSum", (l, n, a, b, out) -> l.minMaxSum(Arrays.copyOf(a, n), out)),
                returning("dot", (l, n, a, b, out) -> l.dot(a, 3, b, 1, n)),
                returning("dotSquares", (l, n, a, b, out) -> l.dotSquares(a, 3, b, n)),
                returning("dotDistances", (l, n, a, b, out) -> l.dotDistances(a, 3, 0.25, b, n)),
                writing("gatherTile", (l, n, a, b, out) -> l.gatherTile(a, rows, n, b, out)),
                writing("scatterTile", (l, n, a, b, out) -> l.scatterTile(a, rows, n, b, out)),
                writing("nesterov", (l, n, a, b, out) -> l.nesterov(a, out, b, 0.1, 0.5, 0.9, 3, 3 + n)),
                writing("clip", (l, n, a, b, out) -> l.clip(a, out, new double[SIZE], b, 3, n)),
                writing("addOuter", (l, n, a, b, out) -> {
                    double[][] c = rows(out, 2 * TILE, 2 * TILE);
                    l.addOuter(-1, a, b, Math.min(n, SIZE / TILE), c, TILE, TILE);
                    Arrays.setAll(out, k -> c[k / (2 * TILE) % (2 * TILE)][k % (2 * TILE)]);
                }),
                writing("solveTile", (l, n, a, b, out) -> l.solveTile(out, TILE, rows(a, 2 * TILE, 2 * TILE), TILE, b)),
                writing(
                        "squaredLogits",
                        (l, n, a, b, out) -> l.pairs().squaredLogits(b, -2, rows(a, 3, n + 3), b, 3, 3 + n, out)),
                writing("convolve", (l, n, a, b, out) -> {
                    l.pairs().convolve(a, n, b, out);
                    Arrays.fill(out, n, SIZE, 0);
                }),
                writing(
                        "dotFour",
                        (l, n, a, b, out) ->
                                l.pairs().dotFour(rows(a, 6, n), new int[] {5, 0, 2, 3}, Arrays.copyOf(b, n), out)),
                writing(
                        "addFour",
                        (l, n, a, b, out) -> l.pairs().addFour(rows(a, 6, n), new int[] {5, 0, 2, 3}, b, out)));
    }

    private static double[] outcome(Call call, Loops loops, int n) {
        Random random = new Random(n);
        double[][] arrays = {
            random.doubles(SIZE, -1, 1).toArray(),
            random.doubles(SIZE).toArray(),
            random.doubles(SIZE).toArray(),
            new double[1]
        };
        arrays[3][0] = call.run(loops, n, arrays[0], arrays[1], arrays[2]);
        return Arrays.stream(arrays).flatMapToDouble(Arrays::stream).toArray();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("loops")
    void aLoopAgreesWithItsScalarTwin(String name, Call call) {
        for (int n : new int[] {1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 65, 131}) {
            assertThat(outcome(call, Simd.get(), n))
                    .as(name + " of " + n)
                    .containsExactly(outcome(call, new ScalarLoops(), n), within(1e-12));
        }
    }

    @Test
    void noLoopIsLeftOut() {
        assertThat(Stream.of(Loops.class, PairLoops.class)
                        .flatMap(type -> Arrays.stream(type.getDeclaredMethods()))
                        .filter(method -> method.getParameterCount() > 0)
                        .map(Method::getName)
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(
                        loops().map(arguments -> (String) arguments.get()[0]).toList());
    }
}
