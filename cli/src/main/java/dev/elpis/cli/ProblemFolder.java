package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the files of a problem in a folder by their names. */
final class ProblemFolder {
    private final Path folder;
    private final List<Path> files;

    ProblemFolder(Path folder) throws FileException {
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

    /** The file with this name and a supported extension; null if there is none. */
    @Nullable
    Path find(String name) throws FileException {
        Pattern pattern = Pattern.compile(
                name + "(\\.(mtx|mm|txt|csv|tsv|dat|npy|npz|xlsx|parquet))?(\\.gz)?", Pattern.CASE_INSENSITIVE);
        List<Path> found = files.stream()
                .filter(file -> pattern.matcher(file.getFileName().toString()).matches())
                .toList();
        if (found.size() > 1) {
            throw new FileException(
                    folder,
                    "both " + found.get(0).getFileName() + " and "
                            + found.get(1).getFileName() + " could be meant; remove one, or name one with its flag");
        }
        return found.isEmpty() ? null : found.get(0);
    }
}
