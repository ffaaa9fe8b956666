package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.elpis.kernel.Matrix;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A dense problem, with plain loops that share nothing with the product. */
record Instance(double[][] a, double[] logPrior, double[] b) {
    /** What the entries look like. */
    enum Entries {
        GAUSSIAN,
        INDICATORS,
        SMALL_INTEGERS,
        SPARSE_POSITIVE
    }

    static final double[] FACES = {1, 2, 3, 4, 5, 6};

    /** The targets come from a point that is 0 in about the given share of its columns. */
    static Instance random(Entries entries, int m, int n, double zeros, long seed) {
        Random random = new Random(seed);
        double[][] a = new double[m][n];
        for (double[] row : a) {
            Arrays.setAll(row, j -> switch (entries) {
                case GAUSSIAN -> random.nextGaussian();
                case INDICATORS -> random.nextInt(3) / 2;
                case SMALL_INTEGERS -> random.nextInt(5) - 2;
                case SPARSE_POSITIVE -> random.nextInt(5) == 0 ? Math.exp(2 * random.nextGaussian()) : 0;
            });
        }
        double[] x = IntStream.range(0, n)
                .mapToDouble(j -> j > 0 && random.nextDouble() < zeros ? 0 : Math.exp(random.nextGaussian()))
                .toArray();
        double sum = Arrays.stream(x).sum();
        return new Instance(
                a,
                DoubleStream.generate(random::nextGaussian).limit(n).toArray(),
                times(a, Arrays.stream(x).map(v -> v / sum).toArray()));
    }

    static Problem.Builder die() {
        return Problem.builder(Matrix.fromRows(FACES));
    }

    Problem.Builder builder() {
        return Problem.builder(Matrix.fromRows(a)).equalTo(b).logPrior(logPrior);
    }

    static double dot(double[] u, double[] v) {
        return IntStream.range(0, u.length).mapToDouble(i -> u[i] * v[i]).sum();
    }

    static double[] times(double[][] a, double[] x) {
        return Arrays.stream(a).mapToDouble(row -> dot(row, x)).toArray();
    }

    double[] transposedTimes(double[] y) {
        return IntStream.range(0, logPrior.length)
                .mapToDouble(j -> IntStream.range(0, a.length)
                        .mapToDouble(i -> a[i][j] * y[i])
                        .sum())
                .toArray();
    }

    static double distance(double[] u, double[] v) {
        assertThat(u).hasSameSizeAs(v);
        return Math.sqrt(IntStream.range(0, u.length)
                .mapToDouble(i -> Math.pow(u[i] - v[i], 2))
                .sum());
    }

    double entropy(double[] x) {
        return IntStream.range(0, x.length)
                .mapToDouble(j -> x[j] == 0 ? 0 : x[j] * (Math.log(x[j]) - logPrior[j]))
                .sum();
    }

    double[] gibbs(double[] lambda) {
        double[] z = transposedTimes(lambda);
        Arrays.setAll(z, j -> z[j] + logPrior[j]);
        double max = Arrays.stream(z).max().orElseThrow();
        double sum = Arrays.stream(z).map(value -> Math.exp(value - max)).sum();
        return Arrays.stream(z).map(value -> Math.exp(value - max) / sum).toArray();
    }

    double scaledResidual(double[] x) {
        double[] ax = times(a, x);
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            double scale = Arrays.stream(a[i]).map(Math::abs).max().orElseThrow();
            sum += Math.pow((ax[i] - b[i]) / (scale == 0 ? 1 : scale), 2);
        }
        return Math.sqrt(sum);
    }

    /** A feasible x that is the Gibbs point of some λ is the optimum. */
    void assertOptimal(Solution solution) {
        assertThat(solution.status()).as("%s", solution).isEqualTo(Status.OPTIMAL);
        double[] x = solution.x();
        assertThat(Arrays.stream(x).sum()).isCloseTo(1, within(1e-12));
        assertThat(scaledResidual(x)).isLessThanOrEqualTo(1e-9);
        assertThat(distance(x, gibbs(solution.duals()))).isLessThan(1e-7);
        assertThat(solution.objective()).isCloseTo(entropy(x), within(1e-7 * (1 + Math.abs(entropy(x)))));
    }

    Infeasibility assertInfeasible(Solution solution) {
        assertThat(solution.status()).as("%s", solution).isEqualTo(Status.INFEASIBLE);
        Infeasibility proof = solution.infeasibility().orElseThrow();
        double[] y = proof.direction();
        double[] z = transposedTimes(y);
        double best = IntStream.range(0, z.length)
                .filter(j -> logPrior[j] > Double.NEGATIVE_INFINITY)
                .mapToDouble(j -> z[j])
                .max()
                .orElseThrow();
        assertThat(dot(y, b)).isGreaterThan(best);
        assertThat(proof.distance()).isCloseTo((dot(y, b) - best) / Math.sqrt(dot(y, y)), withinPercentage(1));
        return proof;
    }
}
