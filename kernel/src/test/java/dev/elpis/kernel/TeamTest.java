package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.elpis.kernel.internal.util.Workers;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(120)
class TeamTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private static long[] ids() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread ->
                        thread == Thread.currentThread() || thread.getName().startsWith("elpis-worker"))
                .mapToLong(Thread::getId)
                .toArray();
    }

    @ParameterizedTest
    @EnumSource(names = {"UNEVEN", "FULL", "MIXED"})
    void aWarmIterationAllocatesNothingOnAnyThread(Dense.Kind kind) {
        Dense a = Dense.random(kind, 40_000, 1);
        double[] logits = Dense.gaussians(40_000, 2);
        double[] weights = new double[40_000];
        double[] gradient = new double[a.rows()];
        double[] lambda = new double[a.rows()];
        double[] u = new double[a.rows()];
        CsrMatrix csr = CsrMatrix.wrap(40_000, a.rows(), a.starts(), a.index(), a.values());
        try (Team team = Team.of(2)) {
            DualOracle oracle = DualOracle.of(a.matrix(), logits, team);
            oracle.evaluate(u, gradient);
            long[] ids = ids();
            long allocated = -1;
            for (int round = 0; round < 500 && allocated != 0; round++) {
                allocated = -allocatedBy(ids);
                for (int k = 0; k < 50; k++) {
                    oracle.evaluate(u, gradient);
                    Nesterov.step(lambda, u, gradient, 1e6, 1, 0.5, team);
                    csr.multiply(u, weights, team);
                    csr.multiplyTranspose(weights, gradient, team);
                    Softmax.softmax(logits, weights, team);
                }
                allocated += allocatedBy(ids);
                // Asking allocates too, and the same amount each time.
                allocated += allocatedBy(ids) - allocatedBy(ids);
            }
            assertThat(ids.length).isGreaterThan(1);
            assertThat(allocated).isZero();
        }
    }

    private static long allocatedBy(long[] ids) {
        long sum = 0;
        for (long bytes : THREADS.getThreadAllocatedBytes(ids)) {
            sum += Math.max(0, bytes);
        }
        return sum;
    }

    @Test
    void runsEveryPartOnceAlsoForCallersAtTheSameTime() {
        try (Workers team = new Workers(32)) {
            IntStream.range(0, 4)
                    .mapToObj(caller -> CompletableFuture.runAsync(
                            () -> {
                                for (int round = 0; round < 3000; round++) {
                                    int[] runs = new int[1 + round % 9];
                                    team.run(runs.length, (part, worker) -> runs[part]++);
                                    assertThat(runs).containsOnly(1);
                                }
                            },
                            task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
    }

    @Test
    void aWorkersExceptionReachesTheCallerAndTheTeamLivesOn() throws Exception {
        CountDownLatch thrown = new CountDownLatch(1);
        AtomicReference<Thread> helper = new AtomicReference<>();
        Workers team = new Workers(2);
        assertThatThrownBy(() -> team.run(2, (part, worker) -> {
                    if (worker != 0) {
                        helper.set(Thread.currentThread());
                        thrown.countDown();
                        throw new ArithmeticException("from the worker");
                    }
                    while (thrown.getCount() > 0) {
                        Thread.yield();
                    }
                }))
                .isInstanceOf(ArithmeticException.class);
        AtomicInteger parts = new AtomicInteger();
        team.run(10, (part, worker) -> parts.incrementAndGet());
        assertThat(parts).hasValue(10);
        // An idle worker sleeps rather than spins.
        while (helper.get().getState() != Thread.State.WAITING) {
            Thread.sleep(1);
        }
        team.close();
        helper.get().join();
        assertThatThrownBy(() -> team.run(2, (part, worker) -> {})).hasMessageContaining("closed");
    }
}
