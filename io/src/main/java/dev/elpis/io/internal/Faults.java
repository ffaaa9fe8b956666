package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Refusal;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Turns whatever goes wrong with a file into a {@link FileException}. */
public final class Faults {
    private static final int MAX_SHOWN = 60;

    /** Work on one file. */
    public interface Work<T> {
        T run() throws IOException;
    }

    private Faults() {}

    public static <T> T naming(Path file, Work<T> work) throws FileException {
        try {
            return work.run();
        } catch (UncheckedIOException e) {
            throw explain(file, Objects.requireNonNull(e.getCause()));
        } catch (IOException e) {
            throw explain(file, e);
        } catch (IllegalArgumentException e) {
            throw of(file, Refusal.in(e));
        }
    }

    /** Returns the fault of a file. Its cause lets a front end word it anew. */
    public static FileException of(Path file, Refusal refusal) {
        return (FileException)
                new FileException(file, refusal.cause.to(Phrase.Reader.JAVA)).initCause(refusal.at(file));
    }

    public static FileException of(Path file, long line, Refusal refusal) {
        return (FileException) new FileException(file, line, refusal.cause.to(Phrase.Reader.JAVA))
                .initCause(refusal.at(file + ", line " + line));
    }

    private static FileException explain(Path file, IOException e) {
        if (e instanceof FileException named) {
            return named;
        }
        String cause = e instanceof NoSuchFileException
                ? "no such file or folder"
                : e instanceof AccessDeniedException
                        ? "permission denied"
                        : e instanceof EOFException
                                ? "the file is truncated"
                                : e instanceof ZipException
                                        ? "the compressed data are damaged or truncated (" + e.getMessage() + ")"
                                        : e instanceof CharacterCodingException
                                                ? "the text is not valid in the encoding that its start announces"
                                                : e instanceof FileSystemException system
                                                        ? String.valueOf(system.getReason())
                                                        : String.valueOf(e.getMessage());
        FileException named = new FileException(file, cause);
        named.initCause(e);
        return named;
    }

    /** Text from a file, short and safe to print. */
    public static String quote(String text) {
        String shown = text.length() > MAX_SHOWN ? text.substring(0, MAX_SHOWN) + "..." : text;
        return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
    }

    /**
     * Passes a flag's value on if it was given, and names the flag if that is refused. Its name is the template of a
     * {@link Phrase}.
     */
    public static <T> void ofFlag(String flag, @Nullable T value, Consumer<T> setter) {
        try {
            if (value != null) {
                setter.accept(value);
            }
        } catch (IllegalArgumentException e) {
            throw Refusal.in(e).at(Phrase.of(flag));
        }
    }

    /** Returns the number that the value of a flag is, which may be inf or -inf; otherwise null. */
    public static @Nullable Double number(String value) {
        try {
            return Double.valueOf(value.strip().replaceFirst("(?i)inf(inity)?$", "Infinity"));
        } catch (NumberFormatException e) {
            return null;
        }
    }
}
