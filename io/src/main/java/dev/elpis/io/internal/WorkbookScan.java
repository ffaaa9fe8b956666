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
    private static final String MERGED = "mergeCell ";

    /** A sheet lists its merged cells at its end, so finding them takes a pass that most workbooks are spared. */
    boolean mergedCells;

    private final Path file;
    private final byte[] buffer = new byte[1 << 16];
    private long size;

    WorkbookScan(Path file, ZipFile zip) throws IOException {
        this.file = file;
        for (ZipEntry entry : Collections.list(zip.entries())) {
            try (InputStream in = zip.getInputStream(entry)) {
                read(in, entry.getName().contains("worksheets/"));
            }
        }
    }

    private void read(InputStream in, boolean isSheet) throws IOException {
        int matched = 0;
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            // The shared strings and the styles are held in memory, and only the sheets are streamed.
            size += isSheet ? count : 8L * count;
            if (size > Limits.UNPACKED_BYTES) {
                throw new FileException(file, Limits.passed("it unpacks to more bytes", Limits.UNPACKED_BYTES));
            }
            for (int k = 0; k < count && isSheet && !mergedCells; k++) {
                matched = buffer[k] == MERGED.charAt(matched) ? matched + 1 : 0;
                mergedCells = matched == MERGED.length();
            }
        }
    }
}
