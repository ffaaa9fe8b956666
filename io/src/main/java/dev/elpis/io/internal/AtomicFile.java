package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.zip.GZIPOutputStream;

/** Replaces a file with its whole new content, or not at all. */
public final class AtomicFile {
    public static final String FINISHES_WRITES = "elpis.finishesWrites";

    /** Writes the content to a path. */
    public interface PathContent {
        void write(Path path) throws IOException;
    }

    /** Writes the content to a stream, and leaves it open. */
    public interface Content {
        void write(OutputStream out) throws IOException;
    }

    private AtomicFile() {}

    /** Whether the name ends so, but for a last {@code .gz}. */
    public static boolean hasExtension(Path file, String extension) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        return name.endsWith(extension) || name.endsWith(extension + ".gz");
    }

    /** Finds out before a long solve whether its result could be written. */
    public static void checkWritable(Path file) throws FileException {
        if (Files.isDirectory(file)) {
            throw new FileException(file, "it is a folder");
        }
        if (isDevice(file)) {
            return;
        }
        Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
        if (!Files.isDirectory(folder)) {
            throw new FileException(file, "its folder does not exist");
        }
        if (!Files.isWritable(folder) || (Files.exists(file) && !Files.isWritable(file))) {
            throw new FileException(file, "permission denied");
        }
    }

    /** Devices and pipes cannot be replaced, and neither should the file behind /dev/stdout be. */
    public static boolean isDevice(Path file) {
        String name = file.toAbsolutePath().normalize().toString();
        return name.startsWith("/dev/std")
                || name.startsWith("/dev/fd/")
                || (Files.exists(file) && !Files.isRegularFile(file));
    }

    /** Compresses if the name ends in {@code .gz}. */
    public static void write(Path file, Content content) throws FileException {
        if (file.equals(Location.STANDARD_OUTPUT)) {
            // Opening it anew would lose the position in a file that it is redirected to.
            Faults.naming(file, () -> {
                OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);
                System.out.flush();
                content.write(out);
                out.flush();
                return file;
            });
            return;
        }
        boolean compressed = file.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
        replace(file, path -> {
            try (OutputStream raw = Files.newOutputStream(path, StandardOpenOption.APPEND);
                    OutputStream out =
                            new BufferedOutputStream(compressed ? new GZIPOutputStream(raw) : raw, 1 << 16)) {
                content.write(out);
            }
        });
    }

    public static void replace(Path file, PathContent content) throws FileException {
        checkWritable(file);
        Faults.naming(file, () -> {
            if (isDevice(file)) {
                content.write(file);
            } else {
                replaceRegular(Files.exists(file) ? file.toRealPath() : file, content);
            }
            return file;
        });
    }

    private static void replaceRegular(Path file, PathContent content) throws IOException {
        Path temporary =
                Files.createFile(file.resolveSibling(".elpis-" + Long.toHexString(new Random().nextLong()) + ".tmp"));
        // Only the default file system has files in the old sense, and only its files outlive the JVM.
        File leftover = new File(file.getFileSystem() == FileSystems.getDefault() ? temporary.toString() : "");
        Thread cleaner = new Thread(leftover::delete);
        // A host that holds its shutdown until the writing is done must not lose the file to a hook meanwhile.
        onShutdown(
                Boolean.getBoolean(FINISHES_WRITES)
                        ? leftover::deleteOnExit
                        : () -> Runtime.getRuntime().addShutdownHook(cleaner));
        try {
            if (Files.exists(file) && Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
                Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(file));
            }
            content.write(temporary);
            try (FileChannel channel = FileChannel.open(temporary, StandardOpenOption.WRITE)) {
                channel.force(false);
            }
            Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
        } finally {
            Files.deleteIfExists(temporary);
            onShutdown(() -> Runtime.getRuntime().removeShutdownHook(cleaner));
        }
    }

    /** A host may write its results from a shutdown hook, where hooks can no longer be changed. */
    private static void onShutdown(Runnable change) {
        try {
            change.run();
        } catch (IllegalStateException shuttingDown) {
            // The temporary file is then removed only in the ordinary way.
        }
    }
}
