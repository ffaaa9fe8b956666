package dev.elpis.solvers.internal.method.descent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AndersonTest {
    private static final double[] RATES = {1, 0.1, 0.01};

    /** Each plain step closes its own share of the distance to (1, 2, 3). */
    private static double[] plainStep(double[] lambda) {
        return IntStream.range(0, 3)
                .mapToDouble(j -> RATES[j] * (j + 1 - lambda[j]))
                .toArray();
    }

    @Test
    void findsTheFixedPointOfALinearMapInAFewSteps() {
        Anderson anderson = new Anderson(new double[] {1, 2, 3}, Anderson.DEPTH, Resources.of(Workers.SINGLE));
        double[] lambda = new double[3];
        for (int k = 0; k < 8; k++) {
            double[] step = plainStep(lambda);
            anderson.mix(lambda, step);
            Arrays.setAll(lambda, j -> lambda[j] + step[j]);
        }
        assertThat(lambda).containsExactly(new double[] {1, 2, 3}, within(1e-6));
    }

    @Test
    void takesThePlainStepOnceItHasForgotten() {
        Anderson anderson = new Anderson(new double[] {1, 1, 1}, Anderson.DEPTH, Resources.of(Workers.SINGLE));
        anderson.mix(new double[3], plainStep(new double[3]));
        anderson.forget();
        double[] lambda = {5, 5, 5};
        double[] step = plainStep(lambda);
        anderson.mix(lambda, step);
        assertThat(step).isEqualTo(plainStep(lambda));
    }
}
