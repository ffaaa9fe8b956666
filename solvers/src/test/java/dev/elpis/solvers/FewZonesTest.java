package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.DenseArray;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/**
 * A table on which few zones have trips is cropped. One forbidden pair between empty zones keeps it whole, and must
 * change nothing.
 */
class FewZonesTest {
    private static final int N = 90;
    private static final int M = 70;

    /** The first zone is empty. */
    private static double[] margins(int zones, Random random) {
        double[] trips = new double[zones];
        int live = random.nextInt(1, 20);
        random.ints(live, 1, zones).forEach(zone -> trips[zone] += 3.0 / live);
        return trips;
    }

    private static double[][] costs(Random random) {
        double[][] cost = new double[N][];
        Arrays.setAll(cost, i -> random.doubles(M).toArray());
        return cost;
    }

    @Property(tries = 60, seed = "1")
    void haveTheResultOfTheWholeTable(@ForAll long seed, @ForAll boolean unbalanced, @ForAll boolean masked) {
        Random random = new Random(seed);
        double[][] cost = costs(random);
        double[] a = margins(N, random);
        double[] b = margins(M, random);
        double alpha = Math.pow(10, random.nextDouble(0, 2));
        Arrays.fill(cost[0], masked ? -1e6 : 0);
        double[][] holed = cost.clone();
        holed[0] = cost[0].clone();
        holed[0][0] = Double.POSITIVE_INFINITY;
        List<Transport> both = new ArrayList<>();
        for (double[][] own : List.of(cost, holed)) {
            Transport.Builder builder =
                    Transport.builder(own).origins(a).destinations(b).alpha(alpha);
            both.add((unbalanced ? builder.unbalanced(1) : builder).build());
        }
        double[][] output = costs(random);
        TransportPlan plan = Elpis.solve(
                        both.get(0),
                        Options.builder().output(DenseArray.of(output)).build())
                .requireOptimal();
        TransportPlan whole = Elpis.solve(both.get(1)).requireOptimal();

        double[] potentials = plan.potentials();
        double[] duals = plan.duals();
        for (int i = 0; i < N; i++) {
            assertThat(plan.tripsFrom(i)).isEqualTo(output[i]).containsExactly(whole.tripsFrom(i), within(1e-7));
            assertThat(potentials[i] - duals[i]).isCloseTo(whole.potentials()[1] - whole.duals()[1], within(1e-6));
            for (int j = 0; j < M; j++) {
                assertThat(Math.exp(potentials[i] + potentials[N + j] - alpha * cost[i][j]))
                        .isCloseTo(output[i][j], within(1e-10 * output[i][j]));
            }
        }
        assertThat(plan.objective()).isCloseTo(whole.objective(), within(1e-5));
        assertThat(plan.meanCost()).isCloseTo(whole.meanCost(), within(1e-7));
        assertThat(plan.tripsByCost(0.5)).containsExactly(whole.tripsByCost(0.5), within(1e-7));
        assertThat(plan.detached().applyTransposed(a)[0]).containsExactly(whole.applyTransposed(a)[0], within(1e-7));
        assertThat(plan.notes()).isEmpty();
        int worst = plan.worstTarget().orElseThrow();
        assertThat(worst < N ? a[worst] : b[worst - N]).isPositive();
        assertThat(Elpis.solve(both.get(0), Options.builder().warmStart(duals).build())
                        .iterations())
                .isLessThan(2);
    }

    @Test
    void theSolvesOfABatchReadNoCostOfAnEmptyZone() {
        Random random = new Random(1);
        double[][] cost = costs(random);
        Transport.Builder shared = Transport.builder(cost).alpha(10);
        List<Transport> members = new ArrayList<>();
        for (int k = 0; k < 5; k++) {
            members.add(shared.copy()
                    .origins(margins(N, random))
                    .destinations(margins(M, random))
                    .build());
        }
        double[] expected = members.stream()
                .mapToDouble(member -> Elpis.solve(member).meanCost())
                .toArray();
        Arrays.stream(cost).forEach(row -> row[0] = Double.NaN);
        Elpis.solve(
                Batch.ofTransports(5, members::get),
                Options.defaults(),
                (plan, k) -> assertThat(plan.requireOptimal().meanCost()).isEqualTo(expected[k]));
        assertThatThrownBy(() -> Elpis.solve(
                        members.get(0),
                        Options.builder().warmStart(new double[3]).build()))
                .hasMessageContaining("warmStart");
    }

    @Test
    void aNanThatIsWrittenLaterIsNamedByItsOwnZones() {
        double[][] cost = costs(new Random(1));
        double[] a = new double[N];
        double[] b = new double[M];
        Arrays.fill(a, 40, 43, 1);
        Arrays.fill(b, 50, 53, 1);
        Transport transport =
                Transport.builder(cost).origins(a).destinations(b).alpha(1).build();
        cost[41][52] = Double.NaN;
        TransportPlan plan = Elpis.solve(transport);
        assertThat(plan.status()).isEqualTo(Status.STALLED);
        assertThat(plan.reason()).contains("origin 41", "destination 52");
    }
}
