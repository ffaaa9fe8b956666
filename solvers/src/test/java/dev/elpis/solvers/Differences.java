package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;

/** Central differences of whole solves, and the small vector arithmetic that tests of derivatives need. */
final class Differences {
    static final Options RETAIN = Options.builder().retain(true).threads(1).build();
    static final Options TIGHT = Options.builder().tolerance(1e-13).threads(1).build();

    private static final double STEP = 1e-5;

    private Differences() {}

    /**
     * Returns the slope at 0. A try is discarded where a bound or a range starts to bind within the step, since there
     * is no slope then.
     */
    static double[] central(DoubleFunction<double[]> answer) {
        double[] middle = answer.apply(0);
        double[] ahead = plus(answer.apply(STEP), -1, middle);
        double[] behind = plus(middle, -1, answer.apply(-STEP));
        Assume.that(norm(plus(ahead, -1, behind)) <= 1e-3 * norm(ahead) + 1e-12 * norm(middle));
        return plus(new double[middle.length], 0.5 / STEP, plus(ahead, 1, behind));
    }

    static void assertClose(double[] found, double[] expected, double allowed) {
        assertThat(norm(plus(found, -1, expected))).isLessThanOrEqualTo(allowed);
    }

    static double[] gaussian(Random random, int n) {
        return IntStream.range(0, n).mapToDouble(k -> random.nextGaussian()).toArray();
    }

    static double[] plus(double[] a, double factor, double[] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(k -> a[k] + factor * b[k])
                .toArray();
    }

    static double[] times(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(k -> a[k] * b[k]).toArray();
    }

    static double dot(double[] a, double[] b) {
        return sum(times(a, b));
    }

    static double sum(double[] a) {
        return Arrays.stream(a).sum();
    }

    static double norm(double[] a) {
        return Arrays.stream(a).map(Math::abs).sum();
    }
}
