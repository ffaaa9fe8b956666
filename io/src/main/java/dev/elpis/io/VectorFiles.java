package dev.elpis.io;

import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyVector;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Reads and writes vectors: as text with a number a line, as a column of a table, as Matrix Market, or as {@code .npy}.
 */
public final class VectorFiles {
    private VectorFiles() {}

    /**
     * Reads a vector that must have the given length.
     *
     * @throws FileException if the file cannot be read, has another length, or has a value that is not allowed
     */
    public static double[] read(Path file, int length, Allowed allowed) throws FileException {
        return Faults.naming(
                file,
                () -> length == 0 && Files.size(file) == 0
                        ? new double[0]
                        : AnyVector.read(new Source(file), length, allowed, "the size of the matrix"));
    }

    /**
     * Writes {@code .npy}, {@code .mtx}, {@code .xlsx} or {@code .parquet} if the name ends so, and else a number a
     * line. Each reads back exactly.
     *
     * @throws FileException if the file cannot be written; an existing file is then left as it was
     */
    public static void write(Path file, double[] vector) throws FileException {
        AnyVector.write(Location.ofOutput(file), vector);
    }
}
