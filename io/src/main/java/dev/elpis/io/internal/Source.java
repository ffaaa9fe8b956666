package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * An input file that can be opened again and again: unzipped, and as text in the encoding that it turns out to have.
 */
public final class Source {
    private static final int BUFFER = 1 << 16;
    private static final int HEAD = 1 << 13;

    /** Deflate shrinks nothing by more than this. */
    private static final long MAX_RATIO = 1040;

    /** What a file's first bytes say it is. */
    public enum Format {
        NPY,
        ZIP,
        EXCEL,
        PARQUET,
        HDF5,
        MATRIX_MARKET,
        TEXT,
        /** A host's table. */
        ROWS
    }

    public final Path path;
    public final Reading reading;

    /** The cells of a host's table; empty for a file. */
    public final List<List<String>> rows;

    /** How many leading columns of a host's table are its index. */
    public final int indexColumns;

    /** The file itself, or the parts in a folder of Parquet. */
    public final List<Path> files;

    /** The names that followed the file's, such as that of a sheet or a column. */
    private final List<String> parts;

    private @Nullable Format format;

    /** The content of a pipe, which can be read only once. */
    private final byte @Nullable [] piped;

    private final boolean gzipped;
    private final byte[] head;
    private final int markLength;
    private @Nullable Charset charset;
    private @Nullable TextScan scan;
    private boolean mergedCells;

    /** The name may go on with parts, as in FILE:sheet. */
    public Source(Path name) throws IOException {
        this(Location.ofInput(name));
    }

    /** As the constructor, but whatever goes wrong names the file. */
    public static Source open(Path name) throws FileException {
        return open(Location.ofInput(name));
    }

    public static Source open(Location location) throws FileException {
        return Faults.naming(location.file(), () -> new Source(location));
    }

    /** A table that is at hand, under a name for messages. Its first row is the header. */
    public Source(String name, List<List<String>> rows, int indexColumns) {
        path = Path.of(name);
        parts = List.of();
        reading = new Reading(path);
        files = List.of(path);
        format = Format.ROWS;
        piped = null;
        gzipped = false;
        head = new byte[0];
        markLength = 0;
        this.rows = rows;
        this.indexColumns = indexColumns;
    }

    private Source(Location location) throws IOException {
        rows = List.of();
        indexColumns = 0;
        path = location.file();
        parts = location.parts();
        reading = new Reading(path);
        files = Files.isDirectory(path) ? ParquetFolder.parts(path) : List.of(path);
        if (Files.isRegularFile(files.get(0))) {
            piped = null;
        } else {
            try (InputStream in = new Bounded(Files.newInputStream(path), path)) {
                piped = in.readAllBytes();
            }
        }
        try (InputStream in = raw()) {
            gzipped = in.read() == 0x1f && in.read() == 0x8b;
        }
        if (gzipped && piped == null) {
            checkUnpackedSize();
        }
        try (InputStream in = bytes()) {
            head = in.readNBytes(HEAD);
        }
        if (head.length == 0) {
            throw new FileException(path, "the file is empty");
        }
        markLength = readMark();
    }

