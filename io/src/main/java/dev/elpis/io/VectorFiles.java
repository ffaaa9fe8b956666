package dev.elpis.io;

import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyVector;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.io.internal.text.TableWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads and writes vectors: as text with a number a line, as Matrix Market, or as {@code .npy}. */
public final class VectorFiles {
    private VectorFiles() {}

    /**
     * Reads a vector that must have the given length.
     *
     * @throws FileException if the file cannot be read, has another length, or has a value that is not allowed
     */
    public static double[] read(Path file, int length, Allowed allowed) throws FileException {
        double[] vector = Faults.naming(
                file,
                () -> length == 0 && Files.size(file) == 0
                        ? new double[0]
                        : AnyVector.read(new Source(file), length, allowed));
        if (vector.length != length) {
            throw new FileException(
                    file,
                    "it has " + vector.length + " numbers, but " + length
                            + " are needed to match the size of the matrix");
        }
        return vector;
    }

    /**
     * Writes {@code .npy} or {@code .mtx} if the name ends so, and else a number a line. Each reads back exactly.
     *
     * @throws FileException if the file cannot be written; an existing file is then left as it was
     */
    public static void write(Path file, double[] vector) throws FileException {
        AtomicFile.write(file, out -> {
            if (AtomicFile.hasExtension(file, ".npy")) {
                Npy.writeHeader(out, vector.length);
                Npy.writeValues(out, vector);
                return;
            }
            if (AtomicFile.hasExtension(file, ".mtx")) {
                out.write(("%%MatrixMarket matrix array real general\n" + vector.length + " 1\n")
                        .getBytes(StandardCharsets.US_ASCII));
            }
            TableWriter lines = new TableWriter(out, TableWriter.Dialect.PLAIN);
            for (double value : vector) {
                lines.number(value).endRow();
            }
        });
    }
}
