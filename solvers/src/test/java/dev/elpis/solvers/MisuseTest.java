package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Matrix;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A host's slips end at once and are named, and no pass outlasts a stop. */
@Timeout(120)
class MisuseTest {
    @ParameterizedTest
    @CsvSource({"AUTO, 3, 10", "AUTO, 200, 10", "AUTO, 200, 5000", "BALANCING, 200, 10", "FGM, 200, 10"})
    void aNaNWrittenIntoTheCostsIsNamed(Method method, int zones, double alpha) {
        double[][] cost = Hosts.costs(zones);
        Transport problem = Hosts.withMargins(Transport.fromCosts(DenseArray.of(cost)), zones, 1)
                .alpha(alpha)
                .build();
        cost[1][2] = Double.NaN;
        TransportPlan plan =
                Elpis.solve(problem, Options.builder().method(method).build());
        assertThat(plan.status()).isEqualTo(Status.STALLED);
        assertThat(plan.reason()).startsWith("the cost from origin 1 to destination 2 has become NaN");
        assertThat(plan.passes()).isLessThan(10);
    }

    @Test
    void soIsOneInAMatrixThatIsReadInPlace() {
        double[] cells = new Random(1).doubles(3 * 5000).toArray();
        Problem problem = Problem.builder(Matrix.wrap(DenseArray.of(3, 5000, cells)))
                .equalTo(0.4, 0.5, 0.6)
                .build();
        cells[5000 + 77] = Double.NaN;
        assertThat(Elpis.solve(problem).reason()).startsWith("the entry in row 1 and column 77 has become NaN");
    }

    @Test
    void anOutputInTheCostsOwnMemoryIsRefusedAndLeftAsItWas() {
        ByteBuffer memory = ByteBuffer.allocateDirect(32);
        memory.asDoubleBuffer().put(new double[] {0, 1, 2, 0});
        Transport problem = Hosts.withMargins(Transport.fromCosts(DenseArray.ofDoubles(2, 2, memory)), 2, 1)
                .alpha(1)
                .build();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Elpis.solve(
                        problem,
                        Options.builder()
                                .output(DenseArray.ofDoubles(2, 2, memory.duplicate()))
                                .build()))
                .withMessageStartingWith("the output is the cost's own memory");
        assertThat(memory.getDouble(0)).isZero();
        Elpis.solve(
                        problem,
                        Options.builder()
                                .output(DenseArray.of(2, 2, new double[4]))
                                .build())
                .requireOptimal();
    }

    @Test
    void aDivergenceIgnoresTheOutput() {
        double[][] from = {{0}, {1}, {3}};
        double[][] to = {{0.5}, {2}};
        double[] a = {1, 1, 1};
        double[] b = {1, 1};
        assertThat(Divergence.of(
                                from,
                                to,
                                a,
                                b,
                                1,
                                Options.builder()
                                        .output(DenseArray.of(3, 2, new double[6]))
                                        .build())
                        .value())
                .isEqualTo(Divergence.of(from, to, a, b, 1, Options.defaults()).value());
    }

    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void aBufferInTheWrongByteOrderIsRefused(boolean floats, boolean whole) {
        ByteOrder foreign =
                ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
        Function<ByteOrder, DenseArray> writtenIn = order -> {
            ByteBuffer bytes = ByteBuffer.allocateDirect(8 * 400).order(order);
            new Random(1)
                    .doubles(400, 0, 50)
                    .map(cost -> whole ? Math.rint(cost) : cost)
                    .forEach(floats ? cost -> bytes.putFloat((float) cost) : bytes::putDouble);
            bytes.flip().order(foreign);
            return floats ? DenseArray.ofFloats(20, 20, bytes) : DenseArray.ofDoubles(20, 20, bytes);
        };
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Transport.fromCosts(writtenIn.apply(ByteOrder.nativeOrder())))
                .withMessageContaining("byte order");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Matrix.wrap(writtenIn.apply(ByteOrder.nativeOrder())))
                .withMessageContaining("byte order");
        Elpis.solve(Hosts.withMargins(Transport.fromCosts(writtenIn.apply(foreign)), 20, 1)
                        .alpha(0.1)
                        .build())
                .requireOptimal();
    }

    @ParameterizedTest
    @EnumSource(names = {"THEOREM1", "THEOREM2", "FGM", "RESTART"})
    void aMethodThatTakesNoToleranceSaysSo(Method method) {
        Problem die = Instance.die().equalTo(4.5).build();
        Options.Builder options = Options.builder().method(method);
        assertThat(Elpis.solve(die, options.build()).reason()).doesNotContain("tolerance");
        assertThat(Elpis.solve(die, options.tolerance(1e-9).build()).reason()).contains("ignores the tolerance");
    }

    private static Transport.Builder clouds(int points) {
        Random random = new Random(1);
        double[][] cloud =
                Stream.generate(() -> random.doubles(5).toArray()).limit(points).toArray(double[][]::new);
        return Hosts.withMargins(Transport.fromPoints(cloud, cloud, Transport.Metric.CITYBLOCK), points, 1)
                .alpha(3);
    }

    /** One pass over these 9·10¹⁰ pairs would outlast the test. */
    @ParameterizedTest
    @EnumSource(names = {"AUTO", "FGM"})
    void aStopEndsEvenTheFirstPass(Method method) {
        TransportPlan plan = Elpis.solve(
                clouds(300_000).build(),
                Options.builder()
                        .method(method)
                        .timeLimit(Duration.ofMillis(200))
                        .build());
        assertThat(plan.status()).isEqualTo(Status.TIME_LIMIT);
        assertThat(plan.total()).isZero();
        assertThat(plan.objective()).isNaN();
    }

    @Test
    void aPassThatIsBrokenOffLeavesThePlanOfTheOneBefore() {
        AtomicBoolean stop = new AtomicBoolean();
        Thread caller = Thread.currentThread();
        Options options = Options.builder()
                .threads(1)
                .memory(1 << 24)
                .listener(now -> stop.set(now.iterations() > 0))
                .stopWhen(() -> {
                    assertThat(Thread.currentThread()).isSameAs(caller);
                    return stop.get();
                })
                .build();
        TransportPlan plan = Elpis.solve(clouds(20_000).build(), options);
        assertThat(plan.status()).isEqualTo(Status.CANCELLED);
        assertThat(plan.alpha()).isEqualTo(3);
        assertThat(Arrays.stream(plan.tripsFrom(0)).sum())
                .isCloseTo(new Random(1).doubles(1, 1, 2).sum(), within(1e-6));
        assertThat(plan.residual()).isBetween(0.0, 100.0);
    }
}
