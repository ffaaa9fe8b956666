package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.matrix.AnyVector;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A file for a vector, if one was asked for. It is checked before the solve. */
final class VectorOutput {
    private final @Nullable Location location;

    VectorOutput(@Nullable Location location, long length) throws FileException {
        this.location = location;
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