    /** The last four bytes give the unpacked size modulo 2³², unless the file is cut short. */
    private void checkUnpackedSize() throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            ByteBuffer last = ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN);
            channel.read(last, Math.max(0, channel.size() - 4));
            long size = Integer.toUnsignedLong(last.getInt(0));
            if (size <= MAX_RATIO * channel.size()) {
                Memory.require(path, "the unpacked file", size);
            }
        }
    }

    private boolean startsWith(int... bytes) {
        return head.length >= bytes.length
                && IntStream.range(0, bytes.length).allMatch(i -> head[i] == (byte) bytes[i]);
    }

    private int readMark() {
        if (startsWith(0xff, 0xfe, 0, 0) || startsWith(0, 0, 0xfe, 0xff)) {
            charset = Charset.forName(head[0] == 0 ? "UTF-32BE" : "UTF-32LE");
            return 4;
        }
        if (startsWith(0xff, 0xfe) || startsWith(0xfe, 0xff)) {
            charset = startsWith(0xff) ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
            return 2;
        }
        if (startsWith(0xef, 0xbb, 0xbf)) {
            charset = StandardCharsets.UTF_8;
            return 3;
        }
        // Without a mark, UTF-16 shows in the zero that every second byte of plain letters is.
        int[] zeros = new int[2];
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }
        if (zeros[0] + zeros[1] > head.length / 5 && Math.min(zeros[0], zeros[1]) <= head.length / 50) {
            charset = zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
        }
        return 0;
    }

    public Format format() throws IOException {
        if (format == null) {
            format = recognise();
        }
        return format;
    }

    private Format recognise() throws IOException {
        if (startsWith(0x93, 'N', 'U', 'M', 'P', 'Y')) {
            return Format.NPY;
        }
        String start = new String(
                head, markLength, head.length - markLength, charset == null ? StandardCharsets.ISO_8859_1 : charset);
        boolean binary = start.indexOf(0) >= 0;
        Foreign.refuse(path, head, binary && !startsWith(0x89, 'H', 'D', 'F'));
        if (binary && startsWith('P', 'A', 'R', 'E')) {
            throw new FileException(path, "encrypted Parquet is unsupported; save it without encryption");
        }
        boolean zip = startsWith('P', 'K', 3, 4);
        boolean parquet = startsWith('P', 'A', 'R', '1') && (binary || startsWith('P', 'A', 'R', '1', 0x15));
        if (zip || parquet || startsWith(0x89, 'H', 'D', 'F')) {
            if (piped != null || gzipped) {
                throw new FileException(
                        path,
                        "this format is read by seeking, so it must be a regular file, and not "
                                + (gzipped ? "gzipped" : "a pipe"));
            }
            return zip ? zipFormat() : parquet ? Format.PARQUET : Format.HDF5;
        }
        if (binary) {
            throw new FileException(path, "it is neither text nor a binary format that Elpis reads");
        }
        return start.toLowerCase(Locale.ROOT).contains("%matrixmarket") || AtomicFile.hasExtension(path, ".mtx")
                ? Format.MATRIX_MARKET
                : Format.TEXT;
    }

    private Format zipFormat() throws IOException {
        try (ZipFile zip = new ZipFile(path.toFile())) {
            if (zip.getEntry("[Content_Types].xml") == null) {
                return Format.ZIP;
            }
            mergedCells = new WorkbookScan(path, zip).mergedCells;
            return Format.EXCEL;
        }
    }

    private InputStream raw() throws IOException {
        return piped == null ? Files.newInputStream(files.get(0)) : new ByteArrayInputStream(piped);
    }

    public InputStream bytes() throws IOException {
        return gzipped ? new Bounded(new GZIPInputStream(raw(), BUFFER), path) : raw();
    }

    /** An upper bound on the number of bytes. */
    public long maxSize() throws IOException {
        return (piped == null ? Files.size(path) : piped.length) * (gzipped ? MAX_RATIO : 1);
    }

    /** The text as bytes in which digits and spaces are ASCII. */
    public InputStream ascii() throws IOException {
        if (charset != null && !charset.equals(StandardCharsets.UTF_8)) {
            Reader wide = text();
            return new InputStream() {
                @Override
                public int read() throws IOException {
                    int next = wide.read();
                    return next > 0x7f ? '?' : next;
                }

                @Override
                public void close() throws IOException {
                    wide.close();
                }
            };
        }
        InputStream in = bytes();
        in.skipNBytes(markLength);
        return in;
    }

    public BufferedReader text() throws IOException {
        if (scan().longestLine > Limits.LINE_BYTES) {
            throw new FileException(path, Limits.passed("a line has more bytes", Limits.LINE_BYTES));
        }
        Charset found = charset();
        // The decoder alone would ask the file for 8 KB at a time.
        InputStream in = new BufferedInputStream(bytes(), BUFFER);
        in.skipNBytes(markLength);
        // Windows-1252 leaves five bytes undefined, which must not stop a file in a related code page.
        boolean strict = found.name().startsWith("UTF");
        return new BufferedReader(
                strict ? new InputStreamReader(in, found.newDecoder()) : new InputStreamReader(in, found), BUFFER);
    }

    /** Whether the file is not plain UTF-8, and so probably goes back to a spreadsheet that wants a byte-order mark. */
    public boolean wantsMark() throws IOException {
        return markLength > 0 || !charset().equals(StandardCharsets.UTF_8);
    }

    /** Whether a quote stands beside a space, a tab or the like anywhere. */
    public boolean hasSpacedQuote() throws IOException {
        return scan().spacedQuote;
    }

    /** Returns whether this is a workbook that may have merged cells. */
    public boolean hasMergedCells() {
        return mergedCells;
    }

    /** Returns a name that followed the file's, or "". */
    public String part(int index) {
        return index < parts.size() ? parts.get(index) : "";
    }

    /** Returns the name that picks a column. In a workbook it comes after that of the sheet. */
    public String column() throws IOException {
        return part(format() == Format.EXCEL ? 1 : 0);
    }

    public void refuseParts(int allowed) throws FileException {
        if (parts.size() > allowed) {
            throw new FileException(
                    path, "there is nothing in it that " + Faults.quote(parts.get(allowed)) + " could pick here");
        }
    }

    public boolean isTable() throws IOException {
        return format() == Format.TEXT
                || format() == Format.EXCEL
                || format() == Format.PARQUET
                || format() == Format.ROWS;
    }

    public String encoding() throws IOException {
        return charset().name();
    }

    private TextScan scan() throws IOException {
        if (scan == null) {
            try (InputStream in = bytes()) {
                scan = new TextScan(in);
            }
        }
        return scan;
    }

    private Charset charset() throws IOException {
        if (charset == null && !scan().beyondAscii) {
            charset = StandardCharsets.UTF_8;
        }
        if (charset == null) {
            try (Reader in = new InputStreamReader(bytes(), StandardCharsets.UTF_8.newDecoder())) {
                char[] decoded = new char[BUFFER];
                for (int read = 0; read >= 0; ) {
                    read = in.read(decoded);
                }
                charset = StandardCharsets.UTF_8;
            } catch (CharacterCodingException e) {
                charset = Charset.forName("windows-1252");
            }
        }
        return charset;
    }

    /** Stops a stream that turns out longer than the heap. */
    private static final class Bounded extends FilterInputStream {
        private final Path path;
        private long count;

        Bounded(InputStream in, Path path) {
            super(in);
            this.path = path;
        }

        @Override
        public int read(byte[] buffer, int from, int length) throws IOException {
            int read = super.read(buffer, from, length);
            count += Math.max(0, read);
            Memory.require(path, "the unpacked file", count);
            return read;
        }
    }
}
