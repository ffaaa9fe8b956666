package dev.elpis.kernel.internal.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each vector loop beside its scalar twin, bit for bit, at lengths around every vector width and at odd offsets. */
class LoopByLoopTest {
    private static final int SIZE = 6000;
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

    interface FloatAction {
        void run(FloatLoops loops, int n, float[] a, float[] b, float[] out);
    }

    private static Arguments inFloats(String name, FloatAction action) {
        return writing(name, (loops, n, a, b, out) -> {
            float[] found = floats(out);
            action.run(loops.floats(), n, floats(a), floats(b), found);
            Arrays.setAll(out, k -> found[k]);
        });
    }

    private static float[] floats(double[] a) {
        float[] floats = new float[a.length];
        IntStream.range(0, a.length).forEach(k -> floats[k] = (float) a[k]);
        return floats;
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

    /** With fewer lanes, no matrix has slices or runs. */
    private static Arguments onSlices(String name, Action action) {
        return writing(name, Lanes.COUNT >= 4 ? action : (loops, n, a, b, out) -> {});
    }

    /** Returns where lists of up to six items start, each of an even length. */
    private static int[] starts(int lists, Random random) {
        int[] starts = new int[lists + 1];
        Arrays.setAll(starts, k -> k == 0 ? 0 : starts[k - 1] + 2 * random.nextInt(4));
        return starts;
    }

    private static Pieces pieces(int n, double[] table) {
        Random random = new Random(n);
        int[] pieces = IntStream.generate(() -> Pieces.of(random.nextInt(50), random.nextInt(500)))
                .limit(12L * n)
                .toArray();
        char[] rows = new char[n];
        IntStream.range(0, n).forEach(r -> rows[r] = (char) (3 * r));
        return new Pieces(starts(2 * Math.min(n, 700), random), pieces, rows, starts(n, random), pieces, true, table);
    }

    private static Runs runs(int n, double[] values) {
        Random random = new Random(n);
        int[] index = IntStream.range(0, SIZE).map(k -> k % 1000).toArray();
        int[] places = random.ints(6L * n, 0, 900).toArray();
        return new Runs(index, values, starts(n, random), places, places, starts(n, random), places);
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
                writing("multiply", (l, n, a, b, out) -> l.multiply(a, 3, b, 1, n, out)),
                returning("minMagnitude", (l, n, a, b, out) -> l.minMagnitude(a, 3, n)),
                returning("sum", (l, n, a, b, out) -> l.sum(a, 3, n)),
                writing("axpy", (l, n, a, b, out) -> l.axpy(-2, a, 3, out, 1, n)),
                writing("shiftFinite", (l, n, a, b, out) -> l.shiftFinite(forbidding(a), n, 0.5, out)),
                returning(
                        "minMax",
                        (l, n, a, b, out) ->
                                (l.minMax(a, 3, n, b) ? 1 : 0) + (l.minMax(forbidding(a), 1, n, out) ? 2 : 0)),
                returning("dot", (l, n, a, b, out) -> l.dot(a, 3, b, 1, n)),
                returning("dotSquares", (l, n, a, b, out) -> l.dotSquares(a, 3, b, n)),
                returning("dotDistances", (l, n, a, b, out) -> l.dotDistances(a, 3, 0.25, b, n)),
                writing("gatherFours", (l, n, a, b, out) -> l.tiles().gatherFours(a, rows, n, b, out)),
                writing("scatterFours", (l, n, a, b, out) -> l.tiles().scatterFours(a, rows, n, b, out)),
                writing("widen", (l, n, a, b, out) -> l.tiles().widen(floats(a), 3, n, out, 1)),
                inFloats(
                        "narrow",
                        (l, n, a, b, out) -> l.narrow(new Random(n).doubles(n).toArray(), n, 0.1, 3, out, 5)),
                inFloats("weigh", (l, n, a, b, out) -> b[0] = out[0] = l.weigh(b, -70, a, n, out, 5, new float[16])),
                writing(
                        "addMoments",
                        (l, n, a, b, out) ->
                                l.tiles().addMoments(a, new int[] {3, 40, 9, 700, 1, 12, 0, 0}, 6, b, n, out)),
                writing("scaleLines", LoopByLoopTest::scaleLines),
                inFloats("dotRows", (l, n, a, b, out) -> l.dotRows(a, n, b, out)),
                inFloats("addRows", (l, n, a, b, out) -> l.addRows(a, n, b, out)),
                inFloats("addOuter", (l, n, a, b, out) -> l.addOuter(a, b, Math.min(n, 100), out, 3, 40)),
                writing("gather", (l, n, a, b, out) -> l.blocks().gather(rows, b, 1, 5, a, Math.min(n, 70), out, 3)),
                writing("scatter", (l, n, a, b, out) -> l.blocks().scatter(rows, b, 1, 5, a, 3, Math.min(n, 70), out)),
                writing("affine", (l, n, a, b, out) -> l.blocks().affine(a, 3, n, b, a, out, 1)),
                onSlices("gather", (l, n, a, b, out) -> l.slices().gather(pieces(n, a), b, a, out)),
                onSlices("scatter", (l, n, a, b, out) -> l.slices().scatter(pieces(n, a), false, b, out)),
                onSlices("scatter", (l, n, a, b, out) -> l.slices().scatter(pieces(n, a), true, b, out)),
                onSlices("gather", (l, n, a, b, out) -> l.runs().gather(runs(n, a), n / 3, n, b, out)),
                onSlices("scatter", (l, n, a, b, out) -> l.runs().scatter(runs(n, a), Arrays.copyOf(b, n), out)),
                writing("raise", (l, n, a, b, out) -> l.blocks().raise(a, 3, n, out)),
                writing("nesterov", (l, n, a, b, out) -> l.blocks().nesterov(a, out, b, rows(b, 3, n), 3, n)),
                writing("nesterov", (l, n, a, b, out) -> l.nesterov(a, out, b, 0.1, 0.5, 0.9, 3, 3 + n)),
                writing("clip", (l, n, a, b, out) -> l.clip(a, out, new double[SIZE], b, 3, n)),
                writing("addOuter", (l, n, a, b, out) -> {
                    double[][] c = rows(out, 2 * TILE, 2 * TILE);
                    l.tiles().addOuter(-1, a, b, Math.min(n, SIZE / TILE), c, TILE, TILE);
                    Arrays.setAll(out, k -> c[k / (2 * TILE) % (2 * TILE)][k % (2 * TILE)]);
                }),
                writing(
                        "solveTile",
                        (l, n, a, b, out) -> l.tiles().solveTile(out, TILE, rows(a, 2 * TILE, 2 * TILE), TILE, b)),
                writing(
                        "squaredLogits",
                        (l, n, a, b, out) -> l.pairs().squaredLogits(b, -2, rows(a, 3, n + 3), b, 3, 3 + n, out)),
                writing("convolve", (l, n, a, b, out) -> {
                    l.pairs().convolve(a, n, b, out);
                    Arrays.fill(out, n, SIZE, 0);
                }),
                writing("balance", (l, n, a, b, out) -> {
                    double[] own = Arrays.copyOf(out, 8 * (1 + n % 5));
                    l.blocks().balance(a, 8, 40, Arrays.copyOf(b, 8 * (n % 50)), a, 0.5, own);
                    System.arraycopy(own, 0, out, 0, own.length);
                }),
                writing(
                        "dotFour",
                        (l, n, a, b, out) -> System.arraycopy(l.tiles().dotFour(a, b, a, b, 3, 5, n, b), 0, out, 0, 4)),
                writing("addFour", (l, n, a, b, out) -> l.tiles().addFour(a, b, a, b, 3, 5, n, b, out)));
    }

