package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.elpis.kernel.Backend;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.internal.util.Budget;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The budget of a solve, and solves that share a small heap. */
@Timeout(120)
class MemoryTest {
    private static final Options ALONE = Options.builder().threads(1).build();

    private static volatile Object garbage;

    @ParameterizedTest
    @CsvSource({
        "512m, garbageRefusesNothing",
        "150m, aWorkspacesOwnKernelChangesNoBit",
        "64m, solvesTakeTurnsWithTheirFactors",
        "128m, tablesWaitForEachOther",
        "40m, aBatchShrinksToFit",
        "96m, aBatchShrinksToFit",
        "32m, aFullHeapOnlyDelaysTheVectorLoops",
        "96m, mixedCallsEndRightOrNameACause"
    })
    void inASmallHeap(String heap, String host) throws Exception {
        Hosts.inHeap(heap, MemoryTest.class, host);
    }

    static void garbageRefusesNothing() {
        Transport problem = Hosts.withMargins(Transport.builder(Hosts.costs(2000)), 2000, 1)
                .powerDeterrence()
                .alpha(2)
                .build();
        garbage = new byte[4400][100_000];
        garbage = null;
        double[] first = Elpis.solve(problem).requireOptimal().duals();
        System.gc();
        assertThat(Elpis.solve(problem).duals()).isEqualTo(first);
    }

    static void aWorkspacesOwnKernelChangesNoBit() {
        Transport problem = Hosts.plans(3000).apply(1);
        double[] first = Elpis.solve(problem).requireOptimal().duals();
        Workspace workspace = new Workspace();
        for (int round = 0; round < 4; round++) {
            try (Workspace.Scope scope = workspace.enter()) {
                assertThat(Elpis.solve(problem).duals()).isEqualTo(first);
            }
        }
    }

    static void solvesTakeTurnsWithTheirFactors() throws Exception {
        Problem problem = Hosts.needsAFactor(1500);
        assertThat(Hosts.together(8, k -> Elpis.solve(problem, ALONE).status())).containsOnly(Status.OPTIMAL);
    }

    static void tablesWaitForEachOther() throws Exception {
        Transport problem = Hosts.withMargins(Transport.builder(Hosts.costs(1500)), 1500, 1)
                .powerDeterrence()
                .alpha(2)
                .build();
        assertThat(Hosts.together(8, k -> Elpis.solve(problem, ALONE).status())).containsOnly(Status.OPTIMAL);
    }

    static void aBatchShrinksToFit() {
        Matrix matrix = Hosts.sparse(60, 300_000, 3);
        List<Status> statuses = new ArrayList<>();
        Elpis.solve(
                Batch.ofProblems(40, k -> Hosts.onMatrix(matrix, 0.5, k)),
                Options.defaults(),
                (solution, k) -> statuses.add(solution.status()));
        assertThat(statuses).hasSize(40).containsOnly(Status.OPTIMAL);
    }

    static void aFullHeapOnlyDelaysTheVectorLoops() {
        double[] logits = new double[1 << 16];
        while (Backend.vectorLoopsInUse() < Math.min(2, Backend.vectorLoops())) {
            Softmax.logSumExp(logits);
        }
        Runnable warmUp = Backend::warmUp;
        LockSupport.parkNanos(1_500_000_000);
        for (int size = 1 << 16; size > 0; size /= 4) {
            try {
                while (true) {
                    Object[] link = new Object[size];
                    link[0] = garbage;
                    garbage = link;
                }
            } catch (OutOfMemoryError full) {
                continue;
            }
        }
        try {
            warmUp.run();
        } catch (OutOfMemoryError full) {
            garbage = null;
        }
        garbage = null;
        warmUp.run();
        assertThat(Backend.vectorLoopsInUse()).isEqualTo(Backend.vectorLoops());
    }

