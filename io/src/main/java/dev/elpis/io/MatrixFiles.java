package dev.elpis.io;

import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.MatrixMarket;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.io.internal.matrix.Npz;
import dev.elpis.io.internal.text.Grid;
import dev.elpis.kernel.Matrix;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** Reads matrices. */
public final class MatrixFiles {
    private MatrixFiles() {}

    /**
     * Reads a Matrix Market file, a file of SciPy's {@code save_npz}, a {@code .npy} array or a bare table of numbers.
     * All but {@code .npz} may be gzipped.
     *
     * @throws FileException if the file cannot be read or is not a matrix; the message names the file and the cause
     */
    public static Matrix read(Path file) throws FileException {
        return Faults.naming(file, () -> {
            Source source = new Source(file);
            return switch (source.format()) {
                case MATRIX_MARKET -> MatrixMarket.readMatrix(source);
                case ZIP -> Npz.read(file);
                case NPY -> readArray(source);
                case TEXT -> Matrix.fromRows(Grid.readBare(source));
                case HDF5 ->
                    throw new FileException(
                            file, "an Open Matrix file can hold costs, but not the matrix of a problem");
            };
        });
    }

    private static Matrix readArray(Source source) throws IOException {
        try (InputStream in = source.bytes()) {
            Npy array = new Npy(source.path, in);
            if (array.fitsFloats() && array.shape.length == 2 && array.shape[0] > 0) {
                return Matrix.fromFloatRows(array.readFloatRows());
            }
            double[][] rows = array.readRows();
            return rows.length == 0 ? Matrix.builder(0, (int) array.shape[1]).build() : Matrix.fromRows(rows);
        }
    }
}
