package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.CsrMatrix;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The conveniences for a program that embeds the solver. */
@Timeout(60)
class HostApiTest {
    @Test
    void aProblemOnCompressedRowsIsSolvedWithTheValuesThatTheyHaveThen() {
        double[] pips = {0, 1};
        Problem coin = Problem.builder(CsrMatrix.wrap(1, 2, new int[] {0, 2}, new int[] {0, 1}, pips))
                .equalTo(0.25)
                .build();
        assertThat(Elpis.solve(coin).requireOptimal().x(1)).isCloseTo(0.25, within(1e-8));
        pips[1] = 2;
        assertThat(Elpis.solve(coin).requireOptimal().x(1)).isCloseTo(0.125, within(1e-8));
        pips[1] = Double.NaN;
        assertThatThrownBy(() -> Elpis.solve(coin))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("row 0, column 1");
    }

    private static final Problem HARD = Instance.random(Instance.Entries.SPARSE_POSITIVE, 60, 900, 0.98, 1)
            .builder()
            .build();
    private static final Problem DIE = Instance.die().equalTo(4.5).build();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aListenerOrAnotherThreadStopsASolveWithoutAnInterrupt(boolean otherThread) {
        AtomicBoolean stop = new AtomicBoolean();
        Options options = Options.builder()
                .stopWhen(stop::get)
                .listener(progress -> {
                    if (progress.iterations() == 3) {
                        CompletableFuture.runAsync(
                                        () -> stop.set(true),
                                        task -> (otherThread ? (Runnable) new Thread(task)::start : task).run())
                                .join();
                    }
                })
                .build();
        Solution stopped = Elpis.solve(HARD, options);
        assertThat(Thread.currentThread().isInterrupted()).isFalse();
        assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
        assertThat(stopped.reason()).contains("asked");
        assertThat(stopped.x())
                .isEqualTo(Elpis.solve(HARD, Options.builder().maxIterations(3).build())
                        .x());
    }

    @Test
    void copiedOptionsKeepEveryOtherSetting() {
        List<Long> heard = new ArrayList<>();
        Options first = Options.builder()
                .method(Method.THEOREM2)
                .eps(0.1)
                .epsF(0.1)
                .radius(2)
                .fullBudget(true)
                .threads(3)
                .warmStart(new double[] {0.3})
                .maxIterations(5)
                .listener(progress -> heard.add(progress.iterations()))
                .build();
        Solution original = Elpis.solve(DIE, first);
        Solution copied = Elpis.solve(DIE, first.toBuilder().threads(1).build());
        assertThat(List.of(original.threads(), copied.threads())).containsExactly(3, 1);
        assertThat(copied.x()).isEqualTo(original.x());
        assertThat(copied.budget()).isEqualTo(original.budget());
        assertThat(heard).hasSize(12);
        Options limited = Options.builder().timeLimit(Duration.ZERO).build();
        assertThat(Elpis.solve(DIE, limited.toBuilder().build()).reason()).isEqualTo("the time limit passed");
        assertThat(Elpis.solve(
                                DIE,
                                limited.toBuilder().eps(2).epsF(2).build().toBuilder()
                                        .build())
                        .status())
                .isEqualTo(Status.OPTIMAL);
        assertThat(Elpis.solve(
                                DIE,
                                Options.builder().stopWhen(() -> true).build().toBuilder()
                                        .build())
                        .status())
                .isEqualTo(Status.CANCELLED);
    }

    @Test
    void answersAreCopiedIntoTheCallersArrays() {
        Solution solution = Elpis.solve(DIE).requireOptimal();
        double[] x = new double[6];
        solution.copyInto(x);
        assertThat(x).isEqualTo(solution.x());
        assertThatThrownBy(() -> solution.copyInto(new double[5])).hasMessageContaining("out has 5 entries");
        TransportPlan plan = Elpis.solve(Transport.builder(new double[][] {{1, 1}, {1, 1}})
                        .origins(4, 0)
                        .destinations(1, 3)
                        .alpha(1)
                        .build())
                .requireOptimal();
        double[][] trips = {{9, 9}, {9, 9}};
        plan.copyInto(trips);
        assertThat(trips[0]).containsExactly(new double[] {1, 3}, within(1e-8));
        assertThat(trips[1]).containsOnly(0);
        double[] weights = new double[2];
        Elpis.solve(Calibration.builder(2)
                        .categorical("g", List.of("a", "a"))
                        .target("g", "a", 6)
                        .build())
                .requireOptimal()
                .copyInto(weights);
        assertThat(weights).containsExactly(new double[] {3, 3}, within(1e-12));
        assertThat(List.of(solution, plan).stream().map(r -> r.status())).containsOnly(Status.OPTIMAL);
    }

    @Test
    void aFailureBecomesAnExceptionWithItsCause() {
        assertThatThrownBy(() -> Elpis.solve(Instance.die().equalTo(7).build()).requireOptimal())
                .isInstanceOfSatisfying(
                        NotOptimalException.class, e -> assertThat(e.status()).isEqualTo(Status.INFEASIBLE))
                .hasMessageContaining("can only reach 1 to 6");
    }
}
