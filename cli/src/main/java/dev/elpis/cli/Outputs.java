package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The files that a command will write. It sees to it that none of them replaces an input or another output. */
final class Outputs {
    private final List<Path> files = new ArrayList<>();

    /** Adds a file, unless it is null, after checking that it can be written. */
    void add(@Nullable Location name) throws IOException {
        if (name == null) {
            return;
        }
        Path file = name.file();
        AtomicFile.checkWritable(file);
        for (Path other : files) {
            if (isSame(file, other)) {
                throw new FileException(file, "two outputs cannot go to one file");
            }
        }
        files.add(file);
    }

    boolean useStandardOutput() {
        return files.stream().anyMatch(Outputs::isStandardOutput);
    }

    private static boolean isStandardOutput(Path file) {
        return Set.of("/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")
                .contains(file.normalize().toString());
    }

    /**
     * Refuses any output that is this input, except for its successor. A workbook has more in it than any output keeps.
     */
    void spare(Path input, @Nullable Location successor) throws IOException {
        for (Path file : files) {
            if (Files.isDirectory(input)
                    && !AtomicFile.isDevice(file)
                    && resolved(file).startsWith(input.toRealPath())) {
                throw new FileException(
                        file,
                        "writing it would change the input " + input + ", a folder of parts; choose another place");
            }
            boolean succeeds =
                    successor != null && file.equals(successor.file()) && !AtomicFile.hasExtension(file, ".xlsx");
            if (!succeeds && Files.exists(input) && isSame(file, input)) {
                throw new FileException(file, "writing it would replace the input " + input + "; choose another file");
            }
        }
    }

    /** Follows links, also in the folders of files that do not exist yet. Devices and pipes can be shared. */
    private static boolean isSame(Path output, Path other) throws IOException {
        if (AtomicFile.isDevice(output)) {
            return false;
        }
        if (Files.exists(output) && Files.exists(other)) {
            return Files.isSameFile(output, other);
        }
        return resolved(output).equals(resolved(other));
    }

    private static Path resolved(Path file) throws IOException {
        Path folder = file.toAbsolutePath().getParent();
        return folder == null || !Files.exists(folder)
                ? file
                : folder.toRealPath().resolve(file.getFileName());
    }
}
