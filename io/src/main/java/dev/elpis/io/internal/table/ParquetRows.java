package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.ParquetFolder;
import dev.elpis.io.internal.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Predicate;
import org.apache.parquet.crypto.ParquetCryptoRuntimeException;
import org.apache.parquet.example.data.Group;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a Parquet file, or of a folder of parts. The names of the columns are line 1, and a null is an empty
 * cell.
 */
final class ParquetRows implements RowSource {
    /** A row as its file has it, by which it can be copied exactly, and the part that describes its table. */
    record Stored(Group group, ParquetPart first) {}

    private final Source source;
    private final Categories categories = new Categories();
    private final ParquetPart first;
    private final Cells cells = new Cells(true);

    /** Whether all parts have the same types. Otherwise a copy gets its types from the cells. */
    private final boolean alike;

    private ParquetPart part;
    private int place;
    private long line;

    ParquetRows(Source source) throws IOException {
        this.source = source;
        first = open(0, range -> !range.isDefault());
        part = first;
        try {
            alike = checkParts();
        } catch (IOException e) {
            first.close();
            throw e;
        }
        source.reading.note(source.files.size() == 1 ? "Parquet" : "Parquet in " + source.files.size() + " parts");
    }

    private ParquetPart open(int index, Predicate<PandasMetadata.Range> showsRange) throws FileException {
        Path file = source.files.get(index);
        try {
            return new ParquetPart(file, ParquetFolder.partition(source.path, file), showsRange, categories);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw unreadable(file, e);
        }
    }

    private ParquetPart openLater(int index) throws FileException {
        return open(index, range -> first.fields.contains(ParquetPart.RANGE));
    }

    private boolean checkParts() throws IOException {
        boolean same = true;
        for (int k = 1; k < source.files.size(); k++) {
            try (ParquetPart other = openLater(k)) {
                if (other.rows > 0 && !other.names.equals(first.names)) {
                    throw new FileException(
                            source.files.get(k),
                            "its columns " + other.names + " differ from those of " + source.files.get(0) + ", "
                                    + first.names + ", so the two are not parts of one table");
                }
                same &= other.rows == 0
                        || (other.fields.equals(first.fields)
                                && other.schema.getFields().equals(first.schema.getFields()));
            }
        }
        return same;
    }

    /**
     * The library reports damage through exceptions of many kinds, and allocates whatever size a damaged file declares.
     */
    private static FileException unreadable(Path file, Throwable e) {
        if (e instanceof FileException named) {
            return named;
        }
        if (e instanceof OutOfMemoryError) {
            return new FileException(file, "the Parquet file is damaged, or needs more than " + Memory.limit());
        }
        Throwable cause = e;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String words = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
        return new FileException(
                file,
                cause instanceof UnsupportedOperationException || cause instanceof ParquetCryptoRuntimeException
                        ? "the Parquet file uses something unsupported (" + words
                                + "); convert it with pandas.read_parquet(FILE).to_parquet(NEW)"
                        : "the Parquet file is damaged (" + words + ")");
    }

    @Override
    public int indexColumns() {
        return first.indexColumns;
    }

    @Override
    public boolean startsWithRange() {
        return first.fields.indexOf(ParquetPart.RANGE) == 0;
    }

    @Override
    public boolean impliesRowNumbers() {
        return first.range != null && first.range.isDefault() && source.files.size() == 1;
    }

    @Override
    public @Nullable Cells next() throws FileException {
        cells.begin(++line);
        if (line == 1) {
            first.names.forEach(name -> cells.add(name, CellType.TEXT));
            return cells;
        }
        try {
            Group group = part.next(cells);
            while (group == null && place + 1 < source.files.size()) {
                part.close();
                part = openLater(++place);
                group = part.next(cells);
            }
            cells.stored = group != null && alike ? new Stored(group, first) : null;
            return group == null ? null : cells;
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw unreadable(source.files.get(place), e);
        }
    }

    @Override
    public void close() throws IOException {
        part.close();
    }
}
