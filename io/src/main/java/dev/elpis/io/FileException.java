package dev.elpis.io;

import java.io.IOException;
import java.nio.file.Path;

/**
 * A file cannot be read or written. The message, meant for a person, names the file, the line if any, and the cause.
 */
public final class FileException extends IOException {
    private static final long serialVersionUID = 1;

    /** Reports a fault of a whole file. */
    public FileException(Path file, String cause) {
        super(file + ": " + cause);
    }

    /** Reports a fault in a line, counted from 1. */
    public FileException(Path file, long line, String cause) {
        super(file + ", line " + line + ": " + cause);
    }
}
