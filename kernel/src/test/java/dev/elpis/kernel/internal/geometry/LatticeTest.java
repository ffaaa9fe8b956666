package dev.elpis.kernel.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LatticeTest {
    private static final int POINTS = 12;

    /** Its first two points are opposite corners of the box. */
    private static double[][] cloud(double[] extents, int points, Random random) {
        return Arrays.stream(extents)
                .mapToObj(extent -> IntStream.range(0, points)
                        .mapToDouble(k -> extent * (k < 2 ? k : random.nextDouble()))
                        .toArray())
                .toArray(double[][]::new);
    }

    private static double exact(double[][] here, int i, double[][] there, double[] f, double alpha) {
        double[] logits = IntStream.range(0, f.length)
                .mapToDouble(j -> f[j]
                        - alpha
                                * IntStream.range(0, here.length)
                                        .mapToDouble(d -> Math.pow(here[d][i] - there[d][j], 2))
                                        .sum())
                .toArray();
        double top = Arrays.stream(logits).max().orElseThrow();
        return top + Math.log(Arrays.stream(logits).map(z -> Math.exp(z - top)).sum());
    }

    private static double[] ones(int n) {
        return IntStream.range(0, n).mapToDouble(k -> 1).toArray();
    }

    @Property(tries = 24, seed = "1")
    void everyPairAndEverySumKeepsTheBound(
            @ForAll long seed,
            @ForAll @IntRange(min = 1, max = 3) int axes,
            @ForAll @IntRange(min = 3, max = 11) int digits) {
        Random random = new Random(seed);
        double[] extents = IntStream.range(0, axes)
                .mapToDouble(d -> d == 0 ? 1 : random.nextDouble() / axes)
                .toArray();
        double alpha = Math.pow(axes == 3 ? 60 : 400, random.nextDouble());
        double error = Math.pow(10, -digits);
        double[][][] clouds = {cloud(extents, POINTS, random), cloud(extents, POINTS, random)};
        Lattice lattice = new Lattice(
                LatticeShape.cheapest(alpha, error, extents, 1L << random.nextInt(15))
                        .orElseThrow(),
                clouds[0],
                clouds[1],
                Workers.SINGLE,
                () -> {});
        for (int trial = 0; trial < 6; trial++) {
            double[] f = random.doubles(POINTS, -300, 300).toArray();
            for (int j = 0; j < POINTS && trial < 4; j++) {
                f[j] = j == trial ? f[j] : Double.NEGATIVE_INFINITY;
            }
            double[] sums = new double[POINTS];
            assertThat(lattice.logSums(f, trial % 2 == 1, ones(POINTS), sums)).isTrue();
            for (int i = 0; i < POINTS; i++) {
                assertThat(sums[i])
                        .isCloseTo(exact(clouds[trial % 2], i, clouds[1 - trial % 2], f, alpha), within(error + 1e-12));
            }
        }
    }

    @Property(tries = 12, seed = "2")
    void theMeanSquaredDistanceIsThatOfThePairs(@ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int axes) {
        Random random = new Random(seed);
        double[] extents = Arrays.copyOf(new double[] {1, 0.5, 0.2}, axes);
        double alpha = Math.pow(100, random.nextDouble());
        double[][] from = cloud(extents, POINTS, random);
        double[][] to = cloud(extents, POINTS, random);
        double[] f = random.doubles(POINTS, -20, 20).toArray();
        double[] logSums = IntStream.range(0, POINTS)
                .mapToDouble(i -> exact(from, i, to, f, alpha))
                .toArray();
        double[] means = logSums.clone();
        Lattice lattice = new Lattice(
                LatticeShape.cheapest(alpha, 1e-10, extents, 1000).orElseThrow(), from, to, Workers.SINGLE, () -> {});
        assertThat(lattice.meanSquares(f, ones(POINTS), means)).isTrue();
        for (int i = 0; i < POINTS; i++) {
            double mean = 0;
            for (int j = 0; j < POINTS; j++) {
                double square = 0;
                for (int d = 0; d < axes; d++) {
                    square += Math.pow(from[d][i] - to[d][j], 2);
                }
                mean += square * Math.exp(f[j] - alpha * square - logSums[i]);
            }
            assertThat(means[i]).isCloseTo(mean, within(1e-9 * (mean + 1 / alpha)));
        }
    }

    @Test
    void aSumBeyondTheRangeOfDoublesIsDeclined() {
        double[][] ends = {{0, 1}};
        Lattice lattice = new Lattice(
                LatticeShape.cheapest(2000, 1e-6, new double[] {1}, 4).orElseThrow(),
                ends,
                ends,
                Workers.SINGLE,
                () -> {});
        assertThat(lattice.logSums(new double[] {0, -400}, false, ones(2), new double[2]))
                .isTrue();
        assertThat(lattice.logSums(new double[] {0, -900}, false, ones(2), new double[2]))
                .isFalse();
    }

    @Test
    void farOutliersLeaveNoLattice() {
        assertThat(LatticeShape.cheapest(100, 1e-3, new double[] {1e9, 1e3, 1}, 1_000_000))
                .isEmpty();
    }

    @Test
    void theBitsDoNotDependOnTheThreads() {
        double[] extents = {1, 0.5, 0};
        double[][] points = cloud(extents, 5000, new Random(1));
        LatticeShape shape = LatticeShape.cheapest(50, 1e-3, extents, 10_000).orElseThrow();
        double[] f = new Random(2).doubles(5000, -5, 5).toArray();
        double[][] sums = new double[2][5000];
        try (Workers team = new Workers(5)) {
            new Lattice(shape, points, points, Workers.SINGLE, () -> {}).logSums(f, false, ones(5000), sums[0]);
            new Lattice(shape, points, points, team, () -> {}).logSums(f, false, ones(5000), sums[1]);
        }
        assertThat(sums[1]).containsExactly(sums[0]);
    }
}
