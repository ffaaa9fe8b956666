package dev.elpis.io.internal.matrix;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Reads what SciPy's {@code save_npz} writes. Compressed columns go straight into the layout, with no second copy. */
public final class Npz {
    private final Path file;
    private final ZipFile zip;
    private final Map<ZipEntry, CheckedInputStream> opened = new HashMap<>();

    private String format = "";
    private int rows;
    private int columns;
    private double count;

    private Npz(Path file, ZipFile zip) {
        this.file = file;
        this.zip = zip;
    }

    public static Matrix read(Path file) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            Npz archive = new Npz(file, zip);
            Matrix matrix = archive.matrix();
            archive.verify();
            return matrix;
        }
    }

    private Npy array(String name) throws IOException {
        ZipEntry entry = zip.getEntry(name + ".npy");
        if (entry == null) {
            throw new FileException(
                    file, "it has no array '" + name + "', so it was not written by scipy.sparse.save_npz");
        }
        CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
        opened.put(entry, in);
        return new Npy(file, in);
    }

    private Npy array(String name, double length) throws IOException {
        Npy array = array(name);
        if (array.count() != length) {
            throw new FileException(
                    file,
                    "its array '" + name + "' has " + Words.number(array.count()) + " entries, but "
                            + Words.number(length) + " are needed");
        }
        return array;
    }

    /** ZipFile leaves the checksums to its caller. */
    private void verify() throws IOException {
        for (Map.Entry<ZipEntry, CheckedInputStream> entry : opened.entrySet()) {
            if (entry.getValue().read() < 0
                    && entry.getValue().getChecksum().getValue()
                            != entry.getKey().getCrc()) {
                throw new ZipException("wrong checksum of " + entry.getKey().getName());
            }
        }
    }

    /** Hands the entries to a sink, which it makes once it knows the shape. */
    static void readEntries(Path file, EntrySink.Maker maker) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            Npz archive = new Npz(file, zip);
            archive.readShape();
            archive.entries(maker.make(archive.rows, archive.columns));
            archive.verify();
        }
    }

    private void readShape() throws IOException {
        format = array("format").text();
        if (!Set.of("csc", "csr", "coo", "dia", "bsr").contains(format)) {
            throw new FileException(
                    file,
                    "the format " + Faults.quote(format) + " is not supported; save the matrix as csc, csr or coo");
        }
        Npy shape = array("shape", 2);
        long height = (long) shape.next();
        long width = (long) shape.next();
        if (height < 0 || width < 0) {
            throw new FileException(file, "a size is negative");
        }
        count = array("data").count();
        Memory.requireMatrix(file, height, width, count, format.equals("csc") ? 1 : 12);
        rows = (int) height;
        columns = (int) width;
    }

    private Matrix matrix() throws IOException {
        readShape();
        if (format.equals("csc")) {
            return readColumns(array("data"));
        }
        Coordinates entries = new Coordinates(Memory.arrayLength(file, count));
        entries(entries::add);
        return entries.toMatrix(rows, columns);
    }

    private void entries(EntrySink sink) throws IOException {
        Npy data = array("data");
        switch (format) {
            case "coo" -> readTriplets(data, sink);
            case "dia" -> readDiagonals(data, sink);
            case "csc" -> readBlocks(data, columns, 1, 1, (column, row, value) -> sink.add(row, column, value));
            case "csr" -> readBlocks(data, rows, 1, 1, sink);
            default -> {
                if (data.shape.length != 3
                        || data.shape[1] < 1
                        || data.shape[2] < 1
                        || data.shape[1] > rows
                        || data.shape[2] > columns
                        || data.byColumns) {
                    throw new FileException(file, "its blocks do not fit its shape");
                }
                readBlocks(data, rows / (int) data.shape[1], (int) data.shape[1], (int) data.shape[2], sink);
            }
        }
    }

    private void readTriplets(Npy data, EntrySink sink) throws IOException {
        Npy row = array("row", count);
        Npy column = array("col", count);
        for (long k = (long) count; k > 0; k--) {
            sink.add(row.nextIndex(), column.nextIndex(), data.next());
        }
    }

    /** Entry j of a diagonal lies in column j. What falls outside the matrix is padding. */
    private void readDiagonals(Npy data, EntrySink sink) throws IOException {
        if (data.shape.length != 2 || data.byColumns) {
            throw new FileException(file, "its diagonals are not the rows of an array");
        }
        Npy offsets = array("offsets", data.shape[0]);
        for (long diagonal = 0; diagonal < data.shape[0]; diagonal++) {
            double offset = offsets.next();
            for (long column = 0; column < data.shape[1]; column++) {
                double value = data.next();
                if (value != 0 && column < columns && column - offset >= 0 && column - offset < rows) {
                    sink.add((int) (column - offset), (int) column, value);
                }
            }
        }
    }

    /** Compressed rows are blocks of one entry. */
    private void readBlocks(Npy data, int lines, int height, int width, EntrySink sink) throws IOException {
        double blocks = count / height / width;
        Offsets offsets = new Offsets(array("indptr", lines + 1.0), blocks);
        Npy indices = array("indices", blocks);
        for (int line = 0; line < lines; line++) {
            for (int k = offsets.nextLength(); k > 0; k--) {
                int first = (int) Math.min(Integer.MAX_VALUE - width, (long) indices.nextIndex() * width);
                for (long cell = 0; cell < (long) height * width; cell++) {
                    sink.add(line * height + (int) (cell / width), first + (int) (cell % width), data.next());
                }
            }
        }
    }

    private Matrix readColumns(Npy data) throws IOException {
        Offsets offsets = new Offsets(array("indptr", columns + 1.0), data.count());
        Npy indices = array("indices", data.count());
        Matrix.Feed feed = Matrix.feed(rows);
        int[] index = {};
        double[] values = {};
        for (int column = 0; column < columns; column++) {
            int length = offsets.nextLength();
            if (length > index.length) {
                Memory.require(file, "a column of " + length + " entries", 24.0 * length);
                index = new int[length];
                values = new double[length];
            }
            for (int k = 0; k < length; k++) {
                index[k] = indices.nextIndex();
                values[k] = data.next();
            }
            feed.addColumn(index, values, length);
        }
        return feed.build();
    }

    /** The lengths of the rows or columns, from their offsets. */
    private final class Offsets {
        private final Npy offsets;
        private final double entries;
        private double last;

        Offsets(Npy offsets, double entries) throws IOException {
            this.offsets = offsets;
            this.entries = entries;
            if (offsets.next() != 0) {
                throw new FileException(file, "its array 'indptr' does not start at 0");
            }
        }

        int nextLength() throws IOException {
            double next = offsets.next();
            if (!(next >= last && next <= entries)) {
                throw new FileException(file, "its array 'indptr' decreases, or points beyond the entries");
            }
            int length = Memory.arrayLength(file, next - last);
            last = next;
            return length;
        }
    }
}
