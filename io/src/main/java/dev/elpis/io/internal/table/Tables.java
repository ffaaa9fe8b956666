package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.OutputFormat;
import dev.elpis.io.internal.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes a table in the format that its name asks for. */
public final class Tables {
    private static final int MAX_SHEET_NAME = 31;

    private Tables() {}

    /** Refuses, before anything is solved, a table that its format cannot hold or whose file has other things in it. */
    public static void check(Location out, long rows, long columns) throws FileException {
        Path file = out.file();
        if (OutputFormat.of(file, OutputFormat.TABLES) != OutputFormat.EXCEL) {
            return;
        }
        if (rows > SheetWriter.MAX_ROWS || columns > SheetWriter.MAX_COLUMNS) {
            throw new FileException(
                    file,
                    "a sheet holds 1,048,576 rows and 16,384 columns, but this needs " + rows + " and " + columns
                            + "; write CSV or Parquet");
        }
        String name = out.part(0);
        if (name.length() > MAX_SHEET_NAME || name.chars().anyMatch(c -> "\\/?*[]:".indexOf(c) >= 0)) {
            throw new FileException(file, Faults.quote(name) + " cannot be the name of a sheet");
        }
        List<String> present = sheetsOf(file);
        if (present.size() > 1
                || (present.size() == 1 && !name.isEmpty() && !present.get(0).equalsIgnoreCase(name))) {
            throw new FileException(
                    file, "writing it would lose its sheets " + String.join(", ", present) + "; choose another file");
        }
    }

    /** A file that is no workbook has nothing in it that a user would expect to keep. */
    private static List<String> sheetsOf(Path file) {
        try {
            return Files.isRegularFile(file) && new Source(file).format() == Source.Format.EXCEL
                    ? SheetRows.names(file)
                    : List.of();
        } catch (IOException noWorkbook) {
            return List.of();
        }
    }

    /** {@code preview} must have the content's header and its kinds of cells, but its numbers may be any. */
    public static void write(Location out, Dialect dialect, RowSink.Content preview, RowSink.Content content)
            throws FileException {
        Path file = out.file();
        check(out, 0, 0);
        switch (OutputFormat.of(file, OutputFormat.TABLES)) {
            case EXCEL ->
                AtomicFile.write(
                        file,
                        stream -> SheetWriter.write(
                                stream, out.part(0).isEmpty() ? "Sheet1" : out.part(0), dialect, content));
            case PARQUET ->
                AtomicFile.replace(
                        file,
                        path -> ParquetLibrary.use(file, () -> {
                            ParquetSink.write(path, dialect, preview, content);
                            return path;
                        }));
            default -> AtomicFile.write(file, stream -> content.write(new TableWriter(stream, dialect)));
        }
    }
}
