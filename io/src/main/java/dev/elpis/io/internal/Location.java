package dev.elpis.io.internal;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** A file, and the names after it that pick something in it: a sheet, a matrix, a column or a lookup, as in FILE:sheet. */
public record Location(Path file, List<String> parts) {
    public static final Path STANDARD_OUTPUT = Path.of("/dev/stdout");

    private static final List<String> CONTAINERS = List.of(".omx:", ".h5:", ".hdf5:", ".xlsx:");

    /** A name that is a file as it stands has no parts, whatever colons it holds. */
    public static Location ofInput(Path path) {
        String name = path.toString();
        for (int colon = name.lastIndexOf(':');
                colon > 0 && !Files.exists(path);
                colon = name.lastIndexOf(':', colon - 1)) {
            Path file = Path.of(name.substring(0, colon));
            if (Files.exists(file) && !Files.isDirectory(file)) {
                return new Location(file, List.of(name.substring(colon + 1).split(":", -1)));
            }
        }
        return new Location(path, List.of());
    }

    /** A dash is standard output. Only a workbook and an Open Matrix file have named parts. */
    public static Location ofOutput(Path path) {
        String name = path.toString();
        for (String ending : CONTAINERS) {
            int at = name.toLowerCase(Locale.ROOT).lastIndexOf(ending);
            if (at >= 0) {
                return split(name, at + ending.length());
            }
        }
        return new Location(name.equals("-") ? STANDARD_OUTPUT : path, List.of());
    }

    private static Location split(String name, int part) {
        return new Location(Path.of(name.substring(0, part - 1)), List.of(name.substring(part)));
    }

    /** Returns the part at a place, or "". */
    public String part(int index) {
        return index < parts.size() ? parts.get(index) : "";
    }
}
