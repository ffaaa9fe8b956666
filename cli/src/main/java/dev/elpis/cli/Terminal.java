package dev.elpis.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Where output goes. {@code live} says that a person watches standard error. */
record Terminal(PrintWriter out, PrintWriter err, boolean live, Interrupts interrupts) {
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
