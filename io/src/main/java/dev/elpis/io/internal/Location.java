package dev.elpis.io.internal;

import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A file, and the names after it that pick something in it: a sheet, a matrix, a column or a lookup, as in FILE:sheet.
 */
public record Location(Path file, List<String> parts) {
    public static final Path STANDARD_OUTPUT = Path.of("/dev/stdout");

    private static final List<String> CONTAINERS = List.of(".omx:", ".h5:", ".hdf5:", ".xlsx:");

    /** A path on Windows cannot hold a colon, so a name may also stand below its file, as in book.xlsx/Costs. */
    public static Location ofInput(Path path) {
        for (Path file = path.getParent(); file != null && !Files.exists(path); file = file.getParent()) {
            if (Files.isRegularFile(file)) {
                List<String> parts = new ArrayList<>();
                file.relativize(path).forEach(part -> parts.add(part.toString()));
                return new Location(file, parts);
            }
        }
        return ofInput(path.getFileSystem(), path.toString());
    }

    /**
     * The text is split before it becomes a path. A name that is a file as it stands has no parts, whatever colons it
     * holds.
     */
    public static Location ofInput(FileSystem system, String name) {
        Location longest = null;
        for (int end = name.length(); end > 0; end = name.lastIndexOf(':', end - 1)) {
            Path file;
            try {
                file = system.getPath(name.substring(0, end));
            } catch (InvalidPathException holdsAColon) {
                continue;
            }
            Location found = new Location(
                    file,
                    end == name.length()
                            ? List.of()
                            : List.of(name.substring(end + 1).split(":", -1)));
            if (Files.exists(file)) {
                return found;
            }
            longest = longest == null ? found : longest;
        }
        return longest == null ? new Location(system.getPath(name), List.of()) : longest;
    }

    public static Location ofOutput(Path path) {
        return ofOutput(path.getFileSystem(), path.toString());
    }

    /** A dash is standard output. Only a workbook and an Open Matrix file have named parts. */
    public static Location ofOutput(FileSystem system, String name) {
        for (String ending : CONTAINERS) {
            int part = name.toLowerCase(Locale.ROOT).lastIndexOf(ending) + ending.length();
            if (part >= ending.length()) {
                return new Location(system.getPath(name.substring(0, part - 1)), List.of(name.substring(part)));
            }
        }
        return new Location(name.equals("-") ? STANDARD_OUTPUT : system.getPath(name), List.of());
    }

    /** Returns the part at a place, or "". */
    public String part(int index) {
        return index < parts.size() ? parts.get(index) : "";
    }
}
