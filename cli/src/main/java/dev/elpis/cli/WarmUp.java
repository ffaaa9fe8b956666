package dev.elpis.cli;

import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Transport;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Rehearses a small problem while the input is read. Until C2 has compiled them the vector loops are many times slower
 * than scalar ones, which would cost a large problem about half a second in its first passes.
 */
final class WarmUp {
    private static final int MAX_ROUNDS = 400;

    /** Between rounds the processor is left to the compiler. */
    private static final long NAP_NANOS = 20_000_000;

    // Just large enough for a stored kernel matrix, and odd so that the loops' tails run too.
    private static final int ORIGINS = 503;
    private static final int DESTINATIONS = 131;

    private volatile boolean stopped;

    /** Does nothing unless the command solves and another processor is free. */
    void start(String command) {
        if (!Set.of("solve", "transport", "calibrate").contains(command)
                || Runtime.getRuntime().availableProcessors() < 2) {
            return;
        }
        Thread thread =
                new Thread(() -> rehearse(command.equals("transport") ? transport() : problem()), "elpis-warm-up");
        thread.setDaemon(true);
        // Whatever fails here fails in the real solve too, which reports it.
        thread.setUncaughtExceptionHandler((failed, cause) -> stop());
        thread.start();
    }

    void stop() {
        stopped = true;
    }

    private void rehearse(Consumer<Options> solve) {
        for (int k = 0; k < MAX_ROUNDS && !stopped; k++) {
            solve.accept(Options.builder().threads(1).build());
            LockSupport.parkNanos(NAP_NANOS);
        }
    }

    /** Dense rows beside sparse ones reach the loops of both. */
    private static Consumer<Options> problem() {
        Random random = new Random(1);
        double[][] rows = new double[24][ORIGINS];
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < ORIGINS; j++) {
                rows[i][j] = i < 5 || random.nextInt(5) == 0 ? random.nextDouble() : 0;
            }
        }
        Matrix matrix = Matrix.fromRows(rows);
        double[] x = random.doubles(ORIGINS).toArray();
        double[] b = new double[rows.length];
        matrix.multiply(x, b);
        Problem problem =
                Problem.builder(matrix).equalTo(b).total(Arrays.stream(x).sum()).build();
        return options -> Elpis.solve(problem, options);
    }

    private static Consumer<Options> transport() {
        Random random = new Random(1);
        double[][] cost = Stream.generate(() -> random.doubles(DESTINATIONS).toArray())
                .limit(ORIGINS)
                .toArray(double[][]::new);
        double[] origins =
                DoubleStream.generate(() -> DESTINATIONS).limit(ORIGINS).toArray();
        double[] destinations =
                DoubleStream.generate(() -> ORIGINS).limit(DESTINATIONS).toArray();
        Transport transport = Transport.builder(cost)
                .origins(origins)
                .destinations(destinations)
                .alpha(5)
                .build();
        return options -> Elpis.solve(transport, options);
    }
}
