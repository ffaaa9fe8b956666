package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The files that a command will write. It sees to it that none of them replaces an input or another output. */
final class Outputs {
    private final List<Path> files = new ArrayList<>();

    /** Adds a file, unless it is null, after checking that it can be written. */
    void add(@Nullable Path file) throws IOException {
        if (file == null) {
            return;
        }
        AtomicFile.checkWritable(file);
        for (Path other : files) {
            if (isSame(file, other)) {
                throw new FileException(file, "two outputs cannot go to one file");
            }
        }
        files.add(file);
    }

    /** Refuses any output that is one of the inputs. Inputs that are null are skipped. */
    void spare(@Nullable Path... inputs) throws IOException {
        for (Path input : inputs) {
            spareFromAllBut(null, input);
        }
    }

    /** The same for an input that one output may replace, because that output has all that is worth keeping of it. */
    void spareFromAllBut(@Nullable Path successor, @Nullable Path input) throws IOException {
        for (Path file : files) {
            if (input != null && !file.equals(successor) && Files.exists(input) && isSame(file, input)) {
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
