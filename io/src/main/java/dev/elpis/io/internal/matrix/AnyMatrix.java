package dev.elpis.io.internal.matrix;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Grid;
import dev.elpis.kernel.Matrix;
import java.io.IOException;
import java.io.InputStream;

/** A matrix in whichever format its file has. */
public final class AnyMatrix {
    private AnyMatrix() {}

    public static Matrix read(Source source) throws IOException {
        if (source.isTable()) {
            return Matrix.fromRows(Grid.readBare(source));
        }
        source.refuseParts(0);
        return switch (source.format()) {
            case MATRIX_MARKET -> MatrixMarket.readMatrix(source);
            case ZIP -> {
                source.reading.note("SciPy's .npz");
                yield Npz.read(source.path);
            }
            case NPY -> readArray(source);
            default ->
                throw new FileException(
                        source.path, "an Open Matrix file can hold costs, but not the matrix of a problem");
        };
    }

    private static Matrix readArray(Source source) throws IOException {
        try (InputStream in = source.bytes()) {
            source.reading.note("NumPy's .npy");
            Npy array = new Npy(source.path, in);
            if (array.fitsFloats() && array.shape.length == 2 && array.shape[0] > 0) {
                return Matrix.fromFloatRows(array.readFloatRows());
            }
            double[][] rows = array.readRows();
            return rows.length == 0 ? Matrix.builder(0, (int) array.shape[1]).build() : Matrix.fromRows(rows);
        }
    }

    /** Reads a table or a .npy array as rows of numbers. */
    public static double[][] readRows(Source source) throws IOException {
        if (source.format() != Source.Format.NPY) {
            return Grid.readBare(source);
        }
        try (InputStream in = source.bytes()) {
            source.reading.note("NumPy's .npy");
            return new Npy(source.path, in).readRows();
        }
    }

    /** Reads the entries that a Matrix Market or a .npz file stores. */
    public static void readEntries(Source source, Allowed allowed, EntrySink.Maker maker) throws IOException {
        if (source.format() == Source.Format.ZIP) {
            source.reading.note("SciPy's .npz");
            Npz.readEntries(source.path, maker);
        } else {
            MatrixMarket.readEntries(source, allowed, maker);
        }
    }
}
