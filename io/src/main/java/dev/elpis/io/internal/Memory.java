package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import dev.elpis.solvers.internal.text.Words;
import java.nio.file.Path;

/** Refuses what cannot fit the heap before any of it is read. */
public final class Memory {
    public static final int MAX_ARRAY = Integer.MAX_VALUE - 8;

    private static final long HEAP = Runtime.getRuntime().maxMemory();

    private Memory() {}

    public static String limit() {
        return "the memory limit of " + (HEAP >> 20) + " MiB (the JVM's -Xmx)";
    }

    public static void require(Path file, String what, double bytes) throws FileException {
        if (bytes > HEAP) {
            throw new FileException(
                    file,
                    Words.format("%s would take at least %.0f MiB, more than %s", what, bytes / (1 << 20), limit()));
        }
    }

    /** Checks a matrix, with {@code bytesPerEntry} for each entry while it is read, and the vectors of its solve. */
    public static void requireMatrix(Path file, long rows, long columns, double entries, int bytesPerEntry)
            throws FileException {
        String what = Words.format("a matrix of %d x %d with %.0f entries", rows, columns, entries);
        require(file, what, 64.0 * rows + 16.0 * columns + bytesPerEntry * entries);
        if (rows > 1 << 28 || columns > MAX_ARRAY) {
            throw new FileException(file, what + " exceeds the limit of 2^28 rows and 2^31 - 9 columns");
        }
    }

    public static int arrayLength(Path file, double entries) throws FileException {
        if (entries > MAX_ARRAY) {
            throw new FileException(
                    file,
                    "it exceeds the limit of 2^31 - 9 entries for this format; only a csc .npz file may hold more");
        }
        return (int) entries;
    }
}
