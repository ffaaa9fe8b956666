package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.Team;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Limits, listeners, threads and allocation. */
@Timeout(120)
class RunTest {
    private static final Instance HARD = Instance.random(Instance.Entries.SPARSE_POSITIVE, 120, 2500, 0.98, 1);
    private static final Problem PROBLEM = HARD.builder().build();

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "RESTART"})
    void limitsAndInterruptsKeepTheBestPoint(Method method) {
        List<Double> residuals = new ArrayList<>();
        Solution capped = Elpis.solve(
                PROBLEM,
                Options.builder()
                        .method(method)
                        .maxIterations(3)
                        .listener(progress -> residuals.add(progress.residual()))
                        .build());
        assertThat(capped.status()).isEqualTo(Status.ITERATION_LIMIT);
        assertThat(capped.iterations()).isEqualTo(3);
        assertThat(residuals).hasSize(4);
        assertThat(residuals.get(0))
                .isCloseTo(
                        Instance.distance(Instance.times(HARD.a(), HARD.gibbs(new double[120])), HARD.b()),
                        within(1e-12));
        assertThat(capped.residual())
                .isLessThan(residuals.get(0))
                .isCloseTo(Instance.distance(Instance.times(HARD.a(), capped.x()), HARD.b()), within(1e-12));
        assertThat(Elpis.solve(
                                PROBLEM,
                                Options.builder()
                                        .method(method)
                                        .timeLimit(Duration.ZERO)
                                        .build())
                        .status())
                .isEqualTo(Status.TIME_LIMIT);
        Solution cancelled = Elpis.solve(
                PROBLEM,
                Options.builder()
                        .method(method)
                        .listener(progress -> {
                            if (progress.iterations() == 3) {
                                Thread.currentThread().interrupt();
                            }
                        })
                        .build());
        assertThat(Thread.interrupted()).isTrue();
        assertThat(cancelled.status()).isEqualTo(Status.CANCELLED);
        assertThat(cancelled.x()).isEqualTo(capped.x());
    }

    @Test
    void solvesAtOnceOnAnyTeamGiveTheSameBits() {
        Problem large = Instance.random(Instance.Entries.SPARSE_POSITIVE, 420, 1500, 0.9, 2)
                .builder()
                .build();
        for (Problem problem : List.of(PROBLEM, large)) {
            Solution alone = Elpis.solve(problem, Options.builder().threads(1).build());
            assertThat(alone.status()).isEqualTo(Status.OPTIMAL);
            try (Team shared = Team.of(3)) {
                Stream.of(
                                Options.builder().threads(2),
                                Options.builder().threads(40),
                                Options.builder().team(shared),
                                Options.builder().team(shared))
                        .map(options -> CompletableFuture.supplyAsync(
                                () -> Elpis.solve(problem, options.build()), task -> new Thread(task).start()))
                        .toList()
                        .forEach(solution -> assertThat(solution.join().x()).isEqualTo(alone.x()));
            }
        }
    }

    @Test
    void aSolutionCannotBeChanged() {
        Solution solution = Elpis.solve(Instance.die().equalTo(4).build());
        solution.x()[0] = 9;
        solution.duals()[0] = 9;
        assertThat(solution.x(0)).isLessThan(1);
        assertThat(solution.duals()[0]).isLessThan(1);
    }

    @ParameterizedTest
    @CsvSource({
        "AUTO, plain",
        "AUTO, ranges",
        "AUTO, bounded",
        "RESTART, plain",
        "FGM, ranges",
        "AUTO, transport",
        "BALANCING, transport"
    })
    void warmIterationsAllocateNothingOnAnyThread(Method method, String kind) {
        double[] above = Arrays.stream(HARD.b()).map(value -> value * 1.01).toArray();
        Problem problem = switch (kind) {
            case "ranges" -> HARD.builder().between(HARD.b(), above).build();
            case "bounded" ->
                HARD.builder()
                        .bounds(
                                new double[2500],
                                DoubleStream.generate(() -> 0.9).limit(2500).toArray())
                        .build();
            default -> PROBLEM;
        };
        Transport transport = TransportTest.random(200, 200, 1).alpha(500).build();
        ThreadMXBean bean = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        try (Team team = Team.of(2)) {
            Softmax.logSumExp(new double[1 << 20], team);
            long[] ids = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread ->
                            thread == Thread.currentThread() || thread.getName().startsWith("elpis-worker"))
                    .mapToLong(Thread::getId)
                    .toArray();
            long[] bytes = new long[64];
            Options options = Options.builder()
                    .method(method)
                    .eps(1e-13)
                    .maxIterations(40)
                    .team(team)
                    .listener(progress -> {
                        bytes[(int) progress.iterations()] = 0;
                        for (long count : bean.getThreadAllocatedBytes(ids)) {
                            bytes[(int) progress.iterations()] += Math.max(0, count);
                        }
                    })
                    .build();
            long allocating = 99;
            // One iteration may make the room for Newton's method, and in transport one starts the second stage in α.
            int setUps = method == Method.AUTO && kind.equals("transport") ? 2 : 1;
            for (int round = 0; round < 400 && allocating > setUps; round++) {
                int last = (int)
                        (kind.equals("transport") ? Elpis.solve(transport, options) : Elpis.solve(problem, options))
                                .iterations();
                long[] first = bean.getThreadAllocatedBytes(ids);
                long asking = Arrays.stream(bean.getThreadAllocatedBytes(ids)).sum()
                        - Arrays.stream(first).sum();
                assertThat(last).isGreaterThan(15);
                allocating = IntStream.range(0, last)
                        .filter(k -> bytes[k + 1] - bytes[k] > asking)
                        .count();
            }
            assertThat(allocating).isLessThanOrEqualTo(setUps);
        }
    }
}
