package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.DenseArray;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/**
 * A table with few destinations is taken in panels of origins. Its transpose is taken row by row, and must have the
 * same plan.
 */
class NarrowPlansTest {
    enum Kind {
        EXACT,
        PARTIAL,
        UNBALANCED,
        FREE
    }

    private static Transport stated(DenseArray cost, double[] origins, double[] destinations, double alpha, Kind kind) {
        Transport.Builder builder = Transport.fromCosts(cost).alpha(alpha);
        switch (kind) {
            case PARTIAL -> builder.partial(0.7);
            case UNBALANCED -> builder.unbalanced(0.5);
            case FREE -> builder.freeBlanks();
            default -> {}
        }
        return builder.origins(origins).destinations(destinations).build();
    }

    /** Some zones after the first have no trips. */
    private static double[] margins(int zones, Random random) {
        double[] trips = random.doubles(zones).map(u -> u < 0.1 ? 0 : u).toArray();
        trips[0] = 1;
        double total = Arrays.stream(trips).sum();
        return Arrays.stream(trips).map(own -> own / total).toArray();
    }

    @Property(tries = 40, seed = "1")
    void haveThePlansOfTheirTransposes(
            @ForAll @IntRange(min = 512, max = 2500) int n,
            @ForAll @IntRange(min = 1, max = 32) int m,
            @ForAll Kind kind,
            @ForAll boolean floats,
            @ForAll long seed) {
        Random random = new Random(seed);
        float[] flat = new float[n * m];
        double[][] cost = new double[n][m];
        double[][] transposed = new double[m][n];
        for (int cell = 0; cell < flat.length; cell++) {
            flat[cell] = random.nextFloat();
            cost[cell / m][cell % m] = flat[cell];
            transposed[cell % m][cell / m] = flat[cell];
        }
        double[] a = margins(n, random);
        double[] b = margins(m, random);
        a[1] = kind == Kind.FREE ? Double.NaN : a[1];
        double alpha = Math.pow(10, random.nextDouble(0, 2.5));
        Transport narrow = stated(floats ? DenseArray.of(n, m, flat) : DenseArray.of(cost), a, b, alpha, kind);
        double[] output = new double[n * m];
        TransportPlan plan = Elpis.solve(
                        narrow,
                        Options.builder()
                                .threads(3)
                                .output(DenseArray.of(n, m, output))
                                .build())
                .requireOptimal();
        TransportPlan wide = Elpis.solve(stated(DenseArray.of(transposed), b, a, alpha, kind))
                .requireOptimal();

        double[][] written = new double[n][m];
        Elpis.solve(narrow, Options.builder().threads(1).build()).writeTo(DenseArray.of(written));
        double apart = 0;
        double totalCost = 0;
        for (int i = 0; i < n; i++) {
            assertThat(plan.tripsFrom(i))
                    .isEqualTo(written[i])
                    .isEqualTo(Arrays.copyOfRange(output, i * m, (i + 1) * m));
            for (int j = 0; j < m; j++) {
                apart += Math.abs(written[i][j] - wide.trips(j, i));
                totalCost += written[i][j] * cost[i][j];
            }
        }
        assertThat(apart).isLessThan(1e-6);
        assertThat(plan.meanCost()).isCloseTo(totalCost / plan.total(), within(1e-12));
    }

    @Test
    void aCostThatIsNoNumberIsNamed() {
        double[] cost = new double[600 * 3];
        cost[500 * 3 + 2] = Double.NaN;
        assertThatThrownBy(() -> Transport.fromCosts(DenseArray.of(600, 3, cost)))
                .hasMessageContaining("from origin 500 to destination 2 is NaN");
    }

    @Test
    void wholeRowsAreMovedAcrossTheEndsOfBuffers() {
        ByteBuffer[] buffers = new ByteBuffer[3];
        Arrays.setAll(buffers, k -> ByteBuffer.allocateDirect(Float.BYTES * 11).order(ByteOrder.nativeOrder()));
        DenseArray table = DenseArray.ofFloats(11, 3, buffers).slice(1, 10);
        double[] values = new double[27];
        Arrays.setAll(values, k -> k + 1);
        table.writeRows(1, 9, values);
        assertThat(table.get(4, 2)).isEqualTo(12);
        double[] read = new double[30];
        table.readRows(0, 10, read);
        assertThat(read).startsWith(0, 0, 0).endsWith(values);
        assertThatThrownBy(() -> table.readRows(1, 10, read)).hasMessageContaining("within the table");
        assertThatThrownBy(() -> table.writeRows(0, 10, values)).hasMessageContaining("shorter than the rows");
    }
}
