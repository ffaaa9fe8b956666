package dev.elpis.io.internal.matrix;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.text.TextVector;
import java.io.IOException;
import java.io.InputStream;

/** A vector in whichever format its file has. */
public final class AnyVector {
    private AnyVector() {}

    /** {@code expected} is the length if it is known; else −1. */
    public static double[] read(Source source, int expected, Allowed allowed) throws IOException {
        Source.Format format = source.format();
        if (format == Source.Format.TEXT) {
            return TextVector.read(source, expected, allowed);
        }
        if (format == Source.Format.MATRIX_MARKET) {
            return MatrixMarket.readVector(source, allowed);
        }
        if (format != Source.Format.NPY) {
            throw new FileException(source.path, "a vector must be text, Matrix Market or .npy");
        }
        try (InputStream in = source.bytes()) {
            return new Npy(source.path, in).readVector(allowed);
        }
    }
}
