package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;

/** Parquet's library is optional, because its jars cannot be on the module path and would clash with a real Hadoop. */
final class ParquetLibrary {
    private ParquetLibrary() {}

    static <T> T use(Path file, Faults.Work<T> work) throws IOException {
        try {
            // It does nothing unless this is a named module.
            ParquetLibrary.class
                    .getModule()
                    .addReads(Objects.requireNonNullElse(
                                    ParquetLibrary.class.getClassLoader(), ClassLoader.getSystemClassLoader())
                            .getUnnamedModule());
            return work.run();
        } catch (NoClassDefFoundError e) {
            throw new FileException(
                    file,
                    "Parquet needs blue.strategic.parquet:parquet-floor on the class path (" + e.getMessage()
                            + " is missing)");
        }
    }
}
