package dev.elpis.cli;

import dev.elpis.io.internal.Location;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import org.jspecify.annotations.Nullable;

/** Where output goes, and where files are. {@code live} says that a person watches standard error. */
record Terminal(PrintWriter out, PrintWriter err, boolean live, Interrupts interrupts, FileSystem files) {
    Terminal(PrintWriter out, PrintWriter err, boolean live, Interrupts interrupts) {
        this(out, err, live, interrupts, FileSystems.getDefault());
    }

    /** Splits the name of an input. Flags hold text, because on Windows a path cannot hold the colon of FILE:name. */
    Location input(String name) {
        return Location.ofInput(files, name);
    }

    @Nullable
    Location output(@Nullable String name) {
        return name == null ? null : Location.ofOutput(files, name);
    }
    /** The launcher sets the property, since Java cannot tell whether standard error is a terminal. */
    static Terminal ofProcess() {
        return new Terminal(
                writer(new FileOutputStream(FileDescriptor.out)),
                writer(System.err),
                Boolean.getBoolean("elpis.terminal"),
                Interrupts.installed());
    }

    private static PrintWriter writer(OutputStream stream) {
        return new PrintWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8), true);
    }

    void error(@Nullable String message) {
        err.println("elpis: " + printable(String.valueOf(message)));
    }

    void warn(String message) {
        error("warning: " + message);
    }

    /** Labels come from files, and must not steer the terminal. */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", " ");
    }
}
