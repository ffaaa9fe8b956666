package dev.elpis.kernel.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoughAnchorTest {
    private static final int ORIGINS = 37;
    private static final int DESTINATIONS = 53;

    @ParameterizedTest
    @CsvSource({
        "1, 0, -10, true",
        "1e300, 0, -10, true",
        "1e-300, 0, -150, true",
        "1, 0, 10, true",
        "1, 0, 0, true",
        "1, 0, -1000, false",
        "1, -0.5, -10, false"
    })
    void theFirstSweepOfASoftTableIsInFloatsAndWithinItsError(double unit, double least, double logit, boolean rough) {
        SplittableRandom random = new SplittableRandom(1);
        double[][] cost = Vectors.rows(
                ORIGINS, i -> random.doubles(DESTINATIONS, least * unit, unit).toArray());
        cost[3][5] = 0;
        Scalings at = new Scalings(ORIGINS, DESTINATIONS);
        at.factor = logit / unit;
        at.bias = 0.1;
        Vectors.copy(random.doubles(DESTINATIONS, -2, 2).toArray(), at.mu);
        new Table(DenseArray.of(cost))
                .kernel(even(ORIGINS), even(DESTINATIONS), false, Resources.of(Workers.SINGLE, new Budget(Double.NaN)))
                .sweep(at, 1e-3);

        double[] trips = new double[DESTINATIONS];
        for (double[] row : cost) {
            double[] weights = Vectors.of(DESTINATIONS, j -> Math.exp(at.mu[j] + at.factor * row[j]));
            Vectors.add(1 / Vectors.sum(weights) / ORIGINS, weights, trips);
        }
        assertThat(at.estimatedError > 0).isEqualTo(rough);
        for (int j = 0; j < DESTINATIONS; j++) {
            assertThat(Math.abs(at.trips[j] - trips[j])).isLessThanOrEqualTo((at.estimatedError + 1e-12) * trips[j]);
        }
    }

    private static SideRule even(int zones) {
        return SideRule.fixed(Vectors.filled(zones, 1.0 / zones));
    }
}
