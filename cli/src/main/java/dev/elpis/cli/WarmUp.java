package dev.elpis.cli;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.internal.text.Words;
import java.io.File;
import java.util.List;

/**
 * Uses another processor while the arguments are parsed and the files are read. It loads the solver's classes on a toy
 * problem, and has the vector loops of a large plan compiled.
 */
final class WarmUp implements Runnable {

    /** A million costs or so. */
    private static final long LARGE_FILE = 8_000_000;

    private final String[] arguments;

    WarmUp(String[] arguments) {
        this.arguments = arguments;
    }

    static void start(String[] arguments) {
        int threads = List.of(arguments).indexOf("--threads") + 1;
        boolean single = List.of(arguments).contains("--threads=1")
                || (threads > 0 && threads < arguments.length && arguments[threads].equals("1"));
        if (arguments.length > 1 && !single && Runtime.getRuntime().availableProcessors() > 1) {
            Thread thread = new Thread(new WarmUp(arguments), "elpis-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }

    @Override
    public void run() {
        try {
            boolean transport = arguments[0].equals("transport") || arguments[0].equals("barycentre");
            for (String argument : arguments) {
                File file = new File(argument.substring(argument.startsWith("--") ? argument.indexOf('=') + 1 : 0));
                if (transport && file.length() > LARGE_FILE) {
                    Kernels.expectLargePlan();
                }
            }
            solveToy(transport);
        } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            // Whatever fails here fails in the solve too, which reports it.
        }
    }

    private static void solveToy(boolean transport) {
        Options options = Options.builder().threads(1).build();
        if (transport) {
            Transport.Builder builder = Transport.builder(new double[][] {{0, 1}, {1, 0}});
            Elpis.solve(builder.origins(1, 2).destinations(2, 1).alpha(1).build(), options);
        } else {
            Matrix row = Matrix.builder(1, 3).add(0, 1, 1).add(0, 2, 2).build();
            Words.number(Elpis.solve(Problem.builder(row).equalTo(1.2).build(), options)
                    .objective());
        }
    }
}
