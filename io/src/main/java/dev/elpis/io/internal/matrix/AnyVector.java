package dev.elpis.io.internal.matrix;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.OutputFormat;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.io.internal.table.RowSink;
import dev.elpis.io.internal.table.TableWriter;
import dev.elpis.io.internal.table.Tables;
import dev.elpis.io.internal.table.TextVector;
import dev.elpis.io.internal.table.VectorTable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/** A vector in whichever format its file has. */
public final class AnyVector {
    private AnyVector() {}

    /** Reads a vector that must have the given length, to match {@code what}. */
    public static double[] read(Source source, int length, Allowed allowed, String what) throws IOException {
        return ofLength(source, read(source, length, allowed), length, what);
    }

    public static double[] ofLength(Source source, double[] vector, int length, String what) throws FileException {
        if (vector.length != length) {
            throw new FileException(
                    source.path,
                    "it has " + vector.length + " numbers, but " + length + " are needed to match " + what
                            + (vector.length == length + 1 && vector[0] == 0
                                    ? "; if its first 0 is the header that pandas writes, save it with header=False"
                                    : ""));
        }
        return vector;
    }

    /** Refuses a file that a vector of this length cannot be written to. */
    public static void check(Location out, long length) throws FileException {
        if (OutputFormat.TABLES.contains(OutputFormat.of(out.file(), OutputFormat.VECTORS))) {
            Tables.check(out, length, 1);
        }
    }

    public static void write(Location out, double[] vector) throws FileException {
        check(out, vector.length);
        OutputFormat format = OutputFormat.of(out.file(), OutputFormat.VECTORS);
        RowSink.Content lines = sink -> {
            if (format == OutputFormat.PARQUET) {
                sink.text("value").endRow();
            }
            for (double value : vector) {
                (Double.isNaN(value) && format != OutputFormat.PARQUET ? sink.text("NaN") : sink.number(value))
                        .endRow();
            }
        };
        if (OutputFormat.TABLES.contains(format)) {
            Tables.write(out, Dialect.PLAIN, lines, lines);
            return;
        }
        AtomicFile.write(out.file(), stream -> {
            if (format == OutputFormat.NPY) {
                Npy.writeHeader(stream, vector.length);
                Npy.writeValues(stream, vector);
            } else {
                MatrixMarket.writeHeader(stream, vector.length, 1);
                lines.write(new TableWriter(stream, Dialect.PLAIN));
            }
        });
    }

    /** {@code expected} is the length if it is known; else −1. */
    public static double[] read(Source source, int expected, Allowed allowed) throws IOException {
        Source.Format format = source.format();
        if (source.isTable()) {
            double[] column = VectorTable.read(source, expected, allowed, false);
            return column != null ? column : TextVector.read(source, expected, allowed);
        }
        source.refuseParts(0);
        if (format == Source.Format.MATRIX_MARKET) {
            return MatrixMarket.readVector(source, allowed);
        }
        if (format != Source.Format.NPY) {
            throw new FileException(source.path, "a vector must be text, a table, Matrix Market or .npy");
        }
        try (InputStream in = source.bytes()) {
            source.reading.note("NumPy's .npy");
            return new Npy(source.path, in).readVector(allowed, false);
        }
    }

    /** Reads a vector in which an empty line, a word such as NA, or NaN says that a number is not known. */
    public static double[] readWithBlanks(Source source, Allowed allowed) throws IOException {
        if (source.format() == Source.Format.TEXT) {
            return TextVector.readWithBlanks(source, allowed);
        }
        if (source.isTable()) {
            return Objects.requireNonNull(VectorTable.read(source, -1, allowed, true));
        }
        if (source.format() != Source.Format.NPY) {
            return read(source, -1, allowed);
        }
        try (InputStream in = source.bytes()) {
            source.reading.note("NumPy's .npy");
            return new Npy(source.path, in).readVector(allowed, true);
        }
    }
}
