package dev.elpis.io.internal.matrix;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.kernel.Matrix;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;

/** Reads the Matrix Market format: coordinate or array; real, integer or pattern; general, symmetric or skew. */
public final class MatrixMarket {
    private static final int MAX_TITLE_LINES = 50;

    private final Source source;
    private final Tokens tokens;
    private boolean array;
    private boolean pattern;

    /** The factor of an entry's mirror image; 0 if it has none. */
    private int mirror;

    private int rows;
    private int columns;
    private long entries;

    private MatrixMarket(Source source, InputStream in) throws IOException {
        this.source = source;
        tokens = new Tokens(source.path, in);
        source.reading.note("Matrix Market");
        readBanner();
        readSize();
    }

    public static Matrix readMatrix(Source source) throws IOException {
        try (InputStream in = source.ascii()) {
            MatrixMarket file = new MatrixMarket(source, in);
            // No entry is shorter than two bytes, so a false size line cannot claim the memory.
            long stored = Math.min(file.entries, source.maxSize() / 2 + 1) * (file.mirror == 0 ? 1 : 2);
            Coordinates entries = new Coordinates(Memory.arrayLength(source.path, stored));
            file.readEntries(Allowed.FINITE, (row, column, value) -> {
                if (value != 0) {
                    entries.add(row, column, value);
                }
            });
            return entries.toMatrix(file.rows, file.columns);
        }
    }

    static void readEntries(Source source, Allowed allowed, EntrySink.Maker maker) throws IOException {
        try (InputStream in = source.ascii()) {
            MatrixMarket file = new MatrixMarket(source, in);
            file.readEntries(allowed, maker.make(file.rows, file.columns));
        }
    }

    /** Writes the first two lines of a dense matrix, whose values must follow column by column. */
    public static void writeHeader(OutputStream out, int rows, int columns) throws IOException {
        out.write(("%%MatrixMarket matrix array real general\n" + rows + " " + columns + "\n")
                .getBytes(StandardCharsets.US_ASCII));
    }

    public static double[] readVector(Source source, Allowed allowed) throws IOException {
        try (InputStream in = source.ascii()) {
            MatrixMarket file = new MatrixMarket(source, in);
            if (file.rows != 1 && file.columns != 1) {
                throw file.tokens.fault(
                        "a vector is needed, but this is a matrix of " + file.rows + " x " + file.columns);
            }
            double[] vector = new double[file.rows * file.columns];
            file.readEntries(allowed, (row, column, value) -> vector[row + column] += value);
            return vector;
        }
    }

    private void readBanner() throws IOException {
        String banner = "";
        for (int skipped = 0; !banner.matches("%++matrixmarket.*+"); skipped++) {
            if (skipped > MAX_TITLE_LINES || !tokens.nextLine(false)) {
                throw new FileException(source.path, 1, "the line that starts with %%MatrixMarket is missing");
            }
            banner = tokens.restOfLine().toLowerCase(Locale.ROOT);
        }
        String[] words = banner.strip().split("\\s+", -1);
        if (banner.contains("complex") || banner.contains("hermitian")) {
            throw tokens.fault("complex matrices are not supported");
        }
        if (words.length != 5) {
            throw tokens.fault("the header must read like '%%MatrixMarket matrix coordinate real general'");
        }
        choice(words[1], "matrix");
        array = choice(words[2], "coordinate", "array") == 1;
        pattern = choice(words[3], "pattern", "real", "integer", "double", "unsigned-integer") == 0;
        mirror = choice(words[4], "skew-symmetric", "general", "symmetric") - 1;
        if (array && pattern) {
            throw tokens.fault("an array cannot be a pattern");
        }
    }

    private int choice(String word, String... known) throws FileException {
        int index = List.of(known).indexOf(word);
        if (index < 0) {
            throw tokens.fault(
                    "the header has " + Faults.quote(word) + " where it needs one of: " + String.join(", ", known));
        }
        return index;
    }

    private void readSize() throws IOException {
        if (!tokens.nextLine(true)) {
            throw tokens.fault("the file is truncated before its size line");
        }
        long m = tokens.integer("number of rows");
        long n = tokens.integer("number of columns");
        double count = !array
                ? tokens.integer("number of entries")
                : mirror == 0 ? (double) m * n : m * (m + (double) mirror) / 2;
        tokens.endLine();
        if (m < 0 || n < 0 || count < 0) {
            throw tokens.fault("a size is negative");
        }
        if (mirror != 0 && m != n) {
            throw tokens.fault("a symmetric matrix must be square, but this one is " + m + " x " + n);
        }
        Memory.requireMatrix(source.path, m, n, count, pattern ? 12 : 20);
        rows = (int) m;
        columns = (int) n;
        entries = (long) count;
    }

    private void readEntries(Allowed allowed, EntrySink sink) throws IOException {
        int row = mirror < 0 ? 0 : -1;
        int column = 0;
        for (long k = 0; k < entries; k++) {
            if (!tokens.nextLine(true)) {
                throw tokens.fault(
                        "the file is truncated: it has " + k + " of the " + entries + " entries that it declares");
            }
            if (!array) {
                row = index("row", rows);
                column = index("column", columns);
            } else if (++row == rows) {
                column++;
                row = mirror == 0 ? 0 : mirror > 0 ? column : column + 1;
            }
            double value = pattern ? 1 : tokens.number(allowed);
            if (!array) {
                tokens.endLine();
            }
            if (mirror < 0 && row == column && value != 0) {
                throw tokens.fault("a skew-symmetric matrix has no entries on its diagonal");
            }
            sink.add(row, column, value);
            if (mirror != 0 && row != column) {
                sink.add(column, row, mirror * value);
            }
        }
        if (tokens.nextLine(true)) {
            throw tokens.fault("there are more than the " + entries + " entries that the file declares");
        }
    }

    private int index(String name, int size) throws FileException {
        long index = tokens.integer(name);
        if (index < 1 || index > size) {
            throw tokens.fault("the " + name + " index " + index + " is out of the range 1 to " + size);
        }
        return (int) index - 1;
    }
}
