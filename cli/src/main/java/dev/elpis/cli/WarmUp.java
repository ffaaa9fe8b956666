package dev.elpis.cli;

import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Transport;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Rehearses on the side while the input is read. Until C2 has compiled them the vector loops are many times slower than
 * scalar ones, and a large problem would spend its first passes in them.
 */
final class WarmUp {
    static final Options OPTIONS = Options.builder().threads(1).build();

    private static final int MAX_ROUNDS = 400;

    private volatile boolean stopped;

    /** Only in the command's own JVM, and only if another processor is free for it. */
    void start(Supplier<Runnable> rehearsal) {
        if (Runtime.getRuntime().availableProcessors() < 2) {
            return;
        }
        Thread thread = new Thread(
                () -> {
                    Runnable round = rehearsal.get();
                    for (int k = 0; k < MAX_ROUNDS && !stopped; k++) {
                        round.run();
                    }
                },
                "elpis-warm-up");
        thread.setDaemon(true);
        // Whatever fails here fails in the real solve too, which reports it.
        thread.setUncaughtExceptionHandler((failed, cause) -> stop());
        thread.start();
    }

    void stop() {
        stopped = true;
    }

    /** A matrix with a dense row beside sparse ones, which reaches the loops of both. */
    static Runnable problem() {
        int columns = 333;
        Random random = new Random(1);
        double[][] rows = new double[24][columns];
        for (int j = 0; j < columns; j++) {
            for (int i = 0; i < rows.length; i++) {
                rows[i][j] = i < 5 || random.nextInt(5) == 0 ? random.nextDouble() : 0;
            }
        }
        Matrix matrix = Matrix.fromRows(rows);
        double[] x = random.doubles(columns).toArray();
        double[] b = new double[rows.length];
        matrix.multiply(x, b);
        Problem problem =
                Problem.builder(matrix).equalTo(b).total(Arrays.stream(x).sum()).build();
        return () -> Elpis.solve(problem, OPTIONS);
    }

    /** Just large enough for a stored kernel matrix. */
    static Runnable transport() {
        Random random = new Random(1);
        double[][] cost =
                Stream.generate(() -> random.doubles(131).toArray()).limit(503).toArray(double[][]::new);
        double[] origins = DoubleStream.generate(() -> 131).limit(503).toArray();
        double[] destinations = DoubleStream.generate(() -> 503).limit(131).toArray();
        Transport transport = Transport.builder(cost)
                .origins(origins)
                .destinations(destinations)
                .alpha(5)
                .build();
        return () -> Elpis.solve(transport, OPTIONS);
    }
}
