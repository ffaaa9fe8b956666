package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** The format that an output's name asks for. */
public enum OutputFormat {
    TEXT("delimited text"),
    NPY(".npy", ".npy"),
    MATRIX_MARKET(".mtx", ".mtx", ".mm"),
    OPEN_MATRIX(".omx", ".omx", ".h5", ".hdf5"),
    EXCEL(".xlsx", ".xlsx"),
    PARQUET(".parquet", ".parquet", ".pq");

    public static final Set<OutputFormat> TABLES = Set.of(TEXT, EXCEL, PARQUET);
    public static final Set<OutputFormat> VECTORS = Set.of(TEXT, NPY, MATRIX_MARKET, EXCEL, PARQUET);
    public static final Set<OutputFormat> MATRICES = Set.of(values());

    private static final List<String> UNWRITTEN =
            List.of(".npz", ".zip", ".xlsm", ".pkl", ".arrow", ".png", ".svg", ".pdf");

    private final String shown;
    private final List<String> endings;

    OutputFormat(String shown, String... endings) {
        this.shown = shown;
        this.endings = List.of(endings);
    }

    /** Returns the format of a file, after checking that it is one of those that can hold the content. */
    public static OutputFormat of(Path file, Set<OutputFormat> possible) throws FileException {
        OutputFormat named = Arrays.stream(values())
                .filter(format -> format.endings.stream().anyMatch(ending -> AtomicFile.hasExtension(file, ending)))
                .findFirst()
                .orElse(TEXT);
        if (!possible.contains(named)
                || Foreign.isNamed(file)
                || UNWRITTEN.stream().anyMatch(ending -> AtomicFile.hasExtension(file, ending))) {
            String names =
                    possible.stream().sorted().map(format -> format.shown).collect(Collectors.joining(", "));
            throw new FileException(
                    file, "this cannot be written in the format that its name asks for; it can be " + names);
        }
        boolean packed = named == OPEN_MATRIX || named == EXCEL || named == PARQUET;
        if (packed && file.toString().toLowerCase(Locale.ROOT).endsWith(".gz")) {
            throw new FileException(
                    file,
                    named.shown + " is compressed already, and its readers cannot open it gzipped; leave out .gz");
        }
        return named;
    }
}
