package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.io.internal.text.TableWriter;
import java.io.InputStream;
import java.nio.file.Path;

/** Reads costs with the reader that suits the content of their file. */
public final class CostFiles {
    private CostFiles() {}

    public static CostTable read(Path file, String matrix, Margins origins, Margins destinations) throws FileException {
        return Faults.naming(file, () -> {
            Source source = new Source(file);
            if (source.format() == Source.Format.HDF5) {
                return Omx.read(file, matrix, origins, destinations);
            }
            if (!matrix.isEmpty()) {
                throw new FileException(file, "it is not an Open Matrix file");
            }
            if (source.format() != Source.Format.NPY) {
                return CostText.read(source, origins, destinations);
            }
            try (InputStream in = source.bytes()) {
                return CostTable.bare(
                        file, new Npy(file, in).readRows(), TableWriter.Dialect.PLAIN, origins, destinations);
            }
        });
    }
}
