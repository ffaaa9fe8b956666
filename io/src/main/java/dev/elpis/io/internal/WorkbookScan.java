package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Unpacks a workbook once, to refuse what would fill the heap. The sizes in its directory may lie. */
final class WorkbookScan {
    private static final String CELL = "<c r=\"";

    /** The last column is XFD. The library makes room for every column up to the one that a cell names. */
    private static final int MAX_LETTERS = 3;

    private final Path file;
    private final byte[] buffer = new byte[1 << 16];
    private long size;

    /** How many bytes of a cell's opening and of its column's letters have just been seen. */
    private int matched;

    private WorkbookScan(Path file) {
        this.file = file;
    }

    static void check(Path file, ZipFile zip) throws IOException {
        WorkbookScan scan = new WorkbookScan(file);
        for (ZipEntry entry : Collections.list(zip.entries())) {
            try (InputStream in = zip.getInputStream(entry)) {
                scan.read(in, entry.getName().contains("worksheets/"));
            }
        }
    }

    private void read(InputStream in, boolean isSheet) throws IOException {
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            // The shared strings and the styles are held in memory, and only the sheets are streamed.
            size += isSheet ? count : 8L * count;
            if (size > Limits.UNPACKED_BYTES) {
                throw new FileException(file, Limits.passed("it unpacks to more bytes", Limits.UNPACKED_BYTES));
            }
            for (int k = 0; k < count && isSheet; k++) {
                see(buffer[k]);
            }
        }
    }

    private void see(byte next) throws FileException {
        boolean goesOn =
                matched < CELL.length() ? next == CELL.charAt(matched) : next != '"' && (next < '0' || next > '9');
        matched = goesOn ? matched + 1 : next == '<' ? 1 : 0;
        if (matched > CELL.length() + MAX_LETTERS) {
            throw new FileException(file, "it is damaged: a cell lies beyond the last column that a sheet has");
        }
    }
}
