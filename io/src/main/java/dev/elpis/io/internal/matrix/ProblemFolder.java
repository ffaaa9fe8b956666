package dev.elpis.io.internal.matrix;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the files of a problem in a folder by their names. */
public final class ProblemFolder {
    private final Path folder;
    private final List<Path> files;
    private final Consumer<String> warnings;

    public ProblemFolder(Path folder, Consumer<String> warnings) throws FileException {
        this.warnings = warnings;
        this.folder = folder;
        if (Files.isRegularFile(folder)) {
            throw new FileException(folder, "it is not a folder; give a single matrix with --matrix");
        }
        files = Faults.naming(folder, () -> {
            try (Stream<Path> all = Files.list(folder)) {
                return all.sorted().toList();
            }
        });
    }

    private List<Path> named(String pattern) {
        Pattern whole = Pattern.compile(pattern + "(\\.gz)?", Pattern.CASE_INSENSITIVE);
        return files.stream()
                .filter(file -> whole.matcher(file.getFileName().toString()).matches())
                .toList();
    }

    /**
     * The file with this name and a supported extension, or null. A workbook or Parquet beside another file is taken
     * for its source.
     */
    public @Nullable String find(String name) throws FileException {
        List<Path> plain = named(name + "(\\.(mtx|mm|txt|csv|tsv|dat|npy|npz))?");
        List<Path> sources = named(name + "\\.(xlsx|parquet)");
        List<Path> found = plain.isEmpty() ? sources : plain;
        if (plain.size() == 1 && !sources.isEmpty()) {
            warnings.accept(plain.get(0) + " is read, and not " + sources.get(0).getFileName() + " beside it");
        }
        if (found.size() > 1) {
            throw new FileException(
                    folder,
                    "both " + found.get(0).getFileName() + " and "
                            + found.get(1).getFileName() + " could be meant; remove one, or name one with its flag");
        }
        return found.isEmpty() ? null : found.get(0).toString();
    }
}
