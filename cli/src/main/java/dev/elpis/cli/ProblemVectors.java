package dev.elpis.cli;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyVector;
import dev.elpis.io.internal.table.NumberText;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.internal.text.Numeral;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the vectors that go with a matrix. */
record ProblemVectors(Job job, Path matrixFile, Matrix matrix) {
    /** Without a file, every row gets the value {@code absent}. */
    double[] ofRows(@Nullable String file, Allowed allowed, double absent) throws IOException {
        if (file == null || (matrix.rows() == 0 && Files.isRegularFile(path(file)) && Files.size(path(file)) == 0)) {
            return constant(matrix.rows(), absent);
        }
        return ofRows(job.open(file), allowed);
    }

    double[] ofRows(Source source, Allowed allowed) throws IOException {
        return read(source, matrix.rows(), allowed);
    }

    private Path path(String name) {
        return job.terminal.input(name).file();
    }

    /** x may replace its prior, as a loop of updates does, unless the file has other columns to lose. */
    double[] prior(String file) throws IOException {
        Source source = job.open(file, job.out);
        double[] values = read(source, matrix.columns(), Allowed.NON_NEGATIVE);
        if (source.reading.hasOtherColumns()) {
            job.outputs.spare(source.path, null);
        }
        return values;
    }

    double[] ofColumns(String file, Allowed allowed) throws IOException {
        return read(job.open(file), matrix.columns(), allowed);
    }

    /** Takes a flag's text for one number, unless there is a file of that name. */
    double[] orNumber(String flag, @Nullable String text, int length, Allowed allowed, double absent)
            throws IOException {
        Numeral number = text == null || text.contains(",") || Files.exists(path(text)) ? null : NumberText.parse(text);
        if (number != null && !allowed.admits(number.value())) {
            throw new IllegalArgumentException(flag + " must be " + allowed + ", not " + text);
        }
        return text == null
                ? constant(length, absent)
                : number != null ? constant(length, number.value()) : read(job.open(text), length, allowed);
    }

    private static double[] constant(int length, double value) {
        double[] vector = new double[length];
        Arrays.fill(vector, value);
        return vector;
    }

    private double[] read(Source source, int length, Allowed allowed) throws FileException {
        double[] vector = Faults.naming(source.path, () -> AnyVector.read(source, length, allowed));
        boolean transposed = (long) vector.length + length == (long) matrix.rows() + matrix.columns();
        String hint = transposed ? "; " + matrixFile + " would fit if it were transposed, since a target is a row" : "";
        return AnyVector.ofLength(source, vector, length, "the size of the matrix" + hint);
    }
}