    /** Each call is a single solve or a batch, which a stop or a callback may end. */
    static void mixedCallsEndRightOrNameACause() throws Exception {
        int kinds = 6;
        Matrix matrix = Hosts.sparse(60, 60_000, 5);
        Problem hard = Hosts.needsAFactor(600);
        Transport.Builder power =
                Transport.builder(Hosts.costs(700)).powerDeterrence().alpha(2);
        List<IntFunction<Transport>> plans = List.of(
                Hosts.plans(30),
                Hosts.plans(400),
                Hosts.plans(1100),
                k -> Hosts.withMargins(power, 700, k).build());
        List<IntFunction<Problem>> problems = List.of(k -> Hosts.onMatrix(matrix, 0.5, k), k -> hard);
        BiFunction<Integer, Options, Result> single = (id, options) -> id / kinds < plans.size()
                ? Elpis.solve(plans.get(id / kinds).apply(id % kinds), options)
                : Elpis.solve(problems.get(id / kinds - plans.size()).apply(id % kinds), options);
        double[] right = IntStream.range(0, 6 * kinds)
                .mapToDouble(id -> single.apply(id, ALONE).requireOptimal().objective())
                .toArray();
        List<Integer> optimal = Hosts.together(8, thread -> {
            Random random = new Random(thread);
            AtomicInteger solved = new AtomicInteger();
            for (int call = 0; call < 14; call++) {
                int family = random.nextInt(6);
                int fate = random.nextInt(6);
                int last = random.nextInt(kinds);
                AtomicInteger asked = new AtomicInteger(fate == 0 ? random.nextInt(30) : Integer.MAX_VALUE);
                Options options = Options.builder()
                        .threads(1 + random.nextInt(2))
                        .stopWhen(() -> asked.decrementAndGet() < 0)
                        .build();
                AtomicInteger delivered = new AtomicInteger();
                ObjIntConsumer<Result> check = (result, k) -> {
                    if (fate == 1 && k == last) {
                        throw Hosts.<RuntimeException>sneak(new IOException("the host's own"));
                    }
                    assertThat(result.status())
                            .as(result.reason())
                            .isIn(Status.OPTIMAL, fate == 0 ? Status.CANCELLED : Status.OPTIMAL);
                    if (result.status() == Status.OPTIMAL) {
                        assertThat(result.objective()).isCloseTo(right[family * kinds + k], withinPercentage(1e-4));
                        solved.incrementAndGet();
                    }
                    delivered.incrementAndGet();
                };
                IntUnaryOperator made = k -> {
                    if (fate == 2 && k == last) {
                        throw Hosts.<RuntimeException>sneak(new IOException("the host's own"));
                    }
                    return k;
                };
                boolean batch = random.nextBoolean();
                Throwable thrown = catchThrowable(() -> {
                    if (!batch) {
                        check.accept(single.apply(family * kinds + made.applyAsInt(last), options), last);
                    } else if (family < plans.size()) {
                        Elpis.solve(
                                Batch.ofTransports(kinds, k -> plans.get(family).apply(made.applyAsInt(k))),
                                options,
                                check::accept);
                    } else {
                        Elpis.solve(
                                Batch.ofProblems(
                                        kinds,
                                        k -> problems.get(family - plans.size()).apply(made.applyAsInt(k))),
                                options,
                                check::accept);
                    }
                });
                if (fate == 1 || fate == 2) {
                    assertThat(thrown).isInstanceOf(IOException.class).hasMessage("the host's own");
                } else {
                    assertThat(thrown).isNull();
                    assertThat(delivered).hasValue(batch ? kinds : 1);
                }
            }
            return solved.get();
        });
        assertThat(optimal).allMatch(count -> count > 0);
    }

    @Test
    void theReasonNamesWhatMemoryWithheld() {
        Options.Builder tight = Options.builder().memory(1 << 20);
        assertThat(Elpis.solve(Hosts.plans(1024).apply(1), tight.build())
                        .requireOptimal()
                        .reason())
                .endsWith(
                        "did without the stored kernel matrix, which wanted 4.0 MiB of memory from a budget of 1.0 MiB");
        assertThat(Elpis.solve(Hosts.needsAFactor(1500), tight.maxIterations(40).build())
                        .reason())
                .containsPattern(
                        "limit on iterations.*without a factor of the Hessian, which wanted [0-9.]+ MiB of memory");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Elpis.solve(
                        Hosts.withMargins(Transport.builder(Hosts.costs(512)), 512, 1)
                                .powerDeterrence()
                                .alpha(2)
                                .build(),
                        tight.build()))
                .withMessageContaining("the budget of 1.0 MiB has no room")
                .withMessageContaining("2.0 MiB");
        assertThatIllegalArgumentException().isThrownBy(() -> tight.memory(0));
    }

    @Test
    void aSolveTriesItsFactorAgainWhenAnotherHasEnded() {
        Problem problem = Hosts.needsAFactor(1500);
        Solution free = Elpis.solve(problem, ALONE).requireOptimal();
        Budget other = new Budget(Double.NaN);
        assertThat(other.claim("all", other.limit() - 2e6)).isTrue();
        try {
            Solution held = Elpis.solve(
                    problem,
                    ALONE.toBuilder()
                            .listener(now -> {
                                if (now.passes() > 3 * free.passes()) {
                                    other.close();
                                }
                            })
                            .build());
            assertThat(held.requireOptimal().reason()).doesNotContain("a factor");
            assertThat(held.passes()).isBetween(3 * free.passes(), 10 * free.passes());
        } finally {
            other.close();
        }
    }
}
