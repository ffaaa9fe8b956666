package dev.elpis.bench.study;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.VectorFiles;
import dev.elpis.io.internal.matrix.ProblemFolder;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Problem;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A matrix with its own targets and prior, from a folder that {@code elpis solve} takes. */
record OwnProblem(Matrix matrix, double[] lower, double[] upper, double[] logPrior) {
    static OwnProblem read(Path path) throws FileException {
        ProblemFolder folder = new ProblemFolder(path, warning -> System.err.println("bench/study: " + warning));
        String file = folder.find("A");
        String b = folder.find("b");
        String lower = folder.find("lower");
        String upper = folder.find("upper");
        String prior = folder.find("prior");
        String logPrior = folder.find("log[_-]prior");
        if (file == null || (b == null) == (lower == null && upper == null)) {
            throw new FileException(path, "it must have a matrix such as A.mtx, and either b or else lower and upper");
        }
        if (prior != null && logPrior != null) {
            throw new FileException(path, "it may have prior or log_prior, but not both");
        }
        Matrix matrix = MatrixFiles.read(Path.of(file));
        int rows = matrix.rows();
        double[] low = b != null
                ? vector(b, rows, Allowed.FINITE, 0)
                : vector(lower, rows, Allowed.FINITE_OR_MINUS_INFINITY, Double.NEGATIVE_INFINITY);
        double[] high =
                b != null ? low : vector(upper, rows, Allowed.FINITE_OR_PLUS_INFINITY, Double.POSITIVE_INFINITY);
        double[] logs = prior == null
                ? vector(logPrior, matrix.columns(), Allowed.FINITE_OR_MINUS_INFINITY, 0)
                : Vectors.map(vector(prior, matrix.columns(), Allowed.NON_NEGATIVE, 1), Math::log);
        try {
            Problem.builder(matrix).between(low, high).logPrior(logs).build();
        } catch (IllegalArgumentException refusal) {
            throw new FileException(path, String.valueOf(refusal.getMessage()));
        }
        return new OwnProblem(matrix, low, high, logs);
    }

    private static double[] vector(@Nullable String file, int length, Allowed allowed, double absent)
            throws FileException {
        return file == null ? Vectors.filled(length, absent) : VectorFiles.read(Path.of(file), length, allowed);
    }

    Stream<double[]> vectors() {
        return Stream.of(lower, upper, logPrior);
    }
}
