package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.matrix.AnyVector;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A file for a vector, if one was asked for. It is checked before the solve. */
final class VectorOutput {
    private final @Nullable Location location;

    VectorOutput(@Nullable Path name, long length) throws FileException {
        location = name == null ? null : Location.ofOutput(name);
        if (location != null) {
            AnyVector.check(location, length);
        }
    }

    void write(Supplier<double[]> vector) throws FileException {
        if (location != null) {
            AnyVector.write(location, vector.get());
        }
    }
}
