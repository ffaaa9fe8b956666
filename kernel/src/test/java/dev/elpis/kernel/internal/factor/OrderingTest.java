package dev.elpis.kernel.internal.factor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OrderingTest {
    private static final int NODES = 40_000;

    /** Links each node but the first to this many partners. */
    private static int[][] graph(int links, IntUnaryOperator partner) {
        List<Set<Integer>> sets =
                Stream.<Set<Integer>>generate(TreeSet::new).limit(NODES).toList();
        for (int link = links; link < links * NODES; link++) {
            int node = link / links;
            int other = partner.applyAsInt(node);
            if (other != node) {
                sets.get(node).add(other);
                sets.get(other).add(node);
            }
        }
        return sets.stream()
                .map(set -> set.stream().mapToInt(other -> other).toArray())
                .toArray(int[][]::new);
    }

    @Test
    void aRandomPatternIsGivenUpEarly() {
        SplittableRandom random = new SplittableRandom(1);
        AtomicInteger pivots = new AtomicInteger();
        int[][] pattern = graph(20, node -> random.nextInt(NODES));
        assertThat(Ordering.of(pattern, 4e9, () -> pivots.addAndGet(MinimumDegree.PIVOTS_PER_CHECK) < 0))
                .isNull();
        assertThat(pivots.get()).isLessThan(5 * 1024);
    }

    @Test
    void aTreeAndAPatternWithHubsAreOrderedThoughTheirBandsAreWide() {
        SplittableRandom random = new SplittableRandom(1);
        assertThat(Ordering.of(graph(1, node -> node / 2), 1e8, () -> false)).isNotNull();
        assertThat(Ordering.of(graph(4, node -> random.nextInt(500)), 1e8, () -> false))
                .isNotNull();
    }
}
