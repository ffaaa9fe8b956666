package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.Matrix;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Soft targets that no x comes near, as in tomography with more noise than signal. */
class NoisyTargetsTest {
    private static final int SIDE = 44;
    private static final int VIEWS = 44;

    private static int ray(int pixel, int view) {
        double angle = Math.PI * view / VIEWS;
        return 2 * SIDE * view
                + (int) ((pixel / SIDE - SIDE / 2.0) * Math.cos(angle)
                        + (pixel % SIDE - SIDE / 2.0) * Math.sin(angle)
                        + SIDE);
    }

    /** At the optimum each multiplier is its row's miss over the variance, and ln x is Aᵀλ up to a constant. */
    @Test
    void aFallingValueIsNoStall() {
        Matrix.Builder rays = Matrix.builder(2 * SIDE * VIEWS, SIDE * SIDE);
        double error = 0.2 / SIDE;
        Random random = new Random(1);
        double[] b = DoubleStream.generate(() -> error * random.nextGaussian())
                .limit(2 * SIDE * VIEWS)
                .toArray();
        for (int k = 0; k < SIDE * SIDE * VIEWS; k++) {
            rays.add(ray(k / VIEWS, k % VIEWS), k / VIEWS, 1);
            b[ray(k / VIEWS, k % VIEWS)] += k / VIEWS < 10 * SIDE ? 0.1 / SIDE : 0;
        }
        Targets.Builder targets = Targets.builder(b.length);
        IntStream.range(0, b.length).forEach(row -> targets.soft(row, b[row], 1 / error / error));
        Solution found = Elpis.solve(
                        Problem.builder(rays.build()).targets(targets.build()).build())
                .requireOptimal();
        double[] duals = found.duals();
        double[] logits = new double[SIDE * SIDE];
        for (int k = 0; k < SIDE * SIDE * VIEWS; k++) {
            b[ray(k / VIEWS, k % VIEWS)] -= found.x(k / VIEWS);
            logits[k / VIEWS] += duals[ray(k / VIEWS, k % VIEWS)];
        }
        IntStream.range(0, b.length)
                .forEach(row -> assertThat(b[row]).isCloseTo(duals[row] * error * error, within(1e-8)));
        double top = Arrays.stream(logits).max().orElseThrow();
        double sum = Arrays.stream(logits).map(z -> Math.exp(z - top)).sum();
        assertThat(found.x())
                .containsExactly(
                        Arrays.stream(logits).map(z -> Math.exp(z - top) / sum).toArray(), within(1e-9));
    }
}
