package dev.elpis.io;

import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyMatrix;
import dev.elpis.kernel.Matrix;
import java.nio.file.Path;

/** Reads matrices. */
public final class MatrixFiles {
    private MatrixFiles() {}

    /**
     * Reads a Matrix Market file, a file of SciPy's {@code save_npz}, a {@code .npy} arrayor a table of numbers, as
     * text, Parquet or {@code book.xlsx:sheet}. All but {@code .npz} may be gzipped.
     *
     * @throws FileException if the file cannot be read or is not a matrix; the message names the file and the cause
     */
    public static Matrix read(Path file) throws FileException {
        return Faults.naming(file, () -> AnyMatrix.read(new Source(file)));
    }
}
