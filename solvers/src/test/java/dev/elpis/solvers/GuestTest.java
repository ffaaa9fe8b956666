package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** A library takes no more from its host than it was given. */
class GuestTest {
    private static long threadsStartedBy(int given) {
        double[][] rows = new double[4][400_000];
        SplittableRandom random = new SplittableRandom(1);
        Arrays.stream(rows).forEach(row -> Arrays.setAll(row, i -> random.nextDouble()));
        long before = ManagementFactory.getThreadMXBean().getTotalStartedThreadCount();
        if (given == 0) {
            Problem problem = Problem.builder(Matrix.fromRows(rows))
                    .equalTo(0.5, 0.5, 0.5, 0.5)
                    .build();
            Elpis.solve(problem, Options.builder().threads(1).build()).requireOptimal();
        } else {
            try (Team team = Team.of(given);
                    Team.Scope scope = team.enter()) {
                Problem problem = Problem.builder(Matrix.fromRows(rows))
                        .equalTo(0.5, 0.5, 0.5, 0.5)
                        .build();
                assertThat(Elpis.solve(problem).requireOptimal().threads()).isEqualTo(given);
            }
        }
        return ManagementFactory.getThreadMXBean().getTotalStartedThreadCount() - before;
    }

    @Test
    void oneSettingGovernsTheLayoutAndTheSolve() {
        assertThat(threadsStartedBy(0)).isZero();
        assertThat(threadsStartedBy(1)).isZero();
        assertThat(threadsStartedBy(2)).isOne();
    }
}
