package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Small plans of a batch are made in groups, and get their starts side by side. */
class SmallMembersTest {
    private static Transport member(int n, int m, double alpha, double skew, long seed) {
        Random random = new Random(seed);
        double[][] cost = new double[n][];
        Arrays.setAll(cost, i -> random.doubles(m).toArray());
        return Transport.builder(cost)
                .origins(margins(n, skew, random))
                .destinations(margins(m, skew, random))
                .alpha(alpha)
                .build();
    }

    private static double[] margins(int zones, double skew, Random random) {
        double[] trips = random.doubles(zones)
                .map(u -> u < 0.1 ? 0 : Math.exp(-skew * u))
                .toArray();
        trips[0] = 1;
        double total = Arrays.stream(trips).sum();
        return Arrays.stream(trips).map(own -> own / total).toArray();
    }

    private static List<TransportPlan> solve(int size, IntFunction<Transport> members, Options.Builder options) {
        List<TransportPlan> plans = new ArrayList<>();
        Elpis.solve(Batch.ofTransports(size, members), options.build(), (plan, k) -> plans.add(plan));
        return plans;
    }

    /** Every seventh member has another shape. */
    @Property(tries = 60, seed = "1")
    void haveThePlansOfSingleSolvesOnAnyTeam(
            @ForAll @IntRange(min = 1, max = 32) int n,
            @ForAll @IntRange(min = 1, max = 31) int m,
            @ForAll @IntRange(min = 4, max = 30) int size,
            @ForAll @IntRange(min = -20, max = 190) int alpha,
            @ForAll boolean skewed) {
        IntFunction<Transport> members = k -> member(n, k % 7 == 6 ? m + 1 : m, alpha, skewed ? 500 : 1, k);
        List<TransportPlan> plans = solve(size, members, Options.builder().threads(1));
        List<TransportPlan> again = solve(size, members, Options.builder().threads(3));
        for (int k = 0; k < size; k++) {
            TransportPlan alone = Elpis.solve(members.apply(k)).requireOptimal();
            assertThat(plans.get(k).requireOptimal().duals())
                    .isEqualTo(again.get(k).duals());
            for (int i = 0; i < n; i++) {
                assertThat(plans.get(k).tripsFrom(i)).containsExactly(alone.tripsFrom(i), within(1e-7));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 8, 13})
    void aMakerThatThrowsEndsTheBatchAtItsTurn(int bad) {
        AtomicIntegerArray made = new AtomicIntegerArray(40);
        Batch<TransportPlan> batch = Batch.ofTransports(40, k -> {
            made.incrementAndGet(k);
            return member(5, 5, k == bad ? Double.NaN : 3, 1, k);
        });
        List<Integer> delivered = new ArrayList<>();
        assertThatThrownBy(
                        () -> Elpis.solve(batch, Options.builder().threads(2).build(), (plan, k) -> delivered.add(k)))
                .hasMessageContaining("member " + bad);
        assertThat(delivered).hasSize(bad);
        for (int k = 0; k <= bad; k++) {
            assertThat(made.get(k)).isOne();
        }
    }

    @Test
    void aStopWithinAGroupMakesNoMoreOfIt() {
        AtomicInteger made = new AtomicInteger();
        List<TransportPlan> plans = solve(
                40,
                k -> member(5, 5, 3, 1, made.incrementAndGet()),
                Options.builder().threads(1).stopWhen(() -> made.get() >= 11));
        assertThat(made).hasValue(11);
        assertThat(plans).hasSize(40);
        assertThat(plans.get(7).status()).isEqualTo(Status.OPTIMAL);
        assertThat(plans.subList(11, 40)).allMatch(plan -> plan.status() == Status.CANCELLED);
    }
}
