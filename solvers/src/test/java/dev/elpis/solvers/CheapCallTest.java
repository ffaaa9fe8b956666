package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Spares;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The caller's memory, workspaces and the steps of easy problems. */
class CheapCallTest {
    private static Transport transport(DenseArray cost, long seed) {
        double[] trips = new Random(seed).doubles(cost.rows(), 1, 2).toArray();
        return Transport.fromCosts(cost)
                .origins(trips)
                .destinations(trips)
                .alpha(8)
                .build();
    }

    private static double[] cells(TransportPlan plan, int zones) {
        return IntStream.range(0, zones)
                .mapToObj(plan::tripsFrom)
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    @Test
    void aMappedFileOfFloatsGivesThePlanOfTheSameRows(@TempDir Path folder) throws IOException {
        int n = 37;
        double[][] rows = Stream.generate(new Random(1)::nextLong)
                .limit(n)
                .map(seed ->
                        new Random(seed).doubles(n).map(cost -> (float) cost).toArray())
                .toArray(double[][]::new);
        ByteBuffer bytes = ByteBuffer.allocate(4 * n * n).order(ByteOrder.LITTLE_ENDIAN);
        Arrays.stream(rows).flatMapToDouble(Arrays::stream).forEach(cost -> bytes.putFloat((float) cost));
        double[] written = new double[n * n];
        try (FileChannel file = FileChannel.open(Files.write(folder.resolve("cost"), bytes.array()))) {
            DenseArray mapped = DenseArray.ofFloats(
                    n, n, file.map(FileChannel.MapMode.READ_ONLY, 0, 4L * n * n).order(ByteOrder.LITTLE_ENDIAN));
            Transport problem = transport(mapped, 1);
            Elpis.solve(
                            problem,
                            Options.builder()
                                    .output(DenseArray.of(n, n, written))
                                    .build())
                    .requireOptimal();
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Elpis.solve(
                            problem, Options.builder().output(mapped).build()))
                    .withMessageContaining("read-only");
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Elpis.solve(
                            problem,
                            Options.builder().output(mapped.slice(0, 2)).build()))
                    .withMessage("the output is 2 by 37, but the answer is 37 by 37");
        }
        assertThat(written).containsExactly(cells(Elpis.solve(transport(DenseArray.of(rows), 1)), n), within(1e-8));
    }

    @Property(tries = 20, seed = "1")
    void aFewRowsTakeAFewPassesInPlaceAndMeetTheirTargets(
            @ForAll @IntRange(min = 1, max = 24) int rows, @ForAll @IntRange(min = 400, max = 9000) int columns) {
        Random random = new Random(columns);
        double[] cells = DoubleStream.generate(random::nextGaussian)
                .limit(rows * columns)
                .toArray();
        double[] b = random.doubles(rows, -0.1, 0.1).toArray();
        DenseArray table = DenseArray.of(rows, columns, cells);
        Solution inPlace = Elpis.solve(
                        Problem.builder(Matrix.wrap(table)).equalTo(b).build())
                .requireOptimal();
        assertThat(inPlace.x())
                .isEqualTo(Elpis.solve(
                                Problem.builder(Matrix.copyOf(table)).equalTo(b).build())
                        .x());
        assertThat(inPlace.passes()).isLessThanOrEqualTo(10);
        for (int i = 0; i < rows; i++) {
            int first = i * columns;
            assertThat(IntStream.range(0, columns)
                            .mapToDouble(j -> cells[first + j] * inPlace.x(j))
                            .sum())
                    .isCloseTo(b[i], within(1e-8));
        }
    }

    @Property(tries = 10, seed = "1")
    void aWorkspaceChangesNoBitWhateverItHeldBefore(@ForAll long seed) {
        Workspace workspace = new Workspace();
        Random random = new Random(seed);
        for (int zones : new int[] {5, 30, 30, 201, 201, 5}) {
            DenseArray cost = DenseArray.of(
                    zones,
                    zones,
                    random.doubles(zones * zones, 0, random.nextBoolean() ? 1 : 40)
                            .toArray());
            double[] trips =
                    random.doubles(zones).map(own -> own < 0.2 ? 0 : own).toArray();
            trips[0] = 1;
            Supplier<TransportPlan> solve = () -> Elpis.solve(Transport.fromCosts(cost)
                    .origins(trips)
                    .destinations(trips)
                    .alpha(8)
                    .build());
            double[] expected = cells(solve.get(), zones);
            try (Workspace.Scope scope = workspace.enter()) {
                assertThat(cells(solve.get(), zones)).isEqualTo(expected);
            }
        }
    }

    @Test
    void whatOutlivesAScopeIsStillRightOrThrows() {
        Workspace workspace = new Workspace();
        DenseArray cost = DenseArray.of(20, 20, new Random(1).doubles(400).toArray());
        Matrix pips = Matrix.fromRows(new double[] {1, 2, 3, 4, 5, 6});
        Workspace.Scope scope = workspace.enter();
        Transport problem = transport(cost, 1);
        TransportPlan plan = Elpis.solve(problem);

        Solution die = Elpis.solve(Problem.builder(pips).equalTo(4.5).build());
        double[] expected = cells(plan, 20);
        assertThatThrownBy(workspace::enter).hasMessageContaining("in use");
        scope.close();
        try (Workspace.Scope next = workspace.enter()) {
            Elpis.solve(transport(cost, 2));
            Elpis.solve(Problem.builder(Matrix.fromRows(new double[] {-9, 0, 0.5, 1, 2, 3}))
                    .equalTo(0)
                    .build());
        }
        assertThatThrownBy(die::x).isInstanceOf(IllegalStateException.class).hasMessageContaining("workspace");
        assertThat(cells(plan, 20)).isEqualTo(expected);
        assertThat(cells(Elpis.solve(problem), 20)).isEqualTo(expected);
        assertThat(Elpis.solve(Problem.builder(pips).equalTo(4.5).build()).x(5)).isCloseTo(0.347494, within(1e-6));
    }

    @Test
    void aBuilderThatIsCopiedOnAnotherThreadKeepsItsMargins() throws Exception {
        Workspace workspace = new Workspace();
        DenseArray cost = DenseArray.of(2, 2, new double[] {0, 1, 1, 0});
        Transport.Builder copy;
        try (Workspace.Scope scope = workspace.enter()) {
            copy = CompletableFuture.supplyAsync(Transport.fromCosts(cost)
                            .origins(10, 20)
                            .destinations(15, 15)
                            .alpha(1)::copy)
                    .get();
        }
        try (Workspace.Scope scope = workspace.enter()) {
            Elpis.solve(Transport.fromCosts(cost)
                    .origins(58, 2)
                    .destinations(1, 59)
                    .alpha(1)
                    .build());
        }
        assertThat(Arrays.stream(Elpis.solve(copy.build()).tripsFrom(0)).sum()).isCloseTo(10, within(1e-7));
    }

    @Test
    void scopesCloseInAnyOrder() {
        Workspace first = new Workspace();
        Workspace second = new Workspace();
        Workspace.Scope outer = first.enter();
        Workspace.Scope inner = second.enter();
        outer.close();
        inner.close();
        Solution outside = Elpis.solve(Instance.die().equalTo(4.5).build());
        try (Workspace.Scope again = first.enter()) {
            Solution inside = Elpis.solve(Instance.die().equalTo(4.5).build());
            outer.close();
            assertThat(inside.x()).isEqualTo(outside.x());
        }
        second.enter().close();
        assertThat(Workspace.current()).isSameAs(Spares.NONE);
    }

    private static long allocatedByALoop(Runnable solve) {
        com.sun.management.ThreadMXBean bean = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        Workspace workspace = new Workspace();
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 3; round++) {
            long before = bean.getCurrentThreadAllocatedBytes();
            try (Workspace.Scope scope = workspace.enter()) {
                solve.run();
            }
            least = Math.min(least, bean.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }

    @ParameterizedTest
    @ValueSource(ints = {300, 2000})
    void aLoopOfPlansAllocatesOnlyVectorsOverTheZones(int n) {
        DenseArray cost =
                DenseArray.of(n, n, new Random(1).doubles((long) n * n).toArray());
        Options options = Options.builder()
                .team(Team.single())
                .output(DenseArray.of(n, n, new double[n * n]))
                .build();
        assertThat(allocatedByALoop(
                        () -> Elpis.solve(transport(cost, 2), options).requireOptimal()))
                .isLessThan(1300L * n);
    }

    @Test
    void aLoopOfGeneralProblemsAllocatesNoVectorOverTheColumns() {
        int n = 400_000;
        Matrix matrix = Matrix.copyOf(
                DenseArray.of(5, n, new Random(1).doubles(5L * n, -1, 1).toArray()));
        Options options = Options.builder().team(Team.single()).build();
        assertThat(allocatedByALoop(() -> Elpis.solve(
                                Problem.builder(matrix).equalTo(0.1, 0, 0, 0, 0).build(), options)
                        .requireOptimal()))
                .isLessThan(n);
    }

    /** The sums are checked against a plain loop over the plan. */
    @Property(tries = 40, seed = "1")
    void costsInFloatsMeetAnyTolerance(
            @ForAll @IntRange(min = 12, max = 150) int n,
            @ForAll @IntRange(min = 2, max = 10) int digits,
            @ForAll @IntRange(min = 0, max = 400) int alpha) {
        Random random = new Random(n);
        float[] cost = new float[n * n];
        IntStream.range(0, n * n).forEach(k -> cost[k] = random.nextFloat() - 0.3f);
        double[] margins = random.doubles(n, 0.1, 1).toArray();
        margins[n / 2] = 0;
        double tolerance = Math.pow(10, -digits);
        TransportPlan plan = Elpis.solve(
                        Transport.fromCosts(DenseArray.of(n, n, cost))
                                .origins(margins)
                                .destinations(margins)
                                .alpha(alpha)
                                .build(),
                        Options.builder().tolerance(tolerance).build())
                .requireOptimal();
        double[] potentials = plan.potentials();
        double[] sums = new double[2 * n];
        for (int k = 0; k < n * n; k++) {
            double trips = Math.exp(potentials[k / n] + potentials[n + k % n] - (double) alpha * cost[k]);
            sums[k / n] += trips;
            sums[n + k % n] += trips;
        }
        IntStream.range(0, 2 * n)
                .forEach(zone -> assertThat(sums[zone]).isCloseTo(margins[zone % n], within(tolerance * n)));
    }

    /** A slow gain on the smallest margins looks like a clash of rounded targets. */
    @Property(tries = 300, seed = "1")
    void marginsOverTwentyOrdersOfMagnitudeAreMet(
            @ForAll @IntRange(min = 9, max = 30) int n,
            @ForAll @IntRange(min = 60, max = 400) int alpha,
            @ForAll boolean complete) {
        Random random = new Random(n);
        double[] cost = random.doubles(n * n).toArray();
        double[] margins = random.doubles(n, -46, 0).map(Math::exp).toArray();
        double[] reversed =
                IntStream.range(0, n).mapToDouble(j -> margins[n - 1 - j]).toArray();
        cost[1] = complete ? cost[1] : Double.POSITIVE_INFINITY;
        assertThat(Elpis.solve(Transport.fromCosts(DenseArray.of(n, n, cost))
                                .origins(margins)
                                .destinations(reversed)
                                .alpha(alpha)
                                .build())
                        .reason())
                .isEqualTo("the certificate holds");
    }
}
