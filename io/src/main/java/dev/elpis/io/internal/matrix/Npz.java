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

    private Matrix matrix() throws IOException {
        String format = array("format").text();
        if (!Set.of("csc", "csr", "coo").contains(format)) {
            throw new FileException(
                    file,
                    "the format " + Faults.quote(format) + " is not supported; save the matrix as csc, csr or coo");
        }
        Npy shape = array("shape", 2);
        long rows = (long) shape.next();
        long columns = (long) shape.next();
        if (rows < 0 || columns < 0) {
            throw new FileException(file, "a size is negative");
        }
        Npy data = array("data");
        Memory.requireMatrix(file, rows, columns, data.count(), format.equals("csc") ? 1 : 12);
        if (format.equals("csc")) {
            return readColumns((int) rows, (int) columns, data);
        }
        Coordinates entries = new Coordinates(Memory.arrayLength(file, data.count()));
        if (format.equals("coo")) {
            Npy row = array("row", data.count());
            Npy column = array("col", data.count());
            for (long k = (long) data.count(); k > 0; k--) {
                entries.add(row.nextIndex(), column.nextIndex(), data.next());
            }
        } else {
            Offsets offsets = new Offsets(array("indptr", rows + 1.0), data.count());
            Npy indices = array("indices", data.count());
            for (int row = 0; row < rows; row++) {
                for (int k = offsets.nextLength(); k > 0; k--) {
                    entries.add(row, indices.nextIndex(), data.next());
                }
            }
        }
        return entries.toMatrix((int) rows, (int) columns);
    }

    private Matrix readColumns(int rows, int columns, Npy data) throws IOException {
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
