package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded problems for the tests of a host's limits, and a JVM of its own for such a host. */
final class Hosts {
    private Hosts() {}

    /** Runs the static method of this name in a small heap, and fails if it throws or prints anything. */
    static void inHeap(String size, Class<?> type, String method) throws Exception {
        Process host = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        "-Xmx" + size,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Hosts.class.getName(),
                        type.getName(),
                        method)
                .redirectErrorStream(true)
                .start();
        try {
            assertThat(host.waitFor(100, TimeUnit.SECONDS)).as("the host ends").isTrue();
            assertThat(new String(host.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
                            .lines()
                            .filter(line -> !line.contains("incubator")))
                    .isEmpty();
            assertThat(host.exitValue()).isZero();
        } finally {
            host.destroyForcibly();
        }
    }

    public static void main(String[] arguments) throws Exception {
        Class.forName(arguments[0]).getDeclaredMethod(arguments[1]).invoke(null);
    }

    /** Runs a job on each of some threads, and returns their results. */
    static <T> List<T> together(int threads, IntFunction<T> job) throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            List<T> results = new ArrayList<>();
            for (Future<T> one : pool.invokeAll(IntStream.range(0, threads)
                    .<Callable<T>>mapToObj(k -> () -> job.apply(k))
                    .toList())) {
                results.add(one.get());
            }
            return results;
        } finally {
            pool.shutdownNow();
        }
    }

    static double[][] costs(int zones) {
        Random random = new Random(zones);
        return Stream.generate(() -> random.doubles(zones, 1, 2).toArray())
                .limit(zones)
                .toArray(double[][]::new);
    }

    /** Returns a copy of the builder with seeded margins. */
    static Transport.Builder withMargins(Transport.Builder builder, int zones, long seed) {
        double[] trips = new Random(seed).doubles(zones, 1, 2).toArray();
        return builder.copy()
                .origins(trips)
                .destinations(IntStream.range(0, zones)
                        .mapToDouble(j -> trips[zones - 1 - j])
                        .toArray());
    }

    static IntFunction<Transport> plans(int zones) {
        Transport.Builder common = Transport.builder(costs(zones)).alpha(10);
        return k -> withMargins(common, zones, k).build();
    }

    static Matrix sparse(int rows, int columns, int each) {
        Random random = new Random(rows);
        Matrix.Feed feed = Matrix.feed(rows);
        for (int j = 0; j < columns; j++) {
            feed.addColumn(
                    random.ints(0, rows).distinct().limit(each).toArray(),
                    random.doubles(each).toArray(),
                    each);
        }
        return feed.build();
    }

    /** Returns a problem whose targets are those of seeded multipliers of up to this size. */
    static Problem onMatrix(Matrix matrix, double size, long seed) {
        Random random = new Random(seed);
        double[] logPrior = random.doubles(matrix.columns()).toArray();
        double[] b = new double[matrix.rows()];
        DualOracle.of(matrix, logPrior, Team.single())
                .evaluate(random.doubles(b.length, 0, size).toArray(), b);
        return Problem.builder(matrix).logPrior(logPrior).equalTo(b).build();
    }

    /** Returns a problem on nearly dependent rows, which takes thousands of passes without a factor. */
    static Problem needsAFactor(int rows) {
        Random random = new Random(1);
        Matrix.Feed feed = Matrix.feed(rows);
        for (int j = 0; j < 6 * rows; j++) {
            int[] run = IntStream.range(random.nextInt(rows), rows)
                    .limit(1 + random.nextInt(60))
                    .toArray();
            feed.addColumn(run, null, run.length);
        }
        return onMatrix(feed.build(), 0.3, 1);
    }

    @SuppressWarnings("unchecked")
    static <T extends Throwable> RuntimeException sneak(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
