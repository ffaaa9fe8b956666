package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A batch delivers every member or throws. Plans of 400 zones advance together, and those of 30 do not. */
@Timeout(120)
class BatchLimitsTest {
    @ParameterizedTest
    @CsvSource({"400, 1", "400, 2", "30, 1", "30, 2"})
    void whateverACallbackThrowsIsThrownInItsTurn(int zones, int threads) {
        IntFunction<Transport> plans = Hosts.plans(zones);
        Options options = Options.builder().threads(threads).build();
        for (Throwable own : List.of(new IOException("checked"), new StackOverflowError(), new Throwable())) {
            List<Integer> seen = new ArrayList<>();
            Batch<TransportPlan> failing = Batch.ofTransports(50, k -> {
                if (k == 20) {
                    throw Hosts.<RuntimeException>sneak(own);
                }
                return plans.apply(k);
            });
            assertThatThrownBy(() -> Elpis.solve(failing, options, (plan, k) -> seen.add(k)))
                    .isSameAs(own);
            assertThat(seen).hasSize(20);
            Batch<TransportPlan> endless = Batch.ofTransports(1 << 30, plans);
            assertThatThrownBy(() -> Elpis.solve(endless, options, (plan, k) -> Hosts.<RuntimeException>sneak(own)))
                    .isSameAs(own);
            AtomicInteger asked = new AtomicInteger();
            Options throwing = options.toBuilder()
                    .stopWhen(() -> {
                        if (asked.incrementAndGet() > 40) {
                            throw Hosts.<RuntimeException>sneak(own);
                        }
                        return false;
                    })
                    .build();
            assertThatThrownBy(() -> Elpis.solve(endless, throwing, (plan, k) -> {}))
                    .isSameAs(own);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {30, 400})
    void afterAStopNoMemberIsMadeUntilItsArraysAreAskedFor(int zones) {
        IntFunction<Transport> plans = Hosts.plans(zones);
        AtomicInteger made = new AtomicInteger();
        List<TransportPlan> results = new ArrayList<>();
        Elpis.solve(
                Batch.ofTransports(10_000, k -> {
                    made.incrementAndGet();
                    return plans.apply(k);
                }),
                Options.builder().threads(1).stopWhen(() -> made.get() >= 40).build(),
                (plan, k) -> results.add(plan));
        assertThat(results).hasSize(10_000);
        assertThat(made.get()).isLessThan(80);
        TransportPlan last = results.get(9999);
        assertThat(last.status()).isEqualTo(Status.CANCELLED);
        assertThat(last.meanCost()).isNaN();
        assertThat(last.duals()).hasSize(2 * zones);
        assertThat(Arrays.stream(last.tripsFrom(0)).sum())
                .isCloseTo(new Random(9999).doubles(1, 1, 2).sum(), within(1e-6));
    }

    @Test
    void theTimeLimitLeavesSolutionsAndReplicatesUnstarted() {
        Options none = Options.builder().timeLimit(Duration.ZERO).build();
        List<Result> results = new ArrayList<>();
        Elpis.solve(Batch.ofProblems(3, k -> Instance.die().equalTo(4).build()), none, (solution, k) -> {
            results.add(solution);
            assertThat(solution.x(0)).isCloseTo(1 / 6.0, within(1e-12));
        });
        Calibration.Builder sample = Calibration.builder(2).numeric("one", 1, 1).control(Control.total("one", "", 4));
        Elpis.solve(CalibrationBatch.builder(sample).replicate("r", 1, 3).build(), none, part -> {
            results.add(part.weights().orElseThrow());
            assertThat(part.weights().orElseThrow().weights()).hasSize(2);
            assertThat(part.calibration()).isPresent();
        });
        assertThat(results).hasSize(5).allMatch(result -> result.status() == Status.TIME_LIMIT && result.passes() == 0);
    }

    @ParameterizedTest
    @CsvSource({"400, 1", "400, 2", "30, 1", "30, 2"})
    void noMoreCallbacksRunAtOnceThanThereAreThreads(int zones, int threads) {
        IntFunction<Transport> plans = Hosts.plans(zones);
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        Runnable callback = () -> {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            LockSupport.parkNanos(300_000);
            running.decrementAndGet();
        };
        Elpis.solve(
                Batch.ofTransports(40, k -> {
                    callback.run();
                    return plans.apply(k);
                }),
                Options.builder()
                        .threads(threads)
                        .stopWhen(() -> {
                            callback.run();
                            return false;
                        })
                        .build(),
                (plan, k) -> callback.run());
        assertThat(most.get()).isBetween(1, threads);
    }
}