    private static void scaleLines(Loops loops, int n, double[] a, double[] b, double[] out) {
        double[][] sums = rows(b, 2, SIZE / 4);
        double[] byColumn = Arrays.copyOf(Arrays.copyOf(a, n), n + TILE);
        loops.tiles().scaleLines(a, 3, b, 1, 7, b, 3, byColumn, n, out, sums[0], sums[1]);
        System.arraycopy(sums[0], 0, a, 0, SIZE / 4);
        System.arraycopy(sums[1], 0, b, 0, SIZE / 4);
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
        for (int n : new int[] {1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 65, 131, 1100}) {
            assertThat(Arrays.mismatch(
                            outcome(call, new Loops(new Tiers(true)), n),
                            outcome(call, new Loops(new Tiers(false)), n)))
                    .as(name + " of " + n)
                    .isEqualTo(-1);
        }
    }

    @Test
    void noLoopIsLeftOut() {
        assertThat(Stream.of(
                                Loops.class,
                                PairLoops.class,
                                TileLoops.class,
                                FloatLoops.class,
                                BlockLoops.class,
                                SliceLoops.class,
                                RunLoops.class)
                        .flatMap(type -> Arrays.stream(type.getDeclaredMethods()))
                        .filter(method -> method.getParameterCount() > 2 && Modifier.isPublic(method.getModifiers()))
                        .map(Method::getName)
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(
                        loops().map(arguments -> (String) arguments.get()[0])
                                .distinct()
                                .toList());
    }

    /**
     * Stands for a host that has used vectors of another width, and then needs one loop after another. It prints those
     * that never take over.
     */
    public static void main(String[] arguments) throws InterruptedException {
        double[] doubles = new double[2];
        float[] floats = new float[2];
        for (int k = 0; k < 1000; k++) {
            DoubleVector.zero(DoubleVector.SPECIES_64).intoArray(doubles, 0);
            FloatVector.zero(FloatVector.SPECIES_64).intoArray(floats, 0);
        }
        Tiers tiers = new Tiers();
        for (Loop loop : Loop.values()) {
            for (int naps = 0; !tiers.admits(loop, 1 << 30); naps++) {
                if (naps == 10_000) {
                    System.out.println(loop);
                    return;
                }
                Thread.sleep(5);
            }
        }
    }

    @Test
    void everyVectorLoopGetsCompiledAndTakesOver() throws Exception {
        assumeTrue(Simd.get().tiles().narrows(), "on x86 the JVM does not compile every loop of two lanes");
        List<String> command =
                new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), LoopByLoopTest.class.getName()));
        Process child = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(child.getInputStream()).isEmpty();
        assertThat(child.waitFor()).isZero();
    }
}
